import { expect, it } from 'vitest';
import { evaluate, symbolsIn } from '../../src/engines/symbolic/terms/evaluate.ts';
import { Random } from '../../src/random.ts';
import { SOAK } from '../engines/support/random.ts';
import {
  allValues,
  BINARY,
  choose,
  type Expression,
  extract,
  join,
  number,
  randomExpressions,
  randomSymbols,
  randomValues,
  TESTS,
  UNARY,
  unknown,
  type Values,
} from './support/expressions.ts';

const { and, or, xor, add, subtract, multiply, minimum, maximum, shiftLeft, shiftRight, divide } = BINARY;
const { not, trailingZeros } = UNARY;
const { equal, below } = TESTS;

const [x, y] = ['x', 'y'].map((name) => unknown({ name, width: 4 }));
const [p, q] = ['p', 'q'].map((name) => unknown({ name, width: 1 }));
const small = unknown({ name: 'small', width: 4, min: 1n, max: 3n });
const address = unknown({ name: 'address', width: 4, known: 3n, bits: 1n });
const notX = unknown({ name: 'not x', width: 4, avoids: [x.term] });
const n = (value: number, width = 4) => number(value, width);
const [yes, no] = [n(1, 1), n(0, 1)];
const low = (whole: Expression) => extract(whole, 0, 2);
const high = (whole: Expression) => extract(whole, 2, 2);

/** Each rule, as an expression and the term that it must become. */
const RULES: Record<string, [Expression, Expression]> = {
  'a slice of known bits is a constant': [low(address), n(1, 2)],
  'a slice of a slice': [extract(extract(x, 1, 3), 1, 2), high(x)],
  'a slice of a join': [extract(join(x, y), 2, 4), join(high(x), low(y))],
  'a slice of not': [low(not(x)), not(low(x))],
  'a slice of and': [low(and(x, y)), and(low(x), low(y))],
  'a slice of or': [high(or(x, y)), or(high(x), high(y))],
  'a slice of xor': [high(xor(x, y)), xor(high(x), high(y))],
  'a slice of a choice': [extract(choose(p, n(15), n(0)), 3, 1), p],
  'the sign of a minimum': [extract(minimum(x, y), 3, 1), and(extract(x, 3, 1), extract(y, 3, 1))],
  'the low bits of a sum': [low(subtract(x, y)), subtract(low(x), low(y))],
  'constants join': [join(n(1, 2), n(2, 2)), n(9)],
  'neighbouring slices join': [join(low(x), high(x)), x],
  'slices of a sum join': [join(low(add(x, y)), high(add(x, y))), add(x, y)],
  'rounding an address down': [and(address, n(-4)), subtract(address, n(1))],
  'rounding an address up': [or(address, n(3)), add(address, n(2))],
  'not not': [not(not(x)), x],
  'not of a join': [not(join(x, y)), join(not(x), not(y))],
  'and with itself': [and(x, x), x],
  'and with ones': [and(x, n(15)), x],
  'and with zero': [and(x, n(0)), n(0)],
  'and with its opposite': [and(x, not(x)), n(0)],
  'and with a mask': [and(x, n(3)), join(low(x), n(0, 2))],
  'or with itself': [or(x, x), x],
  'or with zero': [or(x, n(0)), x],
  'or with ones': [or(x, n(15)), n(15)],
  'or with its opposite': [or(not(x), x), n(15)],
  'or of joins': [or(join(x, n(0)), join(n(0), y)), join(x, y)],
  'xor with itself': [xor(x, x), n(0)],
  'xor with zero': [xor(x, n(0)), x],
  'xor with ones': [xor(x, n(15)), not(x)],
  'xor of opposites': [xor(not(x), not(y)), xor(x, y)],
  'xor of known bits': [xor(add(address, n(4)), n(3)), add(address, n(5))],
  'xor cancels': [xor(xor(x, y), x), y],
  'a known choice': [choose(no, x, y), y],
  'a choice of equals': [choose(p, x, x), x],
  'a choice on an opposite': [choose(not(p), x, y), choose(p, y, x)],
  'a choice of true': [choose(p, yes, q), or(p, q)],
  'a choice of false': [choose(p, no, q), and(not(p), q)],
  'a choice of else true': [choose(p, q, yes), or(not(p), q)],
  'a choice of else false': [choose(p, q, no), and(p, q)],
  'a sum cancels': [subtract(add(add(x, n(5)), y), add(y, x)), n(5)],
  'not in a sum': [add(not(x), x), n(15)],
  'a sum keeps low bits': [low(add(address, n(6))), n(3, 2)],
  'a sum keeps a range': [below(add(small, small), n(7)), yes],
  'a product as a shift': [multiply(x, n(4)), shiftLeft(x, n(2))],
  'a product as copies': [multiply(small, n(5)), join(low(small), low(small))],
  'a product as a sum': [multiply(x, n(3)), add(x, add(x, x))],
  'a product keeps a range': [below(multiply(small, small), n(10)), yes],
  'a quotient keeps a range': [below(divide(x, add(small, n(3))), n(4)), yes],
  'values in different ranges differ': [equal(small, n(4)), no],
  'values with different known bits differ': [equal(address, n(7)), no],
  'a symbol differs from what it avoids': [equal(x, notX), no],
  'equality of bits': [equal(p, no), not(p)],
  'equality of joins': [equal(join(x, y), join(n(3), y)), equal(x, n(3))],
  'equality at a distance': [equal(add(x, n(1)), add(x, n(2))), no],
  'equality with a part of an xor': [equal(xor(x, y), x), equal(y, n(0))],
  'not equals a constant': [equal(not(x), n(3)), equal(x, n(12))],
  'a choice equals a constant': [equal(choose(p, n(2), n(7)), n(7)), not(p)],
  'a sum equals a constant': [equal(subtract(n(5), x), n(7)), equal(x, n(14))],
  'a difference is zero': [equal(subtract(x, y), n(0)), equal(x, y)],
  'an and is all ones': [equal(and(x, y), n(15)), and(equal(x, n(15)), equal(y, n(15)))],
  'an xor is zero': [equal(xor(x, y), n(0)), equal(x, y)],
  'an or is zero': [equal(or(x, y), n(0)), and(equal(x, n(0)), equal(y, n(0)))],
  'a minimum is zero': [equal(minimum(x, y), n(0)), or(equal(x, n(0)), equal(y, n(0)))],
  'below, by ranges': [below(n(3), small), no],
  'below itself': [below(x, x), no],
  'zero is below': [below(n(0), x), not(equal(x, n(0)))],
  'below one': [below(x, n(1)), equal(x, n(0))],
  'below, after widening': [below(join(x, n(0)), join(y, n(0))), below(x, y)],
  'below, at a distance': [below(x, add(x, n(3))), below(x, n(13))],
  'a minimum, by ranges': [minimum(small, n(3)), small],
  'a maximum, by ranges': [maximum(small, n(3)), n(3)],
  'a shift by a constant': [shiftRight(x, n(6)), join(high(x), n(0, 2))],
  'trailing zeros, by known bits': [trailingZeros(shiftLeft(address, n(1))), n(1)],
};

function expectRight({ term, compute }: Expression, choices: Values[]) {
  const wrong = choices.find((values) => {
    const value = compute(values);
    const isInBounds = value >= term.min && value <= term.max && (value & term.known) === term.bits;
    return !isInBounds || evaluate(term, values) !== value;
  });
  expect(wrong && [...wrong.values()]).toBeUndefined();
}

it.each(Object.entries(RULES))('%s: the rule applies, and holds for all values', (_, [given, simpler]) => {
  expect(given.term === simpler.term).toBe(true);
  const used: Values = new Map();
  used.get = (term) => used.set(term, 1n) && 1n;
  for (const each of [given, simpler]) each.compute(used);
  const choices = allValues(symbolsIn([...used.keys()]));
  for (const each of [given, simpler]) expectRight(each, choices);
});

it.each([4, 8, 32, 64])(
  'random terms of %i bits have their values, within their bounds',
  (width) => {
    const random = new Random(width);
    for (let round = 0; round < (1200 * SOAK) / width; round++) {
      const symbols = randomSymbols(random, width);
      const terms = symbols.map(({ term }) => term);
      const choices = Array.from({ length: 8 }, () => randomValues(terms, random));
      for (const expression of randomExpressions(random, symbols, 12)) expectRight(expression, choices);
    }
  },
  0,
);
