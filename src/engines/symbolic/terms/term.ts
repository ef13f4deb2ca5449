/**
 * Terms: bit vectors that may depend on symbols. Equal terms are one object, so `===` compares them.
 * The other files here build terms, and simplify as they build.
 */
import { type Bounds, ones, tighten } from './bounds.ts';

export type Operator =
  | 'constant'
  | 'symbol'
  /** `width` bits of the input, from bit `value` up. */
  | 'extract'
  /** Lowest first. */
  | 'concat'
  /** `value`, plus each input times its factor. */
  | 'sum'
  | 'multiply'
  /** Unsigned. Over 0 it gives all ones. */
  | 'divide'
  | 'not'
  | 'and'
  | 'or'
  | 'xor'
  /** Unsigned. */
  | 'minimum'
  /** These two give one bit. `below` is unsigned. */
  | 'equal'
  | 'below'
  /** The second input if the first, a bit, is set; else the third. */
  | 'choose';

/** An unknown value, and the facts that are given about it. */
export interface Unknown extends Partial<Bounds> {
  name: string;
  width: number;
  /** Symbols whose values it does not have. */
  avoids?: readonly Term[];
  /** For a unit of memory, its offset. Units at one offset are likely to be compared with each other. */
  position?: number;
  /** A hint that its value should make no difference, so that no effort goes into its bits. */
  isIncidental?: boolean;
}

const NONE: readonly never[] = [];
let serial = 0;

export class Term implements Bounds {
  readonly id = ++serial;
  readonly operator: Operator;
  readonly width: number;
  readonly inputs: readonly Term[];
  readonly value: bigint;
  /** Signed. */
  readonly factors: readonly bigint[];
  readonly isConstant: boolean;
  readonly known: bigint;
  readonly bits: bigint;
  readonly min: bigint;
  readonly max: bigint;
  unknown: Unknown | undefined = undefined;
  /** The next term with the same hash. */
  next: Term | undefined = undefined;

  constructor(
    operator: Operator,
    width: number,
    bounds: Bounds,
    inputs: readonly Term[] = NONE,
    value = 0n,
    factors: readonly bigint[] = NONE,
  ) {
    this.operator = operator;
    this.width = width;
    this.inputs = inputs;
    this.value = value;
    this.factors = factors;
    this.isConstant = operator === 'constant';
    this.known = bounds.known;
    this.bits = bounds.bits;
    this.min = bounds.min;
    this.max = bounds.max;
  }
}

const constants: Map<bigint, Term>[] = [];
const symbols = new Map<string, Term>();
const compounds = new Map<number, Term>();
let count = 0;

/** The number is taken modulo 2^width. */
export function constant(number: bigint | number, width: number): Term {
  const value = BigInt(number) & ones(width);
  constants[width] ??= new Map();
  let term = constants[width].get(value);
  if (!term) {
    term = new Term('constant', width, { known: ones(width), bits: value, min: value, max: value }, NONE, value);
    constants[width].set(value, term);
    count++;
  }
  return term;
}

export const FALSE: Term = constant(0, 1);
export const TRUE: Term = constant(1, 1);

export const isZero = (term: Term): boolean => term.max === 0n;
export const isAllOnes = (term: Term): boolean => term.min === ones(term.width);

/** The same name with other facts is another symbol. */
export function symbol(unknown: Unknown): Term {
  const { name, width, position, min, max, known, bits, avoids } = unknown;
  const key = `${name} ${width} ${position} ${min} ${max} ${known} ${bits} ${avoids?.map((each) => each.id)}`;
  let term = symbols.get(key);
  if (!term) {
    term = new Term('symbol', width, tighten(width, unknown));
    term.unknown = unknown;
    symbols.set(key, term);
  }
  return term;
}

function areSame<T>(a: readonly T[], b: readonly T[]): boolean {
  if (a.length !== b.length) return false;
  for (let index = 0; index < a.length; index++) if (a[index] !== b[index]) return false;
  return true;
}

/** The term as it stands, or a constant if its bounds leave one value. */
export function compound(
  operator: Operator,
  width: number,
  inputs: readonly Term[],
  boundsOf: () => Partial<Bounds>,
  value = 0n,
  factors: readonly bigint[] = NONE,
): Term {
  let hash = width + 256 * operator.length + (value === 0n ? 0 : Math.imul(Number(value & 0xff_ffffn), 0x2c1b_3c6d));
  for (const input of inputs) hash = Math.imul(hash ^ (hash >>> 15), 0x9e37_79b1) + input.id;
  hash &= 0x3fff_ffff;
  const first = compounds.get(hash);
  for (let term = first; term; term = term.next) {
    const isAlike = term.operator === operator && term.width === width && term.value === value;
    if (isAlike && areSame(term.inputs, inputs) && areSame(term.factors, factors)) return term;
  }
  const bounds = tighten(width, boundsOf());
  if (bounds.min === bounds.max) return constant(bounds.min, width);
  const term = new Term(operator, width, bounds, inputs, value, factors);
  term.next = first;
  compounds.set(hash, term);
  count++;
  return term;
}

/** How many terms have been made since `forgetTerms`. */
export const termCount = (): number => count;

/** Frees memory. Old terms stay valid, but an equal term made later may be another object. */
export function forgetTerms(): void {
  compounds.clear();
  for (const table of constants) for (const value of table?.keys() ?? []) if (value > 0xffn) table.delete(value);
  count = 0;
}
