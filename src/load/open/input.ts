import { withCaveat } from '../../errors.ts';
import { binaryFormat } from '../../objects/format.ts';
import type { Bits } from '../../x86/registers.ts';
import type { DefineUse } from '../build/defines.ts';
import type { OpenOptions } from '../build/options.ts';
import { type Input, inputOf } from '../inputs.ts';
import { readUserFile } from '../read-file.ts';
import type { Surroundings } from './remedies.ts';
import { unchosenSystemNote } from './systems.ts';

const BINARY_FILE = /\.(o|a|obj|lib|dll|dylib|so(\.\d+)*)$/;

/** Reads a binary, or builds a source. `bits` is the mode for a source that does not tell its own. */
export async function openInput(
  file: string,
  options: OpenOptions,
  bits: Bits | undefined,
  defineUse: DefineUse,
  surroundings?: Surroundings,
): Promise<Input> {
  options.onRead?.(file);
  const content = readUserFile(file);
  if (binaryFormat(content, file) || BINARY_FILE.test(file)) {
    const { readLibrary } = await import('../../objects/read.ts');
    const { debugFileFinder } = await import('./debug-file.ts');
    return { ...readLibrary(content, file, { bits, findDebugFile: debugFileFinder(file) }), usedDefines: [] };
  }
  const { textOf } = await import('../../assembler/text.ts');
  const text = textOf(content);
  defineUse.offerWordsOf(text);
  const caveat = unchosenSystemNote(file, text, options.defines);
  const { buildSource } = await import('./source.ts');
  try {
    return { ...inputOf(await buildSource({ file, content }, { ...options, bits }, surroundings)), caveat };
  } catch (error) {
    throw withCaveat(error, caveat);
  }
}
