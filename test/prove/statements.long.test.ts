/** A statement is right if every valid call is in one of its situations, and that situation asks what the reference does. */
import { expect, it } from 'vitest';
import { type Case, contentOf, setScalar, unitIn, unitsToBytes } from '../../src/contracts/case.ts';
import { CONTRACTS } from '../../src/contracts/known.ts';
import { evaluate, symbolsIn } from '../../src/engines/symbolic/terms/evaluate.ts';
import { constant, type Term } from '../../src/engines/symbolic/terms/term.ts';
import { resultMatches } from '../../src/harness/caller/convention.ts';
import { usualAddress } from '../../src/harness/memory/addresses.ts';
import { heapFor, Layout } from '../../src/harness/memory/layout.ts';
import { Expectation } from '../../src/harness/reference/expectation.ts';
import { calleeOf } from '../../src/harness/subject.ts';
import { Inputs, range, type Situation } from '../../src/prove/scene/situation.ts';
import { STATEMENTS } from '../../src/prove/statements/known.ts';
import { Random } from '../../src/random.ts';
import { ABIS } from '../../src/x86/conventions.ts';
import { SOAK } from '../engines/support/random.ts';
import { meetsFacts, type Values } from './support/expressions.ts';

const LONGEST = 3;
const CALLS = 150 * SOAK;

function randomCase({ roles, unit, abi, contract }, random: Random): { call: Case; scalars: bigint[] } {
  const alphabet = range(0, 3).map(() => random.pick([0, 0x41, 0x61, 0x5a, 0x7b, 0x5b, 2 ** (8 * unit) - 1]));
  const text = range(0, 256).map(() => random.pick(alphabet));
  const buffers = roles.buffers.map(({ fixedCount }, index: number) => {
    const length = Math.max(fixedCount, random.below(LONGEST + 2));
    const units = text.slice(0, length).map((value) => (random.oneIn(4) ? random.pick([0, value ^ 0x20]) : value));
    const content = contentOf(unitsToBytes(units, unit), length * unit, unit);
    const isNear = index > 0 && contract.overlap && random.oneIn(2);
    content.address = isNear ? usualAddress(0, abi.bits) + unit * (random.below(7) - 3) : usualAddress(index, abi.bits);
    return random.oneIn(12) ? { ...content, address: 0, size: 0 } : content;
  });
  const scalars = roles.scalars.map(({ type }) => {
    if (type === 'char') return BigInt(random.pick(alphabet));
    return type === 'size' && random.oneIn(6) ? (1n << BigInt(abi.bits)) - 1n : BigInt(random.below(2 * LONGEST));
  });
  const call = { buffers, scalars: [], junk: 0 };
  for (const [index, value] of scalars.entries()) setScalar(call, index, value);
  return { call, scalars };
}

/** The values that make the situation this call, if there are any. A broader one need only start as the call does. */
function valuesFor(situation: Situation, call, isBroader = false): Values | undefined {
  const { buffers, scalars, overlap, assumptions } = situation;
  const values: Values = new Map();
  // A call that the function refuses needs none of its source, wherever that lies.
  const isRefusal = call.isRefused && buffers[1].units.length === 0;
  const fits = (term: Term, value: bigint, relativeTo?: Term): boolean => {
    for (const each of symbolsIn([term]))
      if (!values.has(each)) values.set(each, relativeTo ? value ^ evaluate(relativeTo, values) : value);
    return evaluate(term, values) === value;
  };
  const isThisCall =
    scalars.every((term, index) => fits(term, call.scalars[index])) &&
    buffers.every(({ units, relativeTo }, index) => {
      const given = call.units[index];
      const mayReadLess = isBroader || isRefusal;
      if (mayReadLess ? units.length > given.length : units.length !== given.length) return false;
      return units.every((term, at) => fits(term, given[at], relativeTo));
    }) &&
    (isRefusal || overlap === call.overlap) &&
    [...values.keys()].every((each) => meetsFacts(each, values)) &&
    (assumptions?.(call.addresses) ?? []).every((each) => evaluate(each, values) === 1n);
  return isThisCall ? values : undefined;
}

/** What the harness makes of a valid call. */
function describeCall({ unit, abi, contract }, { regions }: Layout, { bytes }, result: number, scalars: bigint[]) {
  const unitsAt = (offset: number, size: number) =>
    range(0, size / unit).map((at) => BigInt(unitIn(bytes, offset + at * unit, unit)));
  const target = regions.find(({ role }) => role.writable);
  const source = regions.find((each) => each !== target);
  const distance = target && source ? target.address - source.address : Number.NaN;
  const overlaps =
    distance < source?.extent && -distance < target.writableSize && source.extent > 0 && target.writableSize > 0;
  return {
    scalars,
    result,
    isRefused: contract.validates && result !== 0,
    addresses: regions.map(({ address }) => constant(address, abi.bits)),
    overlap: overlaps ? distance / unit : undefined,
    units: regions.map(({ offset, extent }) => unitsAt(offset, extent)),
    writes: regions.map(({ expected, writableStart, writableSize }) =>
      unitsAt(expected, writableSize).flatMap((value, at) => (at * unit < writableStart ? [] : [[at, value]])),
    ),
  };
}

function expectSameOutcome(callee, { buffers, result }: Situation, values: Values, call) {
  const writes = buffers.map(
    ({ writes }) => writes?.units.map((term, at) => [writes.start + at, evaluate(term, values)]) ?? [],
  );
  expect(writes).toEqual(call.writes);
  expect(result === undefined).toBe(callee.returns === 'void');
  if (!result) return;
  const value = evaluate(result(call.addresses), values);
  const number = Number(callee.returns === 'sign' ? BigInt.asIntN(32, value) : value);
  expect(resultMatches(callee.returns, number, call.result)).toBe(true);
}

const callees = Object.keys(STATEMENTS).flatMap((name, index) => {
  const contract = CONTRACTS.get(name);
  return (contract.wide ? ['sysv64', 'win64'] : [index % 3 ? 'sysv64' : 'cdecl']).map((abi) => ({ name, abi }));
});

it('every standard function has a statement, but those that allocate', () => {
  expect([...CONTRACTS.keys()].filter((name) => !STATEMENTS[name])).toEqual(['strdup', 'strndup']);
});

it.each(callees)(
  'every valid call of $name ($abi) is in a situation that agrees with the reference',
  ({ name, abi }) => {
    const callee = calleeOf(CONTRACTS.get(name), ABIS[abi]);
    const inputs = new Inputs(callee.unit, callee.abi.bits);
    const { parts, unsplit } = STATEMENTS[name];
    const situationsOf = (list: typeof parts) =>
      range(0, 2 * LONGEST).flatMap((length) =>
        [...list(length, inputs)].flatMap((part) =>
          [...part.situations()].map((situation) => ({ situation, part, length })),
        ),
      );
    const [split, whole] = [parts, unsplit].map((list) => list && situationsOf(list));
    const heap = heapFor(callee);
    const layout = new Layout(callee, heap);
    const expectation = new Expectation(callee, layout);
    const random = new Random(name.length);
    for (let valid = 0; valid < CALLS; ) {
      const { call: drawn, scalars } = randomCase(callee, random);
      if (!expectation.form(drawn)) continue;
      valid++;
      const call = describeCall(callee, layout, heap, expectation.result, scalars);
      const holding = split.filter(({ situation }) => valuesFor(situation, call));
      expect(holding.length, `${scalars} ${call.units.join(' / ')}`).toBeGreaterThan(0);
      expect(Math.min(...holding.map(({ length }) => length))).toBeLessThanOrEqual(
        Math.max(...call.units.map(({ length }) => length)),
      );
      for (const { situation, part } of holding) {
        expectSameOutcome(callee, situation, valuesFor(situation, call), call);
        if (part.broader) expectSameOutcome(callee, part.broader(), valuesFor(part.broader(), call, true), call);
      }
      if (whole) expect(whole.some(({ situation }) => valuesFor(situation, call))).toBe(true);
    }
    heap.release();
  },
  0,
);
