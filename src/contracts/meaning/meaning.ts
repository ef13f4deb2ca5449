/**
 * What a standard function does, as data, and the words to write it with. The reference and the prover's classes of
 * calls both come from it. What may be read is not here: the parameters declare that.
 *
 * Buffers and scalars are numbered as in a case. Indices and counts are in units.
 */
import { type Amount, type Linear, linear, variable } from './linear.ts';

/** The value of one unit. */
export type Unit = { kind: 'constant'; value: number } | { kind: 'char'; scalar: number };

/** What a search looks for at each index below a buffer's length. */
export type Sought =
  | { kind: 'unit'; buffer: number; unit: Unit; isEqual: boolean }
  /** The two buffers are declared alike. This search also looks at a terminator. */
  | { kind: 'difference'; buffer: number; other: number; ignoresCase: boolean }
  | { kind: 'member'; buffer: number; set: number; isMember: boolean }
  /** An empty needle is found at 0, even in an empty buffer. */
  | { kind: 'substring'; buffer: number; needle: number };

/** The index that a search found. */
export const FOUND = 'k';

export interface Search {
  kind: 'search';
  wanted: 'first' | 'last';
  sought: Sought;
  found: Answer;
  otherwise: Answer;
}

/** NULL is the number 0. */
export type Answer =
  | { kind: 'number'; value: Linear }
  | { kind: 'pointer'; buffer: number; index: Linear }
  /** As it was before the call. */
  | { kind: 'unit'; buffer: number; index: Linear }
  /** The sign of the difference of two units that differ. Only a `wchar_t` of 32 bits is signed. */
  | { kind: 'order'; buffer: number; other: number; index: Linear; ignoresCase: boolean };

/** A copy takes the units that were there before the call. */
export type Source = { kind: 'copy'; buffer: number; from: Linear } | { kind: 'fill'; unit: Unit };

export interface Outcome {
  kind: 'outcome';
  /** One after another, from the start of the buffer that is written, or from its terminator if it is appended to. */
  writes: { source: Source; count: Linear }[];
  result: Answer | Search | undefined;
  /** What a proof counts as the length of such a call. Default: the greatest length of an input. */
  length?: Linear;
}

/** A question about the arguments that is not linear in the sizes. */
export type Test =
  | { kind: 'zero'; scalar: number }
  | { kind: 'null'; buffer: number }
  /** The size is over RSIZE_MAX. */
  | { kind: 'impossible'; size: Linear }
  /** The buffer starts among the first `count` units of the other; for an `overlap`, either does. */
  | { kind: 'within' | 'overlap'; buffer: number; other: number; count: Linear };

export type Condition = Test | { kind: 'less'; left: Linear; right: Linear };

export type Meaning =
  Outcome | { kind: 'choice'; condition: Condition; ifSo: Meaning; ifNot: Meaning } | { kind: 'invalid' };

/** A buffer parameter, for a meaning to speak of. */
export interface Buffer {
  index: number;
  /** The units before the terminator, the match or the limit. */
  length: Linear;
  /** `length`, and the terminator or match if there is one. */
  readable: Linear;
}
export type Char = Unit & { kind: 'char' };

export const lengthName = (buffer: string): string => `${buffer}.length`;
export const readableName = (buffer: string): string => `${buffer}.readable`;

export const ZERO: Unit = { kind: 'constant', value: 0 };
export const INVALID: Meaning = { kind: 'invalid' };

export const number = (value: Amount): Answer => ({ kind: 'number', value: linear(value) });
export const NULL: Answer = number(0);
export const pointer = ({ index: buffer }: Buffer, index: Amount = 0): Answer => ({
  kind: 'pointer',
  buffer,
  index: linear(index),
});
export const unitAt = ({ index: buffer }: Buffer, index: Linear): Answer => ({ kind: 'unit', buffer, index });
export const order = (a: Buffer, b: Buffer, index: Linear, ignoresCase: boolean): Answer => ({
  kind: 'order',
  buffer: a.index,
  other: b.index,
  index,
  ignoresCase,
});

export const equalTo = (s: Buffer, unit: Unit): Sought => ({ kind: 'unit', buffer: s.index, unit, isEqual: true });
export const otherThan = (s: Buffer, unit: Unit): Sought => ({ kind: 'unit', buffer: s.index, unit, isEqual: false });
export const difference = (a: Buffer, b: Buffer, ignoresCase = false): Sought => ({
  kind: 'difference',
  buffer: a.index,
  other: b.index,
  ignoresCase,
});
export const member = (s: Buffer, set: Buffer, isMember = true): Sought => ({
  kind: 'member',
  buffer: s.index,
  set: set.index,
  isMember,
});
export const outsider = (s: Buffer, set: Buffer): Sought => member(s, set, false);
export const substring = (s: Buffer, needle: Buffer): Sought => ({
  kind: 'substring',
  buffer: s.index,
  needle: needle.index,
});

const searching =
  (wanted: Search['wanted']) =>
  (sought: Sought, found: (index: Linear) => Answer, otherwise: Answer): Outcome =>
    gives({ kind: 'search', wanted, sought, found: found(variable(FOUND)), otherwise });
export const first = searching('first');
export const last = searching('last');

type Write = Outcome['writes'][number];
export const copy = (s: Buffer, count: Amount, from: Amount = 0): Write => ({
  source: { kind: 'copy', buffer: s.index, from: linear(from) },
  count: linear(count),
});
export const fill = (unit: Unit, count: Amount): Write => ({ source: { kind: 'fill', unit }, count: linear(count) });
export const TERMINATOR: Write = fill(ZERO, 1);

export const writes = (written: Write[], result?: Outcome['result'], length?: Amount): Outcome => ({
  kind: 'outcome',
  writes: written,
  result,
  ...(length !== undefined && { length: linear(length) }),
});
export const gives = (result: Outcome['result']): Outcome => writes([], result);

export const less = (a: Amount, b: Amount): Condition => ({ kind: 'less', left: linear(a), right: linear(b) });
export const isZero = ({ scalar }: Char): Condition => ({ kind: 'zero', scalar });
export const isNull = (s: Buffer): Condition => ({ kind: 'null', buffer: s.index });
export const isImpossible = (size: Linear): Condition => ({ kind: 'impossible', size });
const placing =
  (kind: 'within' | 'overlap') =>
  (s: Buffer, other: Buffer, count: Linear): Condition => ({ kind, buffer: s.index, other: other.index, count });
export const startsWithin = placing('within');
export const overlaps = placing('overlap');

/** With several conditions, any one will do. */
export const when = (conditions: Condition | Condition[], ifSo: Meaning, otherwise: Meaning): Meaning =>
  [conditions]
    .flat()
    .reduceRight<Meaning>((ifNot, condition) => ({ kind: 'choice', condition, ifSo, ifNot }), otherwise);
