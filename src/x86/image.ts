import type { CpuLevel } from './levels.ts';
import type { Bits } from './registers.ts';

export const PAGE = 4096;
export const TWO_32 = 2 ** 32;

/** Addresses from `start` up to but not including `end`. */
export interface Range {
  start: number;
  end: number;
}

/** Machine code in its place in memory. */
export interface Image {
  bits: Bits;
  /** The address of the first byte. */
  base: number;
  /** A whole number of pages. */
  image: Uint8Array;
  /** The addresses that may be executed. */
  code: Range[];
  /** The bytes that could not be linked. */
  gaps: Range[];
  /** The processor that runs it. Without one, every instruction exists, and `cpuid` answers as the highest level. */
  cpu?: CpuLevel;
}
