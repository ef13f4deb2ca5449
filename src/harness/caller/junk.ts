import type { Heap } from '../../engines/heap.ts';
import { gprOffset, resetControls, STATE } from '../../engines/state.ts';
import { Random } from '../../random.ts';
import { type Bits, STATUS_FLAGS } from '../../x86/registers.ts';

/** Junk 0 is the default. */
export const JUNK = { count: 32, zeros: 1, ones: 2 } as const;

/** So that a case needs nothing more to be replayed, its junk also decides what else its caller could arrange. */
export const FIRST_CALL = { from: 16, to: 23 } as const;
export const isFirstCall = (junk: number): boolean => junk >= FIRST_CALL.from && junk <= FIRST_CALL.to;
/** Which of the call's allocations fails, counted from 1; or 0. */
export const failingAllocation = (junk: number): number => Math.max(0, junk - 27);

/**
 * For each four junks, the bits in which the caller's MXCSR and x87 control word differ from the usual. Between them
 * they give each bit both values, so a routine that resets any has not preserved it.
 */
const CONTROL_CHANGES = [
  [0, 0],
  // Flush to zero; double precision.
  [0x8000, 0x100],
  [0, 0],
  // And round down.
  [0xa000, 0x500],
  [0, 0],
  // Round up.
  [0x4000, 0x800],
  [0, 0],
  [0xffff, 0xf3f],
];

/** A junk state is the registers as they lie in the heap, up to and including the vectors. */
export const JUNK_SIZE = STATE.upperDirty;

const AWKWARD = [0, 0, 0, 0xff, 0xff, 0x01, 0x80, 0x7f];

function byteSource(junk: number, random: Random): () => number {
  if (junk === JUNK.zeros) return () => 0;
  if (junk === JUNK.ones) return () => 0xff;
  return junk % 4 === 3 ? () => random.pick(AWKWARD) : () => random.next();
}

/** Writes a junk state at a heap offset. */
export function makeJunk({ bytes, words }: Heap, offset: number, junk: number, bits: Bits): void {
  const nextByte = byteSource(junk, new Random(junk));
  for (let at = 0; at < JUNK_SIZE; at++) bytes[offset + at] = nextByte();
  words[(offset + STATE.rflags) >> 2] &= STATUS_FLAGS;
  resetControls(words, offset);
  const [mxcsr, x87Control] = CONTROL_CHANGES[junk >> 2];
  words[(offset + STATE.mxcsr) >> 2] ^= mxcsr;
  words[(offset + STATE.x87Control) >> 2] ^= x87Control;
  for (let index = 0; bits === 32 && index < 16; index++) words[((offset + gprOffset(index)) >> 2) + 1] = 0;
}
