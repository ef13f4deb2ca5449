import {
  bigScalarAt,
  bytesOf,
  type Case,
  type Content,
  FILLER,
  marksOf,
  patternOf,
  repeatedByte,
  scalarAt,
  setMarks,
  setScalar,
  unitsToBytes,
} from '../contracts/case.ts';
import { homeOf, isFree, usualAddress } from '../harness/addresses.ts';
import type { Harness } from '../harness/harness.ts';
import type { Outcome } from '../harness/kinds.ts';
import type { Callee } from '../harness/subject.ts';
import {
  aligned,
  apart,
  calmSide,
  changed,
  homeward,
  shifted,
  spellOut,
  unitsOf,
  withJunk,
  withModestLimits,
  withPlainChars,
  withValues,
} from './variations.ts';

const LETTERS = Array.from({ length: 26 }, (_, index) => 0x61 + index);
const isLetter = (value: number): boolean => LETTERS.includes(value);
/** Buffers of up to this many units are simplified unit by unit. */
const SMALL = 80;
const MOST_ATTEMPTS = 6000;
/** For each pass, in instructions and bytes. Unicorn runs far fewer in the same time. */
const MOST_WORK = { builtin: 4e8, unicorn: 4e6 };

/** Gives candidates, each simpler in one way. It starts again from the first that still fails. */
type Pass = (callee: Callee, call: Case) => Iterable<Case>;

function cutBuffer(content: Content, unit: number, start: number, count: number, keepsEnd: boolean): void {
  const [from, to] = [start * unit, Math.min((start + count) * unit, content.size)];
  if (from >= to) return;
  if (content.size <= 4 * SMALL * unit) {
    const bytes = bytesOf(content, unit);
    spellOut(content, unit, Uint8Array.from([...bytes.subarray(0, from), ...bytes.subarray(to)]));
  }
  const kept = marksOf(content).filter(([offset]) => offset < from || offset >= to);
  setMarks(
    content,
    kept.map(([offset, value]) => [offset < from ? offset : offset - (to - from), value]),
  );
  content.size -= to - from;
  if (keepsEnd && content.address !== 0) content.address += to - from;
}

/** Takes the same stretch out of some buffers, and out of the sizes that count them. */
function cut(
  { roles, unit }: Callee,
  call: Case,
  which: number[],
  start: number,
  count: number,
  keepsEnd: number,
): Case {
  return changed(call, (copy) => {
    for (const index of which) cutBuffer(copy.buffers[index], unit, start, count, Boolean(keepsEnd & (1 << index)));
    for (const index of new Set(
      which.length > 1 || call.buffers.length === 1 ? which.map((each) => roles.buffers[each].count) : [],
    )) {
      const value = index < 0 ? 0 : scalarAt(call, index);
      if (value > start && value < 2 ** 25) setScalar(copy, index, BigInt(Math.max(start, value - count)));
    }
  });
}

const shorter: Pass = function* (callee, call) {
  const all = [...call.buffers.keys()];
  const groups =
    all.length > 1
      ? [all.filter((index) => !callee.roles.buffers[index].isSet), ...all.map((index) => [index])]
      : [all];
  for (const which of groups) {
    const longest = Math.max(0, ...which.map((index) => call.buffers[index].size)) / callee.unit;
    const anchorings = which.length > 1 ? [0, -1, 1, 2] : [0, -1];
    for (let count = 2 ** Math.floor(Math.log2(longest)); count >= 1; count /= 2) {
      for (const start of new Set([longest - count, longest - count - 1, 0, Math.floor((longest - count) / 2)])) {
        for (const keepsEnd of start < 0 ? [] : anchorings) yield cut(callee, call, which, start, count, keepsEnd);
      }
    }
  }
};

const smallerScalars: Pass = function* (callee, call) {
  yield withPlainChars(callee, call);
  yield withModestLimits(callee, call);
  for (const [index, { type }] of callee.roles.scalars.entries()) {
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

const plainerData: Pass = function* (callee, call) {
  const { unit, roles } = callee;
  const inputs = [...call.buffers.keys()].filter((index) => roles.buffers[index].type !== 'output');
  const isSmall = inputs.every((index) => call.buffers[index].size <= SMALL * unit);
  const edit = (which: number[], change: (content: Content) => void) =>
    changed(call, ({ buffers }) => which.forEach((index) => void change(buffers[index])));
  const values = inputs.flatMap((index) =>
    unitsOf(isSmall ? bytesOf(call.buffers[index], unit) : call.buffers[index].pattern.bytes, unit),
  );
  if (!isSmall && !values.every(isLetter)) {
    for (const units of [LETTERS, values.slice(0, 1)])
      yield edit(inputs, (content) =>
        Object.assign(content, { pattern: patternOf(unitsToBytes(units, unit)), phase: 0 }),
      );
  }
  const chars = roles.scalars.flatMap(({ type }, index) =>
    type === 'char' ? scalarAt(call, index) % 2 ** (8 * unit) : [],
  );
  const marked = inputs.flatMap((index) => marksOf(call.buffers[index]).map(([, value]) => value));
  const used = [...new Set([...chars, ...marked, ...values])];
  const free = LETTERS.find((letter) => !used.includes(letter));
  for (const value of free ? used.slice(0, SMALL) : []) {
    if (value !== 0 && !isLetter(value))
      yield withValues(callee, call, (each) => (each === value ? (free as number) : each));
  }
  for (let at = 0; isSmall && at < SMALL; at++) {
    for (const which of inputs.length > 1 ? [inputs, ...inputs.map((index) => [index])] : [inputs]) {
      yield edit(which, (content) => {
        const units = unitsOf(bytesOf(content, unit), unit);
        if (at < units.length && units[at] !== 0 && !isLetter(units[at]))
          spellOut(content, unit, unitsToBytes(units.with(at, LETTERS[at % 26]), unit));
      });
    }
  }
};

const PASSES = [calmer, shorter, smallerScalars, plainerPlaces, plainerData];

const keyOf = (call: Case): string =>
  JSON.stringify([
    call.junk,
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
