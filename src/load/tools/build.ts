import { writeFileSync } from 'node:fs';
import { dirname, extname, join } from 'node:path';
import { textOf, tidy } from '../../assembler/text.ts';
import { InputError } from '../../errors.ts';
import { binaryFormat } from '../../objects/format.ts';
import type { ObjectFile } from '../../objects/object.ts';
import { readObject } from '../../objects/read-object.ts';
import type { Bits } from '../../x86/registers.ts';
import type { Built } from '../inputs.ts';
import { macroName } from '../open/defines.ts';
import type { OpenOptions } from '../open/options.ts';
import { readUserFile } from '../read-file.ts';
import { runFirstThatBuilds } from './attempts.ts';
import { inScratchFolder } from './clean-up.ts';
import { describeSource, type Source, type SourceKind } from './describe.ts';
import { SourceFiles } from './sources.ts';

export interface SystemOptions extends OpenOptions {
  bits?: Bits;
  /** Default: read from the file. Text stands for a file that does not exist. */
  content?: Source['content'];
}

export interface BuiltByTool extends Built {
  /** The name that the tool was run by. */
  tool: string;
  language: SourceKind['language'];
  /** The object file as the tool wrote it. */
  bytes: Uint8Array;
}

/** Tools stumble over byte-order marks, UTF-16 and pasted spaces, so they get a tidy copy of such a file. */
function inputFor({ file, content }: Source, scratch: string): string {
  const text = tidy(textOf(content));
  if (typeof content !== 'string' && Buffer.from(content).toString() === text) return file;
  const copy = join(scratch, `source${extname(file)}`);
  writeFileSync(copy, text);
  return copy;
}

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

async function buildIn(scratch: string, file: string, options: SystemOptions): Promise<BuiltByTool> {
  const source = { file, content: options.content ?? readUserFile(file) };
  const kinds = describeSource(source, options);
  let sources: SourceFiles | undefined;
  try {
    const input = inputFor(source, scratch);
    sources = new SourceFiles(source, input, options);
    const paths = {
      input,
      folder: dirname(file),
      output: join(scratch, 'out.o'),
      dependencies: join(scratch, 'out.d'),
    };
    const { tool, job, undeclared } = await runFirstThatBuilds(
      kinds.map((kind) => ({ ...options, ...kind, ...paths })),
    );
    sources.addDependencies(paths.dependencies);
    // FASM, llvm-ml and Clang's assembler write no make rule, and NASM 2.16 leaves the includes out of its own.
    if (['fasm', 'masm', 'darwin', 'nasm'].includes(job.language)) sources.followIncludes();

    const bytes = readUserFile(job.output);
    const object = readOutput(bytes, file, job.language);
    if (binaryFormat(bytes, file) === 'elf') sources.attachLines(object, bytes);
    sources.attachDeclarations(object);
    const words = sources.words();
    const usedDefines = Object.keys(options.defines ?? {}).filter((key) => words.has(macroName(key)));
    const notes = undeclared
      ? [`${undeclared} is called with no declaration, so its result is cut to an int; -I or --cflags may supply one.`]
      : [];
    return { object, usedDefines, notes, tool, language: job.language, bytes };
  } catch (error) {
    if (!(error instanceof InputError) || !error.place || !sources) throw error;
    sources.followIncludes();
    throw new InputError(error.reason, sources.locate(error.place));
  }
}

/** Builds an object with the installed cc, as, clang, nasm, fasm or llvm-ml, in a folder that is then removed. */
export const buildWithSystemTools = (file: string, options: SystemOptions): Promise<BuiltByTool> =>
  inScratchFolder((scratch) => buildIn(scratch, file, options));
