import { castTo, type IntegerType, lowWordOf } from '../signature/integers.ts';
import { TWO_32 } from '../x86/image.ts';

/** Bytes that repeat to fill a buffer. They never change, so that a painter may keep a copy. */
export interface Pattern {
  readonly bytes: Uint8Array;
  /** A painter's note of where its copy lies: an owner's number, a heap offset, and a whole number of repeats. */
  owner: number;
  offset: number;
  span: number;
}

export const patternOf = (bytes: Uint8Array): Pattern => ({ bytes, owner: 0, offset: 0, span: 0 });

/** One buffer and the bytes around it. Offsets and sizes count bytes; values are whole units. */
export interface Content {
  /** Zero for NULL. */
  address: number;
  size: number;
  pattern: Pattern;
  /** Where in the pattern the buffer starts. */
  phase: number;
  /** The values of all the units before it and after it. */
  before: number;
  after: number;
  /** Exceptions to the above, inside or outside the buffer, as offset and value in turn. The last one wins. */
  marks: number[];
  /** How many entries of `marks` count. A sweep fills one case over and over. */
  marked: number;
}

/** Everything that decides how one call goes. Plain data. */
export interface Case {
  buffers: Content[];
  /** The low and the high 32 bits of each scalar in turn, as signed numbers. An `end` counts units from its buffer. */
  scalars: number[];
  /** Which junk the registers, the flags and the stack start with. */
  junk: number;
  /** Registers, flags and stack words that start otherwise, by name. */
  start?: Readonly<Record<string, bigint>>;
}

/** The default for the bytes around a buffer, and in an output: no terminator, and unlike text. */
export const FILLER = 0xee;
export const unitMask = (unit: number): number => -1 >>> (32 - 8 * unit);
export const repeatedByte = (byte: number, unit: number): number => (unitMask(unit) / 255) * byte;

export function contentOf(bytes: Uint8Array, size: number, unit: number): Content {
  const filler = repeatedByte(FILLER, unit);
  // Empty text still grows by a terminator, and an empty pattern would never fill that.
  const pattern = patternOf(bytes.length > 0 ? bytes : new Uint8Array(unit).fill(FILLER));
  return { address: 0, size, pattern, phase: 0, before: filler, after: filler, marks: [], marked: 0 };
}

export function addMark(content: Content, offset: number, value: number): void {
  content.marks[content.marked++] = offset;
  content.marks[content.marked++] = value | 0;
}

export type Mark = [offset: number, value: number];

export const marksOf = ({ marks, marked }: Content): Mark[] =>
  Array.from({ length: marked / 2 }, (_, index) => [marks[2 * index], marks[2 * index + 1] >>> 0]);

export function setMarks(content: Content, marks: Mark[]): void {
  content.marked = 0;
  for (const [offset, value] of marks) addMark(content, offset, value);
}

export function copyCase({ buffers, scalars, junk, start }: Case): Case {
  const copies = buffers.map((each) => ({
    ...each,
    pattern: patternOf(each.pattern.bytes),
    marks: each.marks.slice(0, each.marked),
  }));
  return { buffers: copies, scalars: [...scalars], junk, ...(start && { start }) };
}

/** Exact below 2^53. */
export const scalarAt = ({ scalars }: Case, index: number): number =>
  (scalars[2 * index + 1] >>> 0) * TWO_32 + (scalars[2 * index] >>> 0);

export const bigScalarAt = ({ scalars }: Case, index: number): bigint =>
  (BigInt(scalars[2 * index + 1] >>> 0) << 32n) | BigInt(scalars[2 * index] >>> 0);

export function integerAt(call: Case, index: number, type: IntegerType): bigint {
  const low = lowWordOf(type, call.scalars[2 * index]);
  if (type.bits < 64) return BigInt(type.signed ? low : low >>> 0);
  return call.scalars[2 * index + 1] === 0 ? BigInt(low >>> 0) : castTo(type, bigScalarAt(call, index));
}

export function setScalar({ scalars }: Case, index: number, value: bigint): void {
  scalars[2 * index] = Number(BigInt.asIntN(32, value));
  scalars[2 * index + 1] = Number(BigInt.asIntN(32, value >> 32n));
}

export function unitsToBytes(values: ArrayLike<number>, unit: number): Uint8Array {
  const bytes = new Uint8Array(values.length * unit);
  for (let index = 0; index < values.length; index++) {
    for (let part = 0; part < unit; part++) bytes[index * unit + part] = values[index] >>> (8 * part);
  }
  return bytes;
}

export function unitIn(bytes: Uint8Array, offset: number, unit: number): number {
  if (unit === 1) return bytes[offset];
  const low = bytes[offset] | (bytes[offset + 1] << 8);
  return unit === 2 ? low : (low | (bytes[offset + 2] << 16) | (bytes[offset + 3] << 24)) >>> 0;
}

/** The bytes from `start` to `end`, which may lie outside the buffer, as if there were no other buffer. */
export function bytesOf(content: Content, unit: number, start = 0, end = content.size): Uint8Array {
  const { pattern, phase, size } = content;
  const [before, after] = [content.before, content.after].map((value) => unitsToBytes([value], unit));
  const bytes = new Uint8Array(end - start);
  for (let at = start; at < end; at++) {
    const outside = at < 0 ? before : after;
    bytes[at - start] =
      at >= 0 && at < size ? pattern.bytes[(phase + at) % pattern.bytes.length] : outside[at & (unit - 1)];
  }
  for (const [offset, value] of marksOf(content)) {
    if (offset >= start && offset + unit <= end) bytes.set(unitsToBytes([value], unit), offset - start);
  }
  return bytes;
}

export function changed(call: Case, change: (copy: Case) => void): Case {
  const copy = copyCase(call);
  change(copy);
  return copy;
}

/** Spells a buffer's own bytes out, so that they can be changed one by one. */
export function spellOut(content: Content, unit: number, bytes = bytesOf(content, unit)): void {
  setMarks(
    content,
    marksOf(content).filter(([offset]) => offset < 0 || offset >= content.size),
  );
  content.pattern = patternOf(bytes.length > 0 ? bytes : new Uint8Array(unit).fill(FILLER));
  content.phase = 0;
}

export const unitsOf = (bytes: Uint8Array, unit: number): number[] =>
  Array.from({ length: bytes.length / unit }, (_, index) => unitIn(bytes, index * unit, unit));
