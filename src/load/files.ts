import { dirname, isAbsolute, join } from 'node:path';
import type { SourceOptions } from '../assembler/assemble.ts';
import { InputError } from '../errors.ts';
import { binaryFormat } from '../objects/format.ts';
import type { Routine } from '../objects/routine.ts';
import type { Bits } from '../x86/registers.ts';
import { catalogueSupplier } from './catalogue/routines.ts';
import { type Input, inputOf, withCompanions } from './inputs.ts';
import { bitsOf, C_FILE, type DefineUse, type LoadOptions } from './options.ts';
import { readUserFile, statOf } from './read-file.ts';
import { routinesOf } from './select/routines.ts';

function read(file: string, { onRead }: LoadOptions): Uint8Array {
  onRead?.(file);
  return readUserFile(file);
}

/** Looks beside the including file, and then in the current folder as as and nasm do. */
function includer(options: LoadOptions): SourceOptions['include'] {
  return (path, from) => {
    const file = (isAbsolute(path) ? [path] : [join(dirname(from), path), path]).find(statOf);
    return file === undefined ? undefined : { file, content: read(file, options) };
  };
}

async function openInput(
  file: string,
  options: LoadOptions,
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
    return inputOf({ object: readElf(bytes, file), usedDefines: [] });
  }
  defineUse.offerWordsOf(bytes);
  const { syntax, defines, onRead } = options;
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

/** The routines in a source file, an object, an archive or a shared object. */
export async function loadFile(file: string, options: LoadOptions, defineUse: DefineUse): Promise<Routine[]> {
  const inputs = [await openInput(file, options, options.abi && bitsOf(options.abi), defineUse)];
  const [{ library }] = inputs;
  // A helper may have nothing in it that tells its mode.
  const bits = library.find(library.exportedNames()[0])?.object.bits ?? library.objects()[0]?.bits;
  const identity = (path: string) => `${statOf(path)?.dev} ${statOf(path)?.ino}`;
  const opened = new Set([identity(file)]);
  for (const other of options.with ?? []) {
    if (!opened.has(identity(other))) inputs.push(await openInput(other, options, bits, defineUse));
    opened.add(identity(other));
  }
  return routinesOf(await withCompanions(inputs, catalogueSupplier({ defines: options.defines })), options, defineUse);
}
