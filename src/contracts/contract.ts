/** What a function takes, may touch, and gives. Lengths count units: bytes, or `wchar_t`s in a wide contract. */
import { INTEGER_NAMES, type IntegerName } from '../signature/integers.ts';

export const MAX_PARAMETERS = 12;
export const MAX_BUFFERS = 8;

/** Readable to its terminator, or for as many units as the parameter named by `limit`. */
export interface StringParameter {
  name: string;
  type: 'string';
  limit?: string;
  /** Its units are a set. In the other buffer, the function may `skip` members, or `stop` at one; `true` does not say. */
  set?: boolean | 'skip' | 'stop';
  /** Writable from its terminator on, as far as the reference writes it. */
  append?: boolean;
}

/** Readable for `size` units or, with `until`, as far as the first that equals that `char` parameter. */
export interface BytesParameter {
  name: string;
  type: 'bytes';
  /** With `until` and no size, there is always a match. */
  size?: string | number;
  until?: string;
  /** The function may change any of the readable units. */
  writable?: boolean;
  /** The interesting inputs hold this value almost throughout. */
  mostly?: number;
}

/** Writable as far as the reference writes it. `size` names the parameter that tells its room. */
export interface OutputParameter {
  name: string;
  type: 'output';
  size?: string;
}

/** A `size_t`. With `below`, an index rather than a length. */
export interface SizeParameter {
  name: string;
  type: 'size';
  below?: number;
}

/** An `int` that counts as one unsigned unit. */
export interface CharParameter {
  name: string;
  type: 'char';
}

/** Any value of its type, or one of `values`. The reference gets a bigint for 64 bits, and else a number. */
export interface IntegerParameter {
  name: string;
  type: IntegerName;
  values?: readonly number[];
}

/** A pointer into the buffer named by `of`. The reference gets its distance from that buffer's start. */
export interface EndParameter {
  name: string;
  type: 'end';
  of: string;
}

export type BufferParameter = StringParameter | BytesParameter | OutputParameter;
export type ScalarParameter = SizeParameter | CharParameter | IntegerParameter | EndParameter;
export type Parameter = BufferParameter | ScalarParameter;

/** A buffer as the reference sees it. Reads give the units from before the call, whatever has been written. */
export interface Span extends Iterable<number> {
  /** Zero for NULL. */
  readonly address: number;
  /** The units before the terminator, the match or the limit. Iteration gives these. */
  readonly length: number;
  /** The readable units: `length`, and the terminator or match if there is one. */
  readonly readable: number;
  at(index: number): number;
  /** The address of a unit, or NULL for an index of -1. */
  pointer(index: number): number;
  /** Among the readable units; -1 for none. */
  indexOf(value: number, from?: number): number;
  lastIndexOf(value: number): number;
  findIndex(test: (value: number) => boolean): number;
  /** The first index at which the readable units differ, as they are or after `fold`; -1 for none. */
  mismatch(other: Span, fold?: (value: number) => number): number;
  /** Whether the first `count` units of each share memory. */
  overlaps(other: Span, count: number): boolean;
  set(index: number, value: number): void;
  fill(value: number, start: number, end: number): void;
  copy(source: Span, count: number, to?: number, from?: number): void;
}

/**
 * How results compare: `sign` by an `int`'s sign, `status` by whether an `int` is zero, the rest by value.
 * A `block` comes from `malloc`, and holds what the reference writes to the Span that it gets after its parameters.
 */
export const RESULT_TYPES = [
  'size',
  'pointer',
  'int',
  'byte',
  'sign',
  'status',
  'void',
  'block',
  ...INTEGER_NAMES,
] as const;
export type ResultType = (typeof RESULT_TYPES)[number];

export const STRATEGY_NAMES = ['scan', 'span', 'compare', 'substring', 'copy', 'append'] as const;
export type StrategyName = (typeof STRATEGY_NAMES)[number];

type Values<P extends readonly Parameter[]> = {
  [K in keyof P]: P[K] extends BufferParameter ? Span : P[K] extends { type: 'int64' | 'uint64' } ? bigint : number;
};
type Arguments<P extends readonly Parameter[], R> = [R] extends ['block'] ? [...Values<P>, Span] : Values<P>;

export interface Contract<P extends readonly Parameter[] = readonly Parameter[], R extends ResultType = ResultType> {
  name: string;
  /** In the order of the C signature. */
  parameters: P;
  returns: R;
  /** How its inputs are made. Default: whichever fit its parameters. */
  strategy?: StrategyName;
  /** It takes A–Z and a–z for the same. */
  ignoresCase?: boolean;
  wide?: boolean;
  /** How an output may overlap another buffer: in `any` way, or by being the `same` pointer. Default: not at all. */
  overlap?: 'any' | 'same';
  /** It checks its own arguments, so NULL and impossible sizes make valid calls. */
  validates?: boolean;
  /** Its reference is right for buffers of 2 GiB and more, though bit operators cut a number to 32 bits. */
  handlesGigabytes?: boolean;
  /** Values that it looks for, besides any `char` parameter. */
  seeks?: readonly number[];
  /** Gives the result and writes the outputs. Undefined, unless it returns `void`, means that the call is not valid. */
  // biome-ignore lint/suspicious/noConfusingVoidType: the reference of a void function returns nothing
  reference(...values: Arguments<P, R>): number | bigint | undefined | void;
}

/** The size of a parameter that is too large to be an object's, as the reference sees it. */
export const IMPOSSIBLE_SIZE = Number.POSITIVE_INFINITY;

export const isBuffer = (parameter: Parameter): parameter is BufferParameter =>
  parameter.type === 'string' || parameter.type === 'bytes' || parameter.type === 'output';
