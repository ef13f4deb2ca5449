import type { Range } from '../x86/image.ts';
import type { Program, SourceLine } from './program.ts';

export const hex = (value: number): string => `0x${value.toString(16)}`;

export const contains = (range: Range, address: number): boolean => range.start <= address && address < range.end;

/** The index of the last item that starts at or before the address, or -1. */
export function lastAtOrBefore<T>(items: readonly T[], address: number, startOf: (item: T) => number): number {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (startOf(items[middle]) <= address) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}

/** The statement that the byte at this address came from. */
export function lineAt(program: Program, address: number): SourceLine | undefined {
  const line = program.lines[lastAtOrBefore(program.lines, address, (each) => each.start)];
  return line && contains(line, address) ? line : undefined;
}

/** `__strlen_avx2+0x1c`; where no symbol covers the address, `libc.so.6+0xa9490`; outside the image, the number. */
export function symbolAt(program: Program, address: number): string {
  const last = lastAtOrBefore(program.symbols, address, (each) => each.address);
  const base =
    program.symbols.findLast((each, index) => index <= last && address < each.end && !each.name.startsWith('.L')) ??
    program.sections.find((each) => contains(each, address))?.origin;
  if (!base) return hex(address);
  return address === base.address ? base.name : `${base.name}+${hex(address - base.address)}`;
}
