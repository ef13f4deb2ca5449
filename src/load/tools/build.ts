import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { textOf } from '../../assembler/text.ts';
import { InputError } from '../../errors.ts';
import { readLineSpans } from '../../objects/elf/debug-line.ts';
import { readElf } from '../../objects/elf/read.ts';
import type { ObjectFile } from '../../objects/object.ts';
import type { Bits } from '../../x86/registers.ts';
import type { Built } from '../inputs.ts';
import { identifiersIn } from '../open-defines.ts';
import { type OpenOptions, safePath } from '../open-options.ts';
import { readUserFile, statOf } from '../read-file.ts';
import { describeSource } from './describe.ts';
import { runSystemTool } from './run.ts';

export type SystemOptions = OpenOptions & { bits?: Bits };

/** The files on the right of a make rule. */
function prerequisites(rule: string): string[] {
  const words = rule.replaceAll('\\\n', ' ').match(/(?:\\.|\S)+/g) ?? [];
  const files = words.slice(words.findIndex((word) => word.endsWith(':')) + 1);
  return files.map((word) => word.replace(/\\(.)/g, '$1').replaceAll('$$', '$'));
}

interface Source {
  file: string;
  lines: string[];
}

/** Only lines of the files that were really read count: a listing's `.loc` may name a C file that has changed. */
function attachLines(object: ObjectFile, bytes: Uint8Array, sources: Map<string, Source>): void {
  for (const { section, offset, size, file, line } of readLineSpans(bytes, object.name)) {
    const source = sources.get(resolve(file));
    const text = source?.lines[line - 1]?.trim();
    if (source && text !== undefined)
      object.sections[section].lines.push({ offset, size, file: source.file, line, text });
  }
}

/** Adds the line's text to a tool's error. */
function withText(error: unknown): unknown {
  if (!(error instanceof InputError) || !error.place?.line || !statOf(error.place.file)?.isFile()) return error;
  const text = textOf(readUserFile(error.place.file)).split('\n')[error.place.line - 1]?.trimEnd();
  return new InputError(error.reason, { ...error.place, text });
}

/** Builds an object with the installed cc, as or nasm, in a folder that is then removed. */
export function buildWithSystemTools(file: string, options: SystemOptions): Built {
  const { abi, defines = {}, onRead } = options;
  const folder = mkdtempSync(join(tmpdir(), 'fencepost-'));
  try {
    const [output, dependencies] = [join(folder, 'out.o'), join(folder, 'out.d')];
    const description = describeSource(file, readUserFile(file), options);
    runSystemTool({ ...description, file: safePath(file), abi, defines, output, dependencies });

    const sources = new Map<string, Source>();
    for (const each of [file, ...(existsSync(dependencies) ? prerequisites(readFileSync(dependencies, 'utf8')) : [])]) {
      if (sources.has(resolve(each)) || !statOf(each)?.isFile()) continue;
      if (each !== file) onRead?.(each);
      sources.set(resolve(each), { file: each, lines: textOf(readUserFile(each)).split('\n') });
    }
    const bytes = readUserFile(output);
    const object = readElf(bytes, file);
    attachLines(object, bytes, sources);
    const words = new Set([...sources.values()].flatMap(({ lines }) => lines.flatMap(identifiersIn)));
    return { object, usedDefines: Object.keys(defines).filter((name) => words.has(name)) };
  } catch (error) {
    throw withText(error);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
