import { dirname, isAbsolute, join } from 'node:path';
import type { SourceOptions } from '../assembler/assemble.ts';
import { InputError } from '../errors.ts';
import { binaryFormat } from '../objects/format.ts';
import type { Bits } from '../x86/registers.ts';
import { type Input, inputOf } from './inputs.ts';
import { type DefineUse, numbersOf } from './open-defines.ts';
import { C_FILE, type OpenOptions } from './open-options.ts';
import { readUserFile, statOf } from './read-file.ts';

function read(file: string, { onRead }: OpenOptions): Uint8Array {
  onRead?.(file);
  return readUserFile(file);
}

/** Looks beside the including file, and then in the current folder as as and nasm do. */
function includer(options: OpenOptions): SourceOptions['include'] {
  return (path, from) => {
    const file = (isAbsolute(path) ? [path] : [join(dirname(from), path), path]).find(statOf);
    return file === undefined ? undefined : { file, content: read(file, options) };
  };
}

/** Reads a binary, or builds a source. `bits` is the mode for a source that does not tell its own. */
export async function openInput(
  file: string,
  options: OpenOptions,
  bits: Bits | undefined,
  defineUse: DefineUse,
): Promise<Input> {
  const bytes = read(file, options);
  const format = binaryFormat(bytes, file);
  if (format === 'archive') {
    const { Archive } = await import('../objects/archive.ts');
    return { library: new Archive(bytes, file), usedDefines: [] };
  }
  if (format === 'elf' || /\.(o|a|obj|lib|so(\.\d+)*)$/.test(file)) {
    const { readElf } = await import('../objects/elf/read.ts');
    const { debugFileFinder } = await import('./open-debug-file.ts');
    return inputOf({ object: readElf(bytes, file, debugFileFinder(file)), usedDefines: [] });
  }
  defineUse.offerWordsOf(bytes);
  const { syntax, onRead } = options;
  const defines = numbersOf(options.defines);
  if (options.assembler === 'system') {
    const { buildWithSystemTools } = await import('./tools/build.ts');
    return inputOf(await buildWithSystemTools(file, { abi: options.abi, syntax, bits, defines, onRead }));
  }
  if (C_FILE.test(file)) throw new InputError('this needs a compiler; add --assembler system', { file });
  const { assembleSource } = await import('../assembler/assemble.ts');
  return inputOf(
    await assembleSource(bytes, { file, syntax, bits, abi: options.abi, defines, include: includer(options) }),
  );
}
