import {
  bigScalarAt,
  type Case,
  type Content,
  changed,
  copyCase,
  FILLER,
  integerAt,
  marksOf,
  repeatedByte,
  setMarks,
  setScalar,
  spellOut,
} from '../contracts/case.ts';
import { strategyOf } from '../contracts/strategies/choose.ts';
import { plainerData } from '../contracts/strategies/plainer.ts';
import type { Harness } from '../harness/harness.ts';
import type { Outcome } from '../harness/kinds.ts';
import { homeOf, isFree, usualAddress } from '../harness/memory/addresses.ts';
import type { Callee } from '../harness/subject.ts';
import {
  aligned,
  apart,
  calmSide,
  homeward,
  shifted,
  withJunk,
  withModestLimits,
  withPlainChars,
} from './variations.ts';

const MOST_ATTEMPTS = 6000;
/** For each pass, in instructions and bytes. Unicorn runs far fewer in the same time. */
const MOST_WORK = { builtin: 4e8, unicorn: 4e6 };

/** Gives candidates, each simpler in one way. It starts again from the first that still fails. */
type Pass = (callee: Callee, call: Case) => Iterable<Case>;

const shorter: Pass = (callee, call) => strategyOf(callee).shrink(call, callee.unit);

const plainer: Pass = (callee, call) => plainerData(strategyOf(callee), call, callee.unit);

/** Each is nearer to zero. */
function plainerIntegers(value: bigint): bigint[] {
  const size = value < 0n ? -value : value;
  const highestBit = 1n << BigInt(size.toString(2).length - 1);
  const nearer = [0n, 1n, ...(size > 255n ? [highestBit, size / 2n] : [])].filter((each) => each < size);
  return value < 0n ? nearer.flatMap((each) => [each, -each]) : nearer;
}

const smallerScalars: Pass = function* (callee, call) {
  yield withPlainChars(callee, call);
  yield withModestLimits(callee, call);
  for (const [index, { type, integer }] of callee.roles.scalars.entries()) {
    if (integer) {
      for (const other of plainerIntegers(integerAt(call, index, integer)))
        yield changed(call, (copy) => setScalar(copy, index, other));
      continue;
    }
    const value = bigScalarAt(call, index);
    const largest = (1n << BigInt(callee.abi.bits)) - 1n;
    const enough = BigInt(Math.max(...call.buffers.map((each) => each.size)) / callee.unit);
    const smaller =
      value > 2n ** 25n
        ? [largest, 1n << BigInt(value.toString(2).length - 1)]
        : [0n, enough, value / 2n, value - 1n].filter((each) => each >= 0n && each < value);
    for (const other of type === 'char' || value === largest ? [] : smaller)
      yield changed(call, (copy) => setScalar(copy, index, other));
  }
};

const calmer: Pass = function* ({ unit, roles }, call) {
  yield withJunk(call, 0);
  for (const name of Object.keys(call.start ?? {})) {
    const { [name]: _, ...start } = call.start ?? {};
    yield { ...copyCase(call), start };
  }
  for (const [index, content] of call.buffers.entries()) {
    const edit = (change: (content: Content) => void) => changed(call, ({ buffers }) => change(buffers[index]));
    for (const side of ['before', 'after'] as const) {
      for (const value of [repeatedByte(FILLER, unit), content[side]])
        yield edit((copy) => calmSide(copy, side, value));
    }
    for (let mark = 0; mark < content.marked / 2; mark++)
      yield edit((copy) => setMarks(copy, marksOf(copy).toSpliced(mark, 1)));
    if (roles.buffers[index].type === 'output') yield edit((copy) => spellOut(copy, unit, new Uint8Array(0)));
  }
};

/** From the plainest place to the least plain, stopping at the one that the buffer has. */
const plainerPlaces: Pass = function* (callee, call) {
  const { bits } = callee.abi;
  const isAtHome = call.buffers.every(({ address }, index) => Math.abs(address - homeOf(index, bits)) < 2 ** 25);
  yield aligned(callee, call);
  if (!isAtHome) yield apart(callee, call);
  for (const [index, { address, size }] of call.buffers.entries()) {
    const [home, usual] = [homeOf(index, bits), usualAddress(index, bits)];
    if (address === 0) {
      yield changed(call, ({ buffers }) => Object.assign(buffers[index], { address: home }));
      continue;
    }
    // Of two buffers that lie together, the later one leads.
    if (call.buffers.some((other, at) => at > index && Math.abs(other.address - address) < 2 ** 25)) continue;
    const places = [
      usual,
      home - size,
      home,
      ...[1, 8, 16, 32].map((step) => usual + step),
      usual + (address & 15),
      usual + (address & 63),
    ];
    const better = places.includes(address) ? places.slice(0, places.indexOf(address)) : places;
    for (const place of better) if (place % callee.unit === 0) yield shifted(call, index, place);
    if (Math.abs(address - home) >= 2 ** 25) yield homeward(callee, call, index);
  }
};

const PASSES = [calmer, shorter, smallerScalars, plainerPlaces, plainer];

const keyOf = (call: Case): string =>
  JSON.stringify([
    call.junk,
    Object.keys(call.start ?? {}),
    call.scalars,
    call.buffers.map((each) => [
      each.address,
      each.size,
      each.phase,
      each.before >>> 0,
      each.after >>> 0,
      marksOf(each),
      each.pattern.bytes.join(),
    ]),
  ]);

/** A case as small and plain as can be found that still has one of these outcome bits. */
export function shrink(harness: Harness, start: Case, bit: Outcome): Case {
  const { subject } = harness;
  const tried = new Set([keyOf(start)]);
  const work = new Map<Pass, number>();
  const stillFails = (pass: Pass, call: Case): boolean => {
    const key = keyOf(call);
    const done = work.get(pass) ?? 0;
    if (tried.has(key) || tried.size > MOST_ATTEMPTS || done > MOST_WORK[subject.engineName]) return false;
    tried.add(key);
    if (
      !call.buffers.every(
        ({ address, size }) => address === 0 || isFree({ start: address, end: address + size }, subject.abi.bits),
      )
    )
      return false;
    const outcome = harness.call(call);
    work.set(pass, done + harness.machine.instructions + call.buffers[0].size / 16);
    // The harness enlarges an output that is too small, which undoes the change.
    return (outcome & bit) !== 0 && keyOf(call) === key;
  };
  const improve = (pass: Pass, call: Case): Case | undefined => {
    for (const candidate of pass(subject, call)) if (stillFails(pass, candidate)) return candidate;
    return undefined;
  };

  let best = start;
  for (let previous: Case | undefined; previous !== best; ) {
    previous = best;
    for (const pass of PASSES) for (let next = improve(pass, best); next; next = improve(pass, best)) best = next;
  }
  return best;
}
