/** What is sure about a term's value, whatever its symbols hold. Most branches are settled by this alone. */
export interface Bounds {
  /** Which bits are the same in every value, and what they are. */
  known: bigint;
  bits: bigint;
  /** Unsigned. */
  min: bigint;
  max: bigint;
}

const ONES = Array.from({ length: 513 }, (_, width) => (1n << BigInt(width)) - 1n);
export const ones = (width: number): bigint => ONES[width];

export function bitLength(value: bigint): number {
  let length = 0;
  let rest = value;
  for (; rest > 0xffff_ffffn; rest >>= 32n) length += 32;
  return length + 32 - Math.clz32(Number(rest));
}

/** How many of the lowest bits are ones. */
export const trailingOnes = (value: bigint): number => bitLength(value ^ (value + 1n)) - 1;

export const lesser = (a: bigint, b: bigint): bigint => (a < b ? a : b);
export const greater = (a: bigint, b: bigint): bigint => (a > b ? a : b);

/** Completes partial bounds: the known bits limit the range, and the range fixes the top bits. */
export function tighten(width: number, partial: Partial<Bounds>): Bounds {
  const all = ones(width);
  if (!partial.known && !partial.min && partial.max === undefined) return { known: 0n, bits: 0n, min: 0n, max: all };
  const { known = 0n, bits = 0n } = partial;
  const min = greater(partial.min ?? 0n, bits);
  const max = lesser(partial.max ?? all, bits | (all ^ known));
  const top = all ^ ones(bitLength(min ^ max));
  return { known: known | top, bits: bits | (min & top), min, max };
}

export const knownZeros = ({ known, bits }: Bounds): bigint => known ^ bits;

/** The bounds of a value that is one of the two. */
export function either(a: Bounds, b: Bounds): Bounds {
  const known = a.known & b.known & ~(a.bits ^ b.bits);
  return { known, bits: a.bits & known, min: lesser(a.min, b.min), max: greater(a.max, b.max) };
}

export const excludeEachOther = (a: Bounds, b: Bounds): boolean =>
  a.max < b.min || b.max < a.min || (a.known & b.known & (a.bits ^ b.bits)) !== 0n;

/** A range of whole numbers, modulo 2^width. It says nothing if the numbers wrap around. */
export function wrapped(low: bigint, high: bigint, width: number): Partial<Bounds> {
  const shift = BigInt(width);
  return low >> shift === high >> shift ? { min: low & ones(width), max: high & ones(width) } : {};
}

/** The bounds of `offset` plus each value times its factor. */
export function sumBounds(
  width: number,
  offset: bigint,
  values: readonly Bounds[],
  factors: readonly bigint[],
): Partial<Bounds> {
  const all = ones(width);
  let [low, high, bits, unknown] = [offset, offset, offset, 0n];
  for (const [index, value] of values.entries()) {
    const factor = factors[index];
    low += factor * (factor > 0n ? value.min : value.max);
    high += factor * (factor > 0n ? value.max : value.min);

    // A product is known as far as its lowest unknown bit.
    const sure = trailingOnes(value.known) + trailingOnes(~factor & all);
    const open = factor === 1n ? all ^ value.known : all ^ ones(Math.min(sure, width));
    const least = bits + ((factor * value.bits) & all & ~open);
    // A carry is unknown where the least and the greatest sums differ.
    unknown = ((least ^ (least + unknown + open)) | unknown | open) & all;
    bits = least & all & ~unknown;
  }
  return { known: all ^ unknown, bits, ...wrapped(low, high, width) };
}
