/** Expressions that are built twice: as terms, and as plain arithmetic that shares no code with them. */
import * as compare from '../../../src/engines/symbolic/terms/comparisons.ts';
import * as logic from '../../../src/engines/symbolic/terms/logic.ts';
import * as shifts from '../../../src/engines/symbolic/terms/shifts.ts';
import * as slices from '../../../src/engines/symbolic/terms/slices.ts';
import * as sums from '../../../src/engines/symbolic/terms/sums.ts';
import { constant, symbol, type Term, type Unknown } from '../../../src/engines/symbolic/terms/term.ts';
import type { Random } from '../../../src/random.ts';

export type Values = Map<Term, bigint>;

export interface Expression {
  term: Term;
  compute(values: Values): bigint;
}

export const number = (value: bigint | number, width: number): Expression => ({
  term: constant(value, width),
  compute: () => BigInt.asUintN(width, BigInt(value)),
});

export function unknown(facts: Unknown): Expression {
  const term = symbol(facts);
  return { term, compute: (values) => values.get(term) };
}

const lifted =
  (build: (...terms: Term[]) => Term, plain: (width: number, ...values: bigint[]) => bigint | number | boolean) =>
  (...inputs: Expression[]): Expression => {
    const term = build(...inputs.map((each) => each.term));
    const { width } = inputs[0].term;
    const compute = (values: Values) => plain(width, ...inputs.map((each) => each.compute(values)));
    return { term, compute: (values) => BigInt.asUintN(term.width, BigInt(compute(values))) };
  };

const digits = (width: number, value: bigint): string => value.toString(2).padStart(width, '0');

export const UNARY = {
  not: lifted(logic.not, (_, a) => ~a),
  flipSign: lifted(compare.flipSign, (width, a) => a + (1n << BigInt(width - 1))),
  trailingZeros: lifted(shifts.trailingZeros, (width, a) => /0*$/.exec(digits(width, a))[0].length),
  leadingZeros: lifted(shifts.leadingZeros, (width, a) => /^0*/.exec(digits(width, a))[0].length),
  countOnes: lifted(shifts.countOnes, (width, a) => digits(width, a).replaceAll('0', '').length),
};

export const BINARY = {
  and: lifted(logic.and, (_, a, b) => a & b),
  or: lifted(logic.or, (_, a, b) => a | b),
  xor: lifted(logic.xor, (_, a, b) => a ^ b),
  add: lifted(sums.add, (_, a, b) => a + b),
  subtract: lifted(sums.subtract, (_, a, b) => a - b),
  multiply: lifted(sums.multiply, (_, a, b) => a * b),
  divide: lifted(sums.divide, (_, a, b) => (b === 0n ? -1n : a / b)),
  minimum: lifted(compare.minimum, (_, a, b) => (a - b > 0n ? b : a)),
  maximum: lifted(compare.maximum, (_, a, b) => (a - b > 0n ? a : b)),
  shiftLeft: lifted(shifts.shiftLeft, (width, a, b) => a << (b % BigInt(width))),
  shiftRight: lifted(shifts.shiftRight, (width, a, b) => a >> (b % BigInt(width))),
  shiftRightSigned: lifted(shifts.shiftRightSigned, (width, a, b) => BigInt.asIntN(width, a) >> (b % BigInt(width))),
};

export const TESTS = {
  equal: lifted(compare.equal, (_, a, b) => a === b),
  below: lifted(compare.below, (_, a, b) => a < b),
  less: lifted(compare.less, (width, a, b) => BigInt.asIntN(width, a) < BigInt.asIntN(width, b)),
};

export const choose = lifted(logic.choose, (_, condition, a, b) => (condition ? a : b));
export const join = lifted(
  (low, high) => slices.concat([low, high]),
  (width, low, high) => low + (high << BigInt(width)),
);
export const extract = (whole: Expression, low: number, width: number): Expression =>
  lifted(
    (term) => slices.extract(term, low, width),
    (_, a) => a >> BigInt(low),
  )(whole);

/** Whether the values meet what was said of the symbol. It reads the facts as given, not as the term has them. */
export function meetsFacts(term: Term, values: Values): boolean {
  const { min = 0n, max, known = 0n, bits = 0n, avoids = [] } = term.unknown;
  const value = values.get(term);
  const isInRange = value >= min && (max === undefined || value <= max);
  return isInRange && (value & known) === bits && avoids.every((other) => values.get(other) !== value);
}

/** Every choice of values that meets the facts. A symbol comes after those that it avoids. */
export const allValues = (symbols: Term[]): Values[] =>
  symbols.reduce<Values[]>(
    (choices, term) =>
      choices
        .flatMap((values) =>
          Array.from({ length: 2 ** term.width }, (_, value) => new Map(values).set(term, BigInt(value))),
        )
        .filter((values) => meetsFacts(term, values)),
    [new Map()],
  );

/** Often small, near an end of the range, or a run of ones. */
export function awkwardNumber(random: Random, width: number): bigint {
  const power = (): bigint => 1n << BigInt(random.below(width));
  const kinds = [
    () => BigInt(random.below(7) - 3),
    () => power() - BigInt(random.below(2)),
    () => power() - power(),
    () => -power(),
    () => (BigInt(random.next()) << 32n) ^ BigInt(random.next()),
  ];
  return BigInt.asUintN(width, random.pick(kinds)());
}

export function randomValues(symbols: Term[], random: Random): Values {
  const values: Values = new Map();
  for (const term of symbols) {
    const { min = 0n, max = 0n, known = 0n, bits = 0n } = term.unknown;
    do {
      const value = awkwardNumber(random, term.width) + random.pick([0n, min, max]);
      values.set(term, BigInt.asUintN(term.width, (value & ~known) | bits));
    } while (!meetsFacts(term, values));
  }
  return values;
}

/** Three symbols, with facts of every kind. With `inMemory`, two are units of memory. */
export function randomSymbols(random: Random, width: number, inMemory = false): Expression[] {
  const known = (1n << BigInt(random.below(Math.min(width - 1, 7)))) - 1n;
  const max = (1n << BigInt(width - random.below(2))) - 1n;
  const address = unknown({ name: 'x', width, max, known, bits: awkwardNumber(random, width) & known });
  const [position, isIncidental] = inMemory ? [0, true] : [];
  const first = unknown({ name: 'y', width, position, isIncidental, min: awkwardNumber(random, width) / 2n });
  return [address, first, unknown({ name: 'z', width, position, avoids: random.oneIn(2) ? [first.term] : [] })];
}

/** Each is built from earlier ones, so that they share parts as a routine's values do. */
export function randomExpressions(random: Random, symbols: Expression[], count: number): Expression[] {
  const { width } = symbols[0].term;
  const words = [...symbols];
  const tests: Expression[] = [];
  const word = () => (random.oneIn(4) ? number(awkwardNumber(random, width), width) : random.pick(words));
  const part = (size: number) => extract(word(), random.oneIn(2) ? 0 : random.below(width - size + 1), size);
  const test = () => {
    const size = random.oneIn(3) ? 1 + random.below(width) : width;
    const made = random.pick(Object.values(TESTS))(part(size), random.oneIn(4) ? number(0, size) : part(size));
    const combine = random.pick([BINARY.and, BINARY.or, BINARY.xor]);
    tests.push(tests.length > 0 && random.oneIn(3) ? combine(made, UNARY.not(random.pick(tests))) : made);
    return tests.at(-1);
  };
  const splice = (size: number) =>
    join(part(size), random.oneIn(2) ? extract(word(), size, width - size) : part(width - size));
  const kinds = [
    () => random.pick(Object.values(UNARY))(word()),
    () => random.pick(Object.values(BINARY))(word(), word()),
    () => random.pick([BINARY.add, BINARY.subtract, BINARY.and, BINARY.or, BINARY.xor])(word(), word()),
    () => choose(test(), word(), word()),
    () => splice(1 + random.below(width - 1)),
  ];
  while (words.length < symbols.length + count) {
    words.push(random.pick(kinds)());
    if (random.oneIn(3)) test();
  }
  return [...words.slice(symbols.length), ...tests];
}
