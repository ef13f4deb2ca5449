/** Arithmetic. A sum has one form, so that (s + 40) - s is 40 at once. */
import { bitLength, ones, sumBounds, wrapped } from './bounds.ts';
import { type Binary, binary, commutative, newOperation, recall, remember } from './memo.ts';
import { concat, extract } from './slices.ts';
import { compound, constant, type Term } from './term.ts';

class Sum {
  private readonly width: number;
  private readonly factors = new Map<Term, bigint>();
  private offset = 0n;

  constructor(width: number) {
    this.width = width;
  }

  plus(term: Term, factor: bigint): this {
    if (term.isConstant) this.offset += factor * term.value;
    else if (term.operator === 'sum') {
      this.offset += factor * term.value;
      for (const [index, input] of term.inputs.entries()) this.plus(input, factor * term.factors[index]);
    } else if (term.operator === 'not') {
      this.offset -= factor;
      this.plus(term.inputs[0], -factor);
    } else this.factors.set(term, BigInt.asIntN(this.width, (this.factors.get(term) ?? 0n) + factor));
    return this;
  }

  term(): Term {
    const { width } = this;
    const offset = this.offset & ones(width);
    const inputs = [...this.factors.keys()].filter((each) => this.factors.get(each) !== 0n).sort((a, b) => a.id - b.id);
    const factors = inputs.map((each) => this.factors.get(each) as bigint);
    if (inputs.length === 0) return constant(offset, width);
    if (inputs.length === 1 && (factors[0] & ones(width)) === 1n && offset === 0n) return inputs[0];
    return compound('sum', width, inputs, () => sumBounds(width, offset, inputs, factors), offset, factors);
  }
}

export const add: Binary = commutative((a, b) =>
  a.isConstant ? constant(a.value + b.value, a.width) : new Sum(a.width).plus(a, 1n).plus(b, 1n).term(),
);

export const subtract: Binary = binary((a, b) =>
  a.isConstant && b.isConstant
    ? constant(a.value - b.value, a.width)
    : new Sum(a.width).plus(a, 1n).plus(b, -1n).term(),
);

const PLUS = newOperation();

export const plus = (term: Term, number: number): Term =>
  recall(PLUS, term.id, number, 0) ?? remember(PLUS, term.id, number, 0, add(term, constant(number, term.width)));

export function truncatedSum({ inputs, factors, value }: Term, width: number): Term {
  const sum = new Sum(width).plus(constant(value, width), 1n);
  for (const [index, input] of inputs.entries()) sum.plus(extract(input, 0, width), factors[index]);
  return sum.term();
}

/** b - a, if they differ only by a constant. */
export function distance(a: Term, b: Term): bigint | undefined {
  const inputsOf = (term: Term): readonly Term[] => (term.operator === 'sum' ? term.inputs : [term]);
  const [first, second] = [inputsOf(a), inputsOf(b)];
  if (first.length !== second.length || first.some((input, index) => input !== second[index])) return undefined;
  const difference = subtract(b, a);
  return difference.isConstant ? difference.value : undefined;
}

/** A product as copies side by side, if they cannot overlap: a shift, or a byte times 0x01010101. */
function copiesAt(term: Term, places: bigint): Term | undefined {
  const length = bitLength(term.max);
  const parts: Term[] = [];
  let end = 0;
  for (let place = 0; places >> BigInt(place) !== 0n; place++) {
    if (((places >> BigInt(place)) & 1n) === 0n) continue;
    if (place < end) return undefined;
    if (place > end) parts.push(constant(0, place - end));
    end = Math.min(place + length, term.width);
    parts.push(extract(term, 0, end - place));
  }
  return concat(end < term.width ? [...parts, constant(0, term.width - end)] : parts);
}

export const multiply: Binary = commutative((a, b) => {
  if (a.isConstant) return constant(a.value * b.value, a.width);
  if (!b.isConstant) return compound('multiply', a.width, [a, b], () => wrapped(a.min * b.min, a.max * b.max, a.width));
  return b.value === 1n ? a : (copiesAt(a, b.value) ?? new Sum(a.width).plus(a, b.value).term());
});

export const divide: Binary = binary((a, b) =>
  compound('divide', a.width, [a, b], () => (b.min > 0n ? { min: a.min / b.max, max: a.max / b.min } : {})),
);
