/** The recorded vectors: for each form, a digest of what a real CPU made of its first round of trials. */
import { readFileSync, writeFileSync } from 'node:fs';

const FILE = new URL('../../../fixtures/vectors/forms.json', import.meta.url);

export interface Recording {
  cpu: string;
  /** By the form's name. */
  digests: Record<string, string>;
}

export const readRecording = (): Recording => JSON.parse(readFileSync(FILE, 'utf8'));

export function writeRecording(recording: Recording): void {
  writeFileSync(FILE, `${JSON.stringify(recording, null, 1)}\n`);
}
