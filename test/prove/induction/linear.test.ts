import { expect, it } from 'vitest';
import { Refuter } from '../../../src/engines/symbolic/refuter.ts';
import { below, equal, less, minimum } from '../../../src/engines/symbolic/terms/comparisons.ts';
import { evaluate } from '../../../src/engines/symbolic/terms/evaluate.ts';
import { and, choose, not, or, xor } from '../../../src/engines/symbolic/terms/logic.ts';
import { shiftLeft, shiftRight, shiftRightSigned } from '../../../src/engines/symbolic/terms/shifts.ts';
import { extract, resize } from '../../../src/engines/symbolic/terms/slices.ts';
import { add, divide, multiply, subtract } from '../../../src/engines/symbolic/terms/sums.ts';
import { constant } from '../../../src/engines/symbolic/terms/term.ts';
import { Facts, IMPOSSIBLE } from '../../../src/prove/induction/linear/facts.ts';
import { combine, fixed, minus, offset, single } from '../../../src/prove/induction/linear/form.ts';
import { Lattice } from '../../../src/prove/induction/linear/lattice.ts';
import { endlessPassage } from '../../../src/prove/induction/loops/termination.ts';
import { Split } from '../../../src/prove/induction/path/endings.ts';
import { Knowledge } from '../../../src/prove/induction/path/knowledge.ts';
import { unsigned } from '../../../src/prove/induction/path/numbers.ts';
import { parameter } from '../../../src/prove/induction/path/symbols.ts';
import { Random } from '../../../src/random.ts';

const meter = { spend() {} };
const upTo = (count: number) => [...Array(count).keys()];
const valueAt = ({ variables, factors, constant }, point: bigint[]) =>
  variables.reduce((total, variable, index) => total + factors[index] * point[variable], constant);
const unlessImpossible = (work) => {
  try {
    return work();
  } catch (ending) {
    if (ending !== IMPOSSIBLE) throw ending;
  }
};

it('a span holds every value that a form takes where the facts hold', () => {
  const points = upTo(9 ** 3).map((n) => [n % 9, Math.floor(n / 9) % 9, Math.floor(n / 81)].map((x) => BigInt(x - 4)));
  let possible = 0;
  for (const seed of upTo(400)) {
    const random = new Random(seed);
    const anyForm = () =>
      upTo(3).reduce(
        (form, x) => combine(form, 1n, single(x), BigInt(random.below(9) - 4)),
        fixed(random.below(13) - 3),
      );
    const given = upTo(4).map(() => ({ form: anyForm(), isEquation: random.oneIn(5) }));
    const goal = anyForm();
    const values = points
      .filter((point) =>
        given.every(({ form, isEquation }) => (isEquation ? valueAt(form, point) === 0n : valueAt(form, point) >= 0n)),
      )
      .map((point) => valueAt(goal, point));
    const span = unlessImpossible(() => {
      const facts = new Facts(meter);
      for (const _ of upTo(3)) facts.any({ min: -4n, max: 4n });
      for (const { form, isEquation } of given) isEquation ? facts.equate(form) : facts.assume(form);
      return facts.span(goal);
    });
    if (values.length > 0) possible++;
    expect(
      values.filter((value) => !span || value < span.min || value > span.max),
      `seed ${seed}`,
    ).toEqual([]);
  }
  expect(possible).toBeGreaterThan(100);
});

it('a term read as a form has its true value, on some path that the inputs take', () => {
  const WIDTH = 32;
  const symbols = ['x', 'y'].map((name) => parameter(name, WIDTH));
  const NUMBERS = [0, 1, 3, 15, 16, 31, 4095, -1, -16, -4096, 2 ** 31, 2 ** 31 - 1];
  const refuter = new Refuter();
  for (const seed of upTo(300)) {
    const random = new Random(seed);
    const number = () => constant(random.pick(NUMBERS), WIDTH);
    const count = () => constant(random.below(WIDTH), WIDTH);
    const anyTerm = (depth: number) => {
      if (depth === 0) return random.oneIn(4) ? number() : random.pick(symbols);
      const [a, b] = [anyTerm(depth - 1), anyTerm(depth - 1)];
      return random.pick([
        () => random.pick([add, subtract, minimum, and, or, xor])(a, b),
        () => random.pick([and, or, multiply, divide])(a, constant(random.pick([3, 15, 16, 4095, -16]), WIDTH)),
        () => random.pick([shiftLeft, shiftRight, shiftRightSigned])(a, count()),
        () => choose(random.pick([below, less, equal])(a, b), not(a), b),
        () => resize(extract(a, 0, random.pick([8, 16])), WIDTH),
      ])();
    };
    const term = anyTerm(2);
    const inputs = symbols.map(() => BigInt.asUintN(WIDTH, BigInt(random.pick(NUMBERS) + random.below(3))));
    const truth = evaluate(term, new Map(symbols.map((each, index) => [each, inputs[index]])));
    const facts = new Facts(meter);
    const forms = symbols.map(() => facts.any({ min: 0n, max: 2n ** BigInt(WIDTH) - 1n }));
    const admits = (knowledge: Knowledge): boolean =>
      unlessImpossible(() => {
        try {
          const value = unsigned(knowledge, term);
          for (const [index, form] of forms.entries()) knowledge.facts.equate(offset(form, -inputs[index]));
          const { min, max } = knowledge.facts.span(value);
          return min <= truth && truth <= max;
        } catch (ending) {
          if (!(ending instanceof Split)) throw ending;
          return ending.cases.some((assume) =>
            unlessImpossible(() => {
              const copy = knowledge.copy();
              assume(copy);
              return admits(copy);
            }),
          );
        }
      }) === true;
    expect(admits(new Knowledge(facts, refuter, symbols, forms)), `seed ${seed}`).toBe(true);
  }
});

it('a lattice keeps the equations and congruences that its points share, and no others', () => {
  const lattice = new Lattice();
  for (const point of [
    [16, 100],
    [48, 68],
    [96, 20],
  ])
    lattice.include(point.map(fixed));
  expect(lattice.include([160, -44].map(fixed))).toBe(false);
  const facts = new Facts(meter);
  const [pointer, left] = lattice.anyPoint(facts);
  expect(facts.fixedValue(minus(fixed(116), combine(pointer, 1n, left, 1n)))).toBe(0n);
  expect(() => facts.equate(offset(pointer, -8))).toThrow();
  expect(lattice.include([8, 108].map(fixed))).toBe(true);
});

it('loops end if each cycle gains by some measure that the outer ones do not lose by', () => {
  const passage = (from, to, gains) => ({ from, to, gains: new Map(Object.entries<bigint>(gains)) });
  const inner = passage('a', 'a', { outer: 0n, inner: 1n });
  expect(endlessPassage([inner, passage('a', 'a', { outer: 1n, inner: -9n })])).toBeUndefined();
  expect(endlessPassage([inner, passage('a', 'a', { outer: 0n, inner: -9n })])).toBeDefined();
  expect(endlessPassage([passage('a', 'b', { x: 8n }), passage('b', 'a', { x: -7n })])).toBeUndefined();
  expect(endlessPassage([passage('a', 'b', { x: 8n }), passage('b', 'a', { x: -8n })])).toBeDefined();
});
