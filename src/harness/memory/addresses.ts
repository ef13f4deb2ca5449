import { HIGH_IMAGE_BASE, IMAGE_BASE, MAX_IMAGE_SIZE, MAX_THREAD_SIZE } from '../../objects/program.ts';
import type { Range } from '../../x86/image.ts';
import { PAGE, TWO_32 } from '../../x86/image.ts';
import { type Bits, THREAD_BASE } from '../../x86/registers.ts';

/** The emulated address space. Addresses are those of a Linux process, so each is exact as a number. */

/** A little over 16 MiB, so that lengths just past that power of two fit. */
export const MAX_BUFFER_SIZE = (16 << 20) + (64 << 10);
export const STACK_SIZE = 8 << 20;
/** No code lies here, so the final `ret` ends the run. */
export const RETURN_ADDRESS = IMAGE_BASE - 0x1230;

export const LOWEST_ADDRESS = 0x1_0000;
export const highestAddress = (bits: Bits): number => (bits === 64 ? 0x7fff_ffff_f000 : 0xffff_e000);
export const stackTop = (bits: Bits): number => (bits === 64 ? 0x7ffd_b000_0000 : 0xb000_0000);

/** A page boundary for each buffer to lie near. In 64-bit mode, a pointer cut to 32 bits points at nothing. */
export const homeOf = (buffer: number, bits: Bits): number =>
  (bits === 64 ? 0x5555 * TWO_32 : 0) + 0x2000_0000 + buffer * 0x1000_0000;

/** The blocks that `malloc` gives lie after the image's usual place. In 32-bit mode, thread-local data follows them. */
export const poolStart = (bits: Bits): number => (bits === 64 ? HIGH_IMAGE_BASE : IMAGE_BASE) + MAX_IMAGE_SIZE;
export const POOL_SIZE = THREAD_BASE - MAX_THREAD_SIZE - PAGE - poolStart(32);

export const pageOffset = (address: number): number => address & (PAGE - 1);
export const pageStart = (address: number): number => address - pageOffset(address);
export const pageEnd = (address: number): number => address + (-address & (PAGE - 1));

/** What the program, its blocks and the stack take, by rising address. */
const takenRanges = (bits: Bits): Range[] => [
  { start: pageStart(RETURN_ADDRESS), end: THREAD_BASE + PAGE },
  ...(bits === 64 ? [{ start: HIGH_IMAGE_BASE, end: poolStart(64) + POOL_SIZE }] : []),
  { start: stackTop(bits) - STACK_SIZE, end: stackTop(bits) },
];

function rangesBetween(bits: Bits): Range[] {
  const taken = takenRanges(bits);
  const starts = [LOWEST_ADDRESS, ...taken.map(({ end }) => end + PAGE)];
  return starts.map((start, index) => ({
    start,
    end: taken[index] ? taken[index].start - PAGE : highestAddress(bits),
  }));
}

/** Where buffers can lie, by rising address: a page clear of all that is taken. */
export const FREE_RANGES: Record<Bits, Range[]> = { 32: rangesBetween(32), 64: rangesBetween(64) };

export function isFree({ start, end }: Range, bits: Bits): boolean {
  for (const range of FREE_RANGES[bits]) if (start >= range.start && end <= range.end) return true;
  return false;
}

/** Where a buffer lies by default: aligned, and well inside a page. */
export const usualAddress = (buffer: number, bits: Bits): number => homeOf(buffer, bits) + 1024;
