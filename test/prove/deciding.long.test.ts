import { afterAll, expect, it } from 'vitest';
import { Refuter } from '../../src/engines/symbolic/refuter.ts';
import { Solver } from '../../src/engines/symbolic/solver.ts';
import { equal } from '../../src/engines/symbolic/terms/comparisons.ts';
import { subterms } from '../../src/engines/symbolic/terms/evaluate.ts';
import { allOf, not } from '../../src/engines/symbolic/terms/logic.ts';
import { add, multiply } from '../../src/engines/symbolic/terms/sums.ts';
import { constant, symbol } from '../../src/engines/symbolic/terms/term.ts';
import { Random } from '../../src/random.ts';
import { SOAK } from '../engines/support/random.ts';
import { allValues, meetsFacts, randomExpressions, randomSymbols, randomValues } from './support/expressions.ts';

const solver = new Solver();
const limits = { deadline: Number.POSITIVE_INFINITY, isCancelled: () => false };
afterAll(() => solver.close());

it.each([false, true])(
  'a ruling holds for all values that meet its reasons (units of memory: %s)',
  (inMemory) => {
    const random = new Random(7);
    const refuter = new Refuter();
    let rulings = 0;
    for (let round = 0; round < 40 * SOAK; round++) {
      const symbols = randomSymbols(random, 4, inMemory);
      const choices = allValues(symbols.map(({ term }) => term));
      const tests = randomExpressions(random, symbols, 16).filter(({ term }) => term.width === 1 && !term.isConstant);
      for (const [index, condition] of tests.entries()) {
        const given = tests.slice(Math.max(0, index - 3), index);
        const constraints = given.map(({ term }) => term);
        const ruling = refuter.rule(condition.term, constraints);
        const reasons = given.filter(({ term }) => ruling?.reasons.includes(term) ?? true);
        const possible = choices.filter((values) => reasons.every((each) => each.compute(values)));
        const outcomes = new Set(possible.map((values) => condition.compute(values) === 1n));
        const hasProducts = subterms([condition.term, ...constraints]).some(({ operator }) =>
          /multiply|divide/.test(operator),
        );
        if (ruling) expect(outcomes.has(!ruling.holds)).toBe(false);
        // With nothing left out, no ruling is missed.
        else if (!inMemory && !hasProducts) expect(outcomes.size).not.toBe(1);
        rulings += Number(ruling !== undefined);
      }
    }
    expect(rulings).toBeGreaterThan(20);
  },
  0,
);

it('diagrams and the solver give wide terms their values', async () => {
  const random = new Random(3);
  const refuter = new Refuter();
  for (let round = 0; round < 8 * SOAK; round++) {
    const symbols = randomSymbols(random, random.pick([8, 32, 64]));
    const terms = symbols.map(({ term }) => term);
    const values = randomValues(terms, random);
    const given = [...values].map(([term, value]) => equal(term, constant(value, term.width)));
    const claims = randomExpressions(random, symbols, 25).map(({ term, compute }) =>
      equal(term, constant(compute(values), term.width)),
    );
    for (const claim of claims.slice(0, 6)) expect(refuter.rule(claim, given)?.holds).not.toBe(false);
    expect((await solver.check([...given, not(allOf(claims))], limits)).answer).toBe('impossible');
    expect((await solver.check([...given, allOf(claims)], limits)).answer).toBe('possible');
  }
}, 0);

it("the solver's values meet the constraints and the facts", async () => {
  const [x, y, z] = randomSymbols(new Random(1), 32).map(({ term }) => term);
  const model = await solver.solve([equal(add(x, y), constant(0x9234_5678, 32))], [z], limits);
  expect(BigInt.asUintN(32, model.get(x) + model.get(y))).toBe(0x9234_5678n);
  expect([x, y, z].map((each) => meetsFacts(each, new Map(model)))).toEqual([true, true, true]);
});

it('the solver is asked only about related constraints, and once for each shape', async () => {
  const squareIs = (name: string, value: number) => {
    const root = symbol({ name, width: 16 });
    return equal(multiply(root, root), constant(value, 16));
  };
  const first = await solver.check([squareIs('a', 9), squareIs('b', 2)], limits);
  expect([first.answer, first.reasons.length]).toEqual(['impossible', 1]);
  const { queries } = solver;
  expect((await solver.check([squareIs('c', 4), squareIs('d', 2)], limits)).answer).toBe('impossible');
  expect(solver.queries).toBe(queries);
});

it('the solver does not know once time has run out', async () => {
  const root = symbol({ name: 'late', width: 24 });
  const late = { ...limits, deadline: Date.now() };
  expect((await solver.check([equal(multiply(root, root), constant(2, 24))], late)).answer).toBe('unknown');
});
