/** A CPU's registers as the heap lays them out, then the first and last bytes of a page between two guard pages. */

import type { Stop } from '../../../src/engines/machine.ts';
import { gprOffset, maskOffset, STATE, vectorOffset } from '../../../src/engines/state.ts';
import { IMAGE_BASE, type Program } from '../../../src/objects/program.ts';
import { PAGE } from '../../../src/x86/image.ts';
import { type Bits, GPR_NAMES } from '../../../src/x86/registers.ts';
import { type Random, times } from './random.ts';

export const DATA = 0x2000_0000;
export const EDGE = 256;
export const REGISTERS_SIZE = vectorOffset(32);
export const SNAPSHOT_SIZE = REGISTERS_SIZE + 2 * EDGE;

export interface Outcome {
  stop: Stop;
  /** Absent after a fault, when the state means nothing. */
  after?: Buffer;
}

export function programOf(bits: Bits, code: Uint8Array): Program {
  const image = new Uint8Array(Math.ceil(code.length / PAGE) * PAGE).fill(0xcc);
  image.set(code);
  const range = { start: IMAGE_BASE, end: IMAGE_BASE + image.length };
  return {
    bits,
    base: IMAGE_BASE,
    image,
    code: [range],
    sections: [],
    symbols: [],
    lines: [],
    gaps: [],
    assumptions: [],
  };
}

/** An address near an end of the data page. Some accesses there cross into a guard page, and some just fit. */
export function addressNearGuard(random: Random, size: number): number {
  const span = Math.max(size, 2);
  const inside = random.pick([DATA, DATA + PAGE - EDGE]) + 64 + random.below(128);
  const aligned = inside - (inside % span);
  const straddling = random.pick([DATA, DATA + PAGE]) - 1 - random.below(span - 1);
  return random.pick([aligned, aligned, aligned, DATA, DATA + PAGE - span, inside, straddling, straddling]);
}

const FIELDS: [name: string, offset: number, size: number][] = [
  ...GPR_NAMES.map((name, index): [string, number, number] => [name, gprOffset(index), 8]),
  ['rflags', STATE.rflags, 4],
  ['rip', STATE.rip, 8],
  ...times(8, (index): [string, number, number] => [`k${index}`, maskOffset(index), 8]),
  ...times(32, (index): [string, number, number] => [`zmm${index}`, vectorOffset(index), 64]),
  ...times(EDGE / 16, (row): [string, number, number] => [`memory row ${row}`, REGISTERS_SIZE + 32 * row, 32]),
];

/** How two outcomes differ, with the highest byte of each value first; or nothing. */
export function difference(before: Buffer, expected: Outcome, actual: Outcome): string | undefined {
  if (expected.stop !== actual.stop) return `expected ${expected.stop}, got ${actual.stop}`;
  const [wanted, got] = [expected.after, actual.after];
  if (!wanted || !got || wanted.equals(got)) return undefined;
  const lines = FIELDS.flatMap(([name, offset, size]) => {
    const hex = (bytes: Buffer) =>
      Buffer.from(bytes.subarray(offset, offset + size))
        .reverse()
        .toString('hex');
    return hex(wanted) === hex(got) ? [] : [`${name} was ${hex(before)}, expected ${hex(wanted)}, got ${hex(got)}`];
  });
  return lines.join('; ') || undefined;
}
