import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Sources } from '../../arguments/buffer-spec.ts';
import { parseText } from '../../arguments/text.ts';
import { InputError } from '../../errors.ts';
import { PACKAGE_ROOT } from '../../package-root.ts';
import { didYouMean } from '../../suggest.ts';
import { readUserFile } from '../read-file.ts';

export interface Sample {
  /** With C's escapes. */
  text: string;
  about: string;
}

export const listSamples = (): Map<string, Sample> =>
  new Map(Object.entries(JSON.parse(readFileSync(join(PACKAGE_ROOT, 'fixtures/samples/samples.json'), 'utf8'))));

function readSample(name: string): Uint8Array {
  const samples = listSamples();
  const sample = samples.get(name);
  if (sample) return parseText(sample.text, 1);
  throw new InputError(
    `there is no sample ${name}${didYouMean(name, samples.keys()) || `; choose from ${[...samples.keys()].join(', ')}`}`,
  );
}

export const FILE_SOURCES: Sources = { readFile: readUserFile, readSample };
