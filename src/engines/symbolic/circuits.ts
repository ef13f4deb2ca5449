/** Terms as decision diagrams, one for each bit. */
import { ALWAYS, type Diagram, type Diagrams, NEVER, opposite, TOO_LARGE } from './diagrams.ts';
import { subterms } from './terms/evaluate.ts';
import type { Term } from './terms/term.ts';

/** Lowest first. */
type Bits = Diagram[];

const bitsOfNumber = (value: bigint, width: number): Bits =>
  Array.from({ length: width }, (_, bit) => Number((value >> BigInt(bit)) & 1n));

/**
 * The order of variables decides a diagram's size. Addresses and other numbers come first, their bits interleaved
 * from the top; then memory, offset by offset.
 */
const rankOf = ({ unknown }: Term, bit: number): number => 256 * (unknown?.position ?? -(2 ** 32)) - bit;

/**
 * Whether one free bit stands for this test of two symbols, or of a symbol and a constant. That forgets how tests are
 * related, so more seems possible, never less. It keeps small the diagrams for a vector's worth of incidental bytes, and
 * for symbols that lie apart in the order.
 */
export function isOpaque({ operator, inputs }: Term): boolean {
  if (operator !== 'equal' || inputs.some((input) => input.inputs.length > 0)) return false;
  const [a, b] = inputs.map(({ unknown }) => unknown);
  return Boolean(a?.isIncidental || b?.isIncidental || (a && b && a.position !== b.position));
}

export class Circuits {
  private readonly diagrams: Diagrams;
  private readonly made = new Map<Term, Bits>();

  constructor(diagrams: Diagrams) {
    this.diagrams = diagrams;
  }

  get size(): number {
    return this.made.size;
  }

  /** Throws TOO_LARGE if the diagrams would be. */
  bitsOf(term: Term): Bits {
    const { made } = this;
    if (!made.has(term)) {
      const needed = subterms([term], (each) => (made.has(each) || isOpaque(each) ? [] : each.inputs));
      for (const each of needed) if (!made.has(each)) made.set(each, this.build(each));
    }
    return made.get(term) as Bits;
  }

  /** That a symbol is in its range, and differs from those that it avoids. */
  factsOf(symbol: Term): Diagram {
    const { diagrams } = this;
    const bits = this.bitsOf(symbol);
    const breaches = [
      this.below(bits, bitsOfNumber(symbol.min, symbol.width)),
      this.below(bitsOfNumber(symbol.max, symbol.width), bits),
      ...(symbol.unknown?.avoids ?? []).map((other) => this.equal(bits, this.bitsOf(other))),
    ];
    return opposite(breaches.reduce((a, b) => diagrams.or(a, b)));
  }

  private build(term: Term): Bits {
    const { diagrams } = this;
    if (isOpaque(term)) return [diagrams.variable(Math.max(...term.inputs.map((input) => rankOf(input, -1))))];
    const inputs = term.inputs.map((input) => this.made.get(input) as Bits);
    const [a, b, c] = inputs;
    switch (term.operator) {
      case 'constant':
        return bitsOfNumber(term.value, term.width);
      case 'symbol': {
        const known = bitsOfNumber(term.known, term.width);
        return bitsOfNumber(term.bits, term.width).map((bit, at) =>
          known[at] ? bit : diagrams.variable(rankOf(term, at)),
        );
      }
      case 'extract':
        return a.slice(Number(term.value), Number(term.value) + term.width);
      case 'concat':
        return inputs.flat();
      case 'sum':
        return inputs.reduce(
          (sum, input, index) => this.addMultiple(sum, input, term.factors[index]),
          bitsOfNumber(term.value, term.width),
        );
      case 'multiply':
      case 'divide':
        throw TOO_LARGE;
      case 'not':
        return a.map(opposite);
      case 'and':
      case 'or':
      case 'xor': {
        const { operator } = term;
        return a.map((bit, at) => diagrams[operator](bit, b[at]));
      }
      case 'minimum':
        return this.choose(this.below(a, b), a, b);
      case 'equal':
        return [this.equal(a, b)];
      case 'below':
        return [this.below(a, b)];
      case 'choose':
        return this.choose(a[0], b, c);
    }
  }

  private choose(condition: Diagram, a: Bits, b: Bits): Bits {
    return a.map((bit, at) => this.diagrams.choose(condition, bit, b[at]));
  }

  private equal(a: Bits, b: Bits): Diagram {
    const { diagrams } = this;
    return a.reduce((same, bit, at) => diagrams.and(same, opposite(diagrams.xor(bit, b[at]))), ALWAYS);
  }

  private below(a: Bits, b: Bits): Diagram {
    const { diagrams } = this;
    return a.reduce((lower, bit, at) => diagrams.choose(diagrams.xor(bit, b[at]), b[at], lower), NEVER);
  }

  private add(a: Bits, b: Bits): Bits {
    const { diagrams } = this;
    let carry = NEVER;
    return a.map((bit, at) => {
      const differ = diagrams.xor(bit, b[at]);
      const sum = diagrams.xor(differ, carry);
      carry = diagrams.choose(differ, carry, bit);
      return sum;
    });
  }

  private addMultiple(start: Bits, input: Bits, factor: bigint): Bits {
    // start - x is not(not(start) + x).
    if (factor < 0n) return this.addMultiple(start.map(opposite), input, -factor).map(opposite);
    let sum = start;
    for (const [shift, isSet] of bitsOfNumber(factor, input.length).entries()) {
      if (!isSet) continue;
      const shifted = input.map((_, at) => input[at - shift] ?? NEVER);
      sum = this.add(sum, shifted);
    }
    return sum;
  }
}
