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
const PLAINNESS = [...LETTERS, ...codesOf('ABCDEFGHIJKLMNOPQRSTUVWXYZ'), 0, 0x01, 0x80, 0xff];
/** The values that are tried in place of another, besides a letter that the case lacks. */
const USUAL = [...codesOf('abcAB'), 0x01, 0x80, 0xff];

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
    for (const [index, { type, integer }] of roles.scalars.entries()) {
      const value = copy.scalars[2 * index];
      // An integer as wide as a unit may be one that is looked for.
      if (type === 'char' || integer?.bits === 8 * unit)
        copy.scalars[2 * index] = (value & ~unitMask(unit)) | map((value & unitMask(unit)) >>> 0);
    }
  });

/** Each of several buffers together, and then each alone. */
const groupsOf = (all: number[]): number[][] => [...(all.length > 1 ? [all] : []), ...all.map((index) => [index])];

class Plainer {
  private readonly strategy: Strategy;
  private readonly call: Case;
  private readonly unit: number;
  private readonly inputs: number[];
  private readonly small: number[];
  /** For each buffer: all of its units if it is small, and else those of its background. */
  private readonly units: number[][];

  constructor(strategy: Strategy, call: Case, unit: number) {
    this.strategy = strategy;
    this.call = call;
    this.unit = unit;
    this.inputs = [...call.buffers.keys()].filter((index) => strategy.roles.buffers[index].type !== 'output');
    this.small = this.inputs.filter((index) => call.buffers[index].size <= SMALL * unit);
    this.units = call.buffers.map((content, index) =>
      unitsOf(this.small.includes(index) ? bytesOf(content, unit) : content.pattern.bytes, unit),
    );
  }

  /** For the large buffers: the plainest background, or at least a shorter one. */
  *backgrounds(): Iterable<Case> {
    const { strategy, units, unit } = this;
    for (const group of groupsOf(this.inputs.filter((index) => !this.small.includes(index) && !this.isPlain(index)))) {
      const shorter = [LETTERS, units[group[0]].slice(0, 1)].filter(({ length }) => length < units[group[0]].length);
      for (const values of [strategy.plainest, ...shorter]) {
        const background = { pattern: patternOf(unitsToBytes(values, unit)), phase: 0 };
        yield this.edited(group, (content) => Object.assign(content, background));
      }
    }
  }

  /** For the small ones: the plainest units in a stretch, from the whole buffer down to a single unit. */
  *stretches(): Iterable<Case> {
    const { units, unit } = this;
    const longest = Math.max(0, ...this.small.map((index) => units[index].length));
    for (let count = 2 ** Math.ceil(Math.log2(longest)); count >= 1; count /= 2) {
      for (let start = 0; start < longest; start += count) {
        for (const group of groupsOf(this.small.filter((index) => !this.isPlain(index, start, count)))) {
          yield this.edited(group, (content, index) => {
            const plain = units[index].map((value, at) =>
              at >= start && at < start + count ? this.plainAt(index, at) : value,
            );
            spellOut(content, unit, unitsToBytes(plain, unit));
          });
        }
      }
    }
  }

  /** What is left must be unlike the plainest. Each such value becomes a plainer one, wherever it stands. */
  *values(): Iterable<Case> {
    const { call, unit, inputs, units } = this;
    const { roles } = this.strategy;
    const chars = roles.scalars.flatMap(({ type }, index) =>
      type === 'char' ? (call.scalars[2 * index] & unitMask(unit)) >>> 0 : [],
    );
    const marked = inputs.flatMap((index) => marksOf(call.buffers[index]).map(([, value]) => value));
    const used = new Set([...chars, ...marked, ...inputs.flatMap((index) => units[index])]);
    const settled = inputs.flatMap((index) => units[index].filter((value, at) => value === this.plainAt(index, at)));
    const fresh = LETTERS.filter((letter) => !used.has(letter)).slice(0, 1);
    for (const value of [...used].filter((each) => !settled.includes(each)).slice(0, SMALL)) {
      for (const other of [...fresh, ...USUAL].filter((each) => rankOf(each) < rankOf(value)))
        yield withValues({ roles, unit }, call, (each) => (each === value ? other : each));
    }
  }

  /** A terminator stays, and the room after it is filler. */
  private plainAt(index: number, at: number): number {
    const { roles, plainest } = this.strategy;
    const end = roles.buffers[index].appends ? this.units[index].indexOf(0) : -1;
    if (end >= 0 && at > end) return repeatedByte(FILLER, this.unit);
    return this.units[index][at] === 0 && roles.buffers[index].type === 'string' ? 0 : plainest[at % plainest.length];
  }

  private isPlain(index: number, start = 0, count = this.units[index].length): boolean {
    return this.units[index]
      .slice(start, start + count)
      .every((value, at) => value === this.plainAt(index, start + at));
  }

  private edited(group: number[], change: (content: Content, index: number) => void): Case {
    return changed(this.call, ({ buffers }) => {
      for (const index of group) change(buffers[index], index);
    });
  }
}

/** Each candidate is plainer in one way. */
export function* plainerData(strategy: Strategy, call: Case, unit: number): Iterable<Case> {
  const plainer = new Plainer(strategy, call, unit);
  yield* plainer.backgrounds();
  yield* plainer.stretches();
  yield* plainer.values();
}
