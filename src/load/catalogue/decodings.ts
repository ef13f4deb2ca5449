/** The build decodes the catalogue once, so that running one of its routines need not load the decoder. */
import { readFileSync, writeFileSync } from 'node:fs';
import type { Program } from '../../objects/program.ts';
import type { Routine } from '../../objects/routine.ts';
import { rememberDecoded } from '../../x86/decode.ts';
import { reachable } from '../../x86/flow.ts';
import type { Instruction } from '../../x86/instruction.ts';
import type { CatalogueFile } from './files.ts';
import { storePath } from './objects.ts';

/** Each instruction goes with its bytes. JSON has no big integers, so those are strings. */
type Stored = [bytes: string, instruction: Instruction][];

const BIG_FIELDS = ['displacement', 'value'];
const pathOf = (entry: CatalogueFile): string => storePath(entry).replace(/json$/, 'decoded.json');
const bytesAt = ({ base, image }: Program, { address, next }: Instruction): string =>
  image.subarray(address - base, next - base).join();

export function storeDecodings(entry: CatalogueFile, { program, entry: start }: Routine): void {
  const instructions = [...reachable(program, [start], Number.POSITIVE_INFINITY).values()];
  const stored: Stored = instructions.map((each) => [bytesAt(program, each), each]);
  writeFileSync(
    pathOf(entry),
    JSON.stringify(stored, (key, value) => (BIG_FIELDS.includes(key) ? `${value}` : value)),
  );
}

/** Only those whose bytes are still in their place are used. */
export function restoreDecodings(entry: CatalogueFile, program: Program): void {
  try {
    const stored: Stored = JSON.parse(readFileSync(pathOf(entry), 'utf8'), (key, value) =>
      BIG_FIELDS.includes(key) ? BigInt(value) : value,
    );
    for (const [bytes, instruction] of stored)
      if (bytes === bytesAt(program, instruction)) rememberDecoded(program, instruction);
  } catch {
    // Without the store, the decoder gives the same answers.
  }
}
