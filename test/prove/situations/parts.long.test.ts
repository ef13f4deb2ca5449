/**
 * By exhaustion at small lengths: every valid call is in a situation, each situation has a call, and it asks of that
 * call what the reference does.
 */
import { expect, it } from 'vitest';
import { type Case, contentOf, setScalar, unitIn, unitsToBytes } from '../../../src/contracts/case.ts';
import { CONTRACTS } from '../../../src/contracts/known.ts';
import { evaluate, symbolsIn } from '../../../src/engines/symbolic/terms/evaluate.ts';
import { constant, type Term } from '../../../src/engines/symbolic/terms/term.ts';
import { resultMatches } from '../../../src/harness/caller/convention.ts';
import { usualAddress } from '../../../src/harness/memory/addresses.ts';
import { heapFor, Layout } from '../../../src/harness/memory/layout.ts';
import { Expectation } from '../../../src/harness/reference/expectation.ts';
import { calleeOf } from '../../../src/harness/subject.ts';
import { range, type Situation } from '../../../src/prove/scene/situation.ts';
import { Parts } from '../../../src/prove/situations/parts.ts';
import { ABIS } from '../../../src/x86/conventions.ts';
import { meetsFacts, type Values } from '../support/expressions.ts';

const LONGEST = 3;

const product = (lists) =>
  lists.reduce((all, list) => all.flatMap((start) => list.map((each) => [...start, each])), [[]]);

/** With two inputs, or an output that may overlap, there are fewer contents, so that the product stays small. */
function* everyCase({ roles, unit, abi, contract }): Generator<{ call: Case; scalars: bigint[] }> {
  const letters = [0, 0x41, 2 ** (8 * unit) - 1, ...(contract.ignoresCase ? [0x61] : [])];
  const texts = range(0, LONGEST + 1).flatMap((length) => product(range(0, length).map(() => letters)));
  const terminated = texts.flatMap((text) => (text.length < LONGEST ? [text] : [text, [...text, 0], [...text, 0x41]]));
  const choices = roles.buffers.map(({ type, fixedCount }, index: number) => {
    const usual = [usualAddress(index, abi.bits)];
    const near = range(-LONGEST - 1, LONGEST + 2).map((shift) => usualAddress(0, abi.bits) + unit * shift);
    const distinct = [range(1, Math.max(fixedCount, LONGEST + 1) + 1).map((value) => value & 0xff)];
    const contents = type === 'output' ? [[]] : contract.overlap || fixedCount > 0 ? distinct : terminated;
    return [[0, []], ...product([index > 0 && contract.overlap ? [...usual, ...near] : usual, contents])];
  });
  const huge = [1n << BigInt(abi.bits - 1), (1n << BigInt(abi.bits)) - 1n];
  const values = roles.scalars.map(({ type }) =>
    type === 'char'
      ? letters.map(BigInt)
      : [...range(0, 2 * LONGEST + 2).map(BigInt), ...(type === 'size' ? huge : [])],
  );
  for (const chosen of product(choices)) {
    for (const scalars of product(values)) {
      const buffers = chosen.map(([address, units]) => ({
        ...contentOf(unitsToBytes(units, unit), units.length * unit, unit),
        address,
      }));
      const call = { buffers, scalars: [], junk: 0 };
      for (const [index, value] of scalars.entries()) setScalar(call, index, value);
      yield { call, scalars };
    }
  }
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
  const mayReadLess = isBroader || isRefusal;
  const isThisCall =
    buffers.every(
      ({ units }, index) =>
        units.length === call.units[index].length || (mayReadLess && units.length < call.units[index].length),
    ) &&
    scalars.every((term, index) => fits(term, call.scalars[index])) &&
    buffers.every(({ units, relativeTo }, index) =>
      units.every((term, at) => fits(term, call.units[index][at], relativeTo)),
    ) &&
    (isRefusal || overlap === call.overlap) &&
    [...values.keys()].every((each) => meetsFacts(each, values)) &&
    (assumptions?.(call.addresses) ?? []).every((each) => evaluate(each, values) === 1n);
  return isThisCall ? values : undefined;
}

/** What the harness makes of a valid call. */
function describeCall(
  { unit, abi, contract },
  { regions, block }: Layout,
  { bytes },
  result: number,
  scalars: bigint[],
) {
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
    addresses: [...regions, ...(block ? [block] : [])].map(({ address }) => constant(address, abi.bits)),
    block: block && unitsAt(block.expected, block.writableSize),
    overlap: overlaps ? distance / unit : undefined,
    units: regions.map(({ offset, extent }) => unitsAt(offset, extent)),
    writes: regions.map(({ expected, writableStart, writableSize }) =>
      unitsAt(expected, writableSize).flatMap((value, at) => (at * unit < writableStart ? [] : [[at, value]])),
    ),
  };
}

function expectSameOutcome(callee, { buffers, block, result }: Situation, values: Values, call) {
  const writes = buffers.map(
    ({ writes }) => writes?.units.map((term, at) => [writes.start + at, evaluate(term, values)]) ?? [],
  );
  expect(writes).toEqual(call.writes);
  expect(block?.map((term) => evaluate(term, values))).toEqual(call.block);
  expect(result === undefined).toBe(callee.returns === 'void');
  if (!result) return;
  const value = evaluate(result(call.addresses), values);
  const number = Number(callee.returns === 'sign' ? BigInt.asIntN(32, value) : value);
  expect(resultMatches(callee.returns, number, call.result)).toBe(true);
}

const callees = [...CONTRACTS.values()].flatMap(({ name, wide }, index) =>
  (wide ? ['sysv64', 'win64'] : [index % 3 ? 'sysv64' : 'cdecl']).map((abi) => ({ name, abi })),
);

function situationsOf(callee, contents, longest) {
  const parts = new Parts(callee, contents);
  return range(0, longest + 1).flatMap((length) =>
    [...parts.of(length)].flatMap(({ situations, broader }) =>
      [...situations()].map((situation) => ({ situation, broader: broader?.situation(), length, isMet: false })),
    ),
  );
}

it.each(callees)(
  'the situations of $name ($abi) are the valid calls, and agree with the reference',
  ({ name, abi }) => {
    const callee = calleeOf(CONTRACTS.get(name), ABIS[abi]);
    const longest = callee.roles.buffers.some(({ writable }) => writable) ? 2 * LONGEST + 1 : LONGEST + 1;
    const lists = ['split', 'whatever'].map((contents) => situationsOf(callee, contents, longest));
    const heap = heapFor(callee);
    const layout = new Layout(callee, heap);
    const expectation = new Expectation(callee, layout);
    const seen = new Set();
    for (const { call: drawn, scalars } of everyCase(callee)) {
      if (!expectation.form(drawn)) continue;
      const call = describeCall(callee, layout, heap, expectation.result, scalars);
      const words = `${scalars}: ${call.units.join(' / ')} at ${call.addresses.map(({ value }) => value)}`;
      if (seen.size === seen.add(words).size) continue;
      for (const list of lists) {
        const holding = list.filter(({ situation }) => valuesFor(situation, call));
        expect(holding.length, words).toBe(1);
        const [{ situation, broader, length }] = holding;
        holding[0].isMet = true;
        expect(length).toBeLessThanOrEqual(Math.max(...call.units.map(({ length }) => length)));
        expectSameOutcome(callee, situation, valuesFor(situation, call), call);
        if (broader) expectSameOutcome(callee, broader, valuesFor(broader, call, true), call);
      }
    }
    heap.release();
    const unmet = lists.flat().filter(({ length, isMet }) => length <= LONGEST && !isMet);
    expect(unmet.map(({ length }) => length)).toEqual([]);
  },
  0,
);
