/** Cases with plainer data. */
import {
  bytesOf,
  type Case,
  type Content,
  changed,
  FILLER,
  marksOf,
  patternOf,
  repeatedByte,
  setMarks,
  spellOut,
  unitMask,
  unitsOf,
  unitsToBytes,
} from '../case.ts';
import type { Signature } from '../roles.ts';
import type { Strategy } from './strategy.ts';
import { codesOf } from './text.ts';

/** Buffers of up to this many units are simplified unit by unit. */
const SMALL = 80;
const LETTERS = codesOf('abcdefghijklmnopqrstuvwxyz');
/** From the plainest value to the least plain. Any that is not listed comes after these. */
const PLAINNESS = [...LETTERS, ...codesOf('ABCDEFGHIJKLMNOPQRSTUVWXYZ'), 0x01, 0x80, 0xff];

const rankOf = (value: number): number => (PLAINNESS.includes(value) ? PLAINNESS.indexOf(value) : PLAINNESS.length);

/** Changes values in the inputs, around them, and in any `char` alike. */
export const withValues = (
  { roles, unit }: Pick<Signature, 'roles' | 'unit'>,
  call: Case,
  map: (value: number) => number,
): Case =>
  changed(call, (copy) => {
    for (const [index, content] of copy.buffers.entries()) {
      if (roles.buffers[index].type === 'output') continue;
      content.pattern = patternOf(unitsToBytes(unitsOf(content.pattern.bytes, unit).map(map), unit));
      setMarks(
        content,
        marksOf(content).map(([offset, value]) => [offset, map(value)]),
      );
      [content.before, content.after] = [content.before, content.after].map((value) =>
        value === repeatedByte(FILLER, unit) ? value : map(value >>> 0),
      );
    }
    for (const [index, { type }] of roles.scalars.entries()) {
      const value = copy.scalars[2 * index];
      if (type === 'char') copy.scalars[2 * index] = (value & ~unitMask(unit)) | map((value & unitMask(unit)) >>> 0);
    }
  });

/** Each candidate is plainer in one way, so that taking one after another comes to an end. Zeros stay. */
export function* plainerData({ roles, plainest }: Strategy, call: Case, unit: number): Iterable<Case> {
  const inputs = [...call.buffers.keys()].filter((index) => roles.buffers[index].type !== 'output');
  const isSmall = (index: number): boolean => call.buffers[index].size <= SMALL * unit;
  const groupsOf = (all: number[]): number[][] => (all.length > 1 ? [all, ...all.map((index) => [index])] : [all]);
  const edit = (group: number[], change: (content: Content) => void): Case =>
    changed(call, ({ buffers }) => group.forEach((index) => void change(buffers[index])));
  const unitsIn = (index: number): number[] =>
    unitsOf(isSmall(index) ? bytesOf(call.buffers[index], unit) : call.buffers[index].pattern.bytes, unit);
  const isWanted = (value: number, at: number): boolean => value === 0 || value === plainest[at % plainest.length];

  for (const group of groupsOf(inputs.filter((index) => !isSmall(index) && !unitsIn(index).every(isWanted)))) {
    const choices = [plainest, LETTERS, unitsIn(group[0] ?? 0).slice(0, 1)];
    for (const units of choices.filter(
      (each) => each === plainest || group.every((index) => unitsIn(index).length > each.length),
    ))
      yield edit(group, (content) =>
        Object.assign(content, { pattern: patternOf(unitsToBytes(units, unit)), phase: 0 }),
      );
  }

  // Stretches of the small buffers, from all of them down to single units.
  const small = inputs.filter(isSmall);
  const longest = Math.max(0, ...small.map((index) => call.buffers[index].size / unit));
  for (let count = 2 ** Math.ceil(Math.log2(longest)); count >= 1; count /= 2) {
    for (let start = 0; start < longest; start += count) {
      const plain = (value: number, at: number): number =>
        value !== 0 && at >= start && at < start + count ? plainest[at % plainest.length] : value;
      for (const group of groupsOf(small)) {
        if (group.every((index) => unitsIn(index).every((value, at) => plain(value, at) === value))) continue;
        yield edit(group, (content) =>
          spellOut(content, unit, unitsToBytes(unitsOf(bytesOf(content, unit), unit).map(plain), unit)),
        );
      }
    }
  }

  // What is left must be unlike its neighbours. Each such value becomes a plainer one, wherever it stands.
  const chars = roles.scalars.flatMap(({ type }, index) =>
    type === 'char' ? (call.scalars[2 * index] & unitMask(unit)) >>> 0 : [],
  );
  const marked = inputs.flatMap((index) => marksOf(call.buffers[index]).map(([, value]) => value));
  const settled = new Set(inputs.flatMap((index) => unitsIn(index).filter(isWanted)));
  const used = new Set([...chars, ...marked, ...inputs.flatMap(unitsIn)]);
  const unused = PLAINNESS.filter((value) => !used.has(value));
  const plainer = [...new Set([...LETTERS.slice(0, 3), unused[0], ...codesOf('AB'), 0x01, 0x80, 0xff])];
  for (const value of [...used].filter((each) => each !== 0 && !settled.has(each)).slice(0, SMALL)) {
    for (const other of plainer.filter((each) => rankOf(each) < rankOf(value)))
      yield withValues({ roles, unit }, call, (each) => (each === value ? other : each));
  }
}
