/** One run of an installed cc, as, clang, nasm, fasm or llvm-ml, in a folder that is then removed. */

import { writeFileSync } from 'node:fs';
import { dirname, extname, join } from 'node:path';
import { FinalError } from '../../assembler/statement.ts';
import { textOf, tidy } from '../../assembler/text.ts';
import { InputError, withCaveat } from '../../errors.ts';
import { binaryFormat } from '../../objects/format.ts';
import type { ObjectFile } from '../../objects/object.ts';
import { readObject } from '../../objects/read-object.ts';
import { macroName } from '../build/defines.ts';
import type { OpenOptions } from '../build/options.ts';
import type { Built } from '../inputs.ts';
import { readUserFile } from '../read-file.ts';
import { inScratchFolder } from './clean-up.ts';
import type { Job } from './commands.ts';
import type { Preprocessor, Source, SourceKind } from './describe.ts';
import { hiddenRoutinesIn } from './hidden.ts';
import { runTool } from './run.ts';
import { SourceFiles } from './sources.ts';

export interface BuiltByTool extends Built {
  /** The name that the tool was run by. */
  tool: string;
  warnings: string;
  /** The object file as the tool wrote it. */
  bytes: Uint8Array;
}

const MASM_ADVICE = 'llvm-ml knows only a part of MASM: if ml or ml64 takes this file, check the object that it makes';

/** Tools stumble over byte-order marks, UTF-16 and pasted spaces, so they get a tidy copy of such a file. */
function inputFor(
  { file, content }: Source,
  { language, text = tidy(textOf(content)) }: SourceKind,
  scratch: string,
): string {
  // llvm-ml takes no other name for a source.
  const extension = language === 'masm' ? '.asm' : extname(file);
  if (typeof content !== 'string' && Buffer.from(content).toString() === text && file.endsWith(extension)) return file;
  const copy = join(scratch, `source${extension}`);
  writeFileSync(copy, text);
  return copy;
}

const jobFor = (
  source: Source,
  kind: SourceKind,
  options: OpenOptions,
  scratch: string,
): Job & { dependencies: string } => ({
  ...options,
  ...kind,
  input: inputFor(source, kind, scratch),
  folder: dirname(source.file),
  output: join(scratch, 'out.o'),
  dependencies: join(scratch, 'out.d'),
});

function readOutput(bytes: Uint8Array, file: string, language: SourceKind['language']): ObjectFile {
  if (language === 'fasm' && !binaryFormat(bytes, file)) {
    throw new InputError('fasm made no object of this; start it with "format ELF64" or "format ELF"', { file });
  }
  const object = readObject(bytes, file);
  // Old versions take @B and @F for other files' symbols, and report success.
  if (language === 'masm' && object.symbols.some(({ name }) => /^@[bf]$/i.test(name))) {
    throw new InputError('this version of llvm-ml does not know @@ labels; give them names', { file });
  }
  return object;
}

async function build(source: Source, job: Job & { dependencies: string }, options: OpenOptions): Promise<BuiltByTool> {
  const { file } = source;
  const sources = new SourceFiles(source, job.input, options);
  try {
    const run = await runTool(job);
    sources.addDependencies(job.dependencies);
    // FASM, llvm-ml and Clang's assembler write no make rule, and NASM 2.16 leaves the includes out of its own.
    if (['fasm', 'masm', 'nasm', 'gnu'].includes(job.language)) sources.followIncludes();

    const bytes = readUserFile(job.output);
    const object = readOutput(bytes, file, job.language);
    if (binaryFormat(bytes, file) === 'elf') sources.attachLines(object, bytes);
    sources.attachDeclarations(object);
    const parts = job.keepsAll ? hiddenRoutinesIn(textOf(source.content)).filter(({ isPart }) => isPart) : [];
    for (const symbol of object.symbols) if (parts.some(({ name }) => name === symbol.name)) symbol.isPart = true;
    const words = sources.words();
    const usedDefines = Object.keys(options.defines ?? {}).filter((key) => words.has(macroName(key)));
    return { ...run, object, usedDefines, bytes };
  } catch (error) {
    if (!(error instanceof InputError) || !error.place) throw error;
    sources.followIncludes();
    const located = new (error instanceof FinalError ? FinalError : InputError)(
      error.reason,
      sources.locate(error.place),
    );
    throw withCaveat(located, job.language === 'masm' ? MASM_ADVICE : undefined);
  }
}

export const buildWithTool = (source: Source, kind: SourceKind, options: OpenOptions): Promise<BuiltByTool> =>
  inScratchFolder((scratch) => build(source, jobFor(source, kind, options, scratch), options));

export const preprocessorFor =
  (source: Source, options: OpenOptions): Preprocessor =>
  (kind) =>
    inScratchFolder(async (scratch) => {
      const job = { ...jobFor(source, kind, options, scratch), onlyPreprocesses: true };
      try {
        await runTool(job);
        return textOf(readUserFile(job.output));
      } catch (error) {
        // The build will meet the same error, and give its place.
        if (error instanceof InputError && !(error instanceof FinalError)) return undefined;
        throw error;
      }
    });
