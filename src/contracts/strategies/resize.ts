/** Makes some of a case's buffers shorter or longer in step, along with the sizes that count them. */
import {
  bytesOf,
  type Case,
  type Content,
  changed,
  marksOf,
  scalarAt,
  setMarks,
  setScalar,
  spellOut,
  unitsOf,
} from '../case.ts';
import type { Roles } from '../roles.ts';

/** In a buffer of up to this many units, a cut takes the very bytes out. In a longer one, the background stays put. */
const SPELT_OUT = 320;
/** A count this far beyond the buffers is a limit, and stays as it is. */
export const FAR = 2 ** 24;

export function resizeBuffer(content: Content, unit: number, start: number, change: number): void {
  const from = start * unit;
  if (from < 0 || from >= content.size) return;
  const to = change > 0 ? from : Math.min(from - change * unit, content.size);
  const shift = change > 0 ? change * unit : from - to;
  if (change < 0 && content.size <= SPELT_OUT * unit) {
    const bytes = bytesOf(content, unit);
    spellOut(content, unit, Uint8Array.from([...bytes.subarray(0, from), ...bytes.subarray(to)]));
  }
  const kept = marksOf(content).filter(([offset]) => offset < from || offset >= to);
  setMarks(
    content,
    kept.map(([offset, value]) => [offset < from ? offset : offset + shift, value]),
  );
  content.size += shift;
}

/** Where the room starts in a string that is appended to. */
function roomStart(content: Content, unit: number): number {
  const spelt = unitsOf(bytesOf(content, unit, 0, Math.min(content.size, SPELT_OUT * unit)), unit).indexOf(0);
  const marked = marksOf(content).filter(([offset, value]) => value === 0 && offset >= 0);
  return 1 + (spelt >= 0 ? spelt : Math.min(...marked.map(([offset]) => offset / unit)));
}

/** Puts `change` units in at `start`, or takes them out if it is negative. */
export function resized(roles: Roles, unit: number, call: Case, group: number[], start: number, change: number): Case {
  return changed(call, (copy) => {
    for (const index of group) {
      const content = copy.buffers[index];
      const skipped = roles.buffers[index].appends && group.length > 1 ? roomStart(content, unit) : 0;
      resizeBuffer(content, unit, skipped + start, change);
    }
    const longest = Math.max(...call.buffers.map(({ size }) => size)) / unit;
    for (const scalar of roles.scalars.keys()) {
      const counted = [...roles.buffers.keys()].filter((index) => roles.buffers[index].count === scalar);
      const value = scalarAt(call, scalar);
      const follows = counted.length > 0 && counted.every((index) => group.includes(index));
      if (follows && value > start && value < longest + FAR)
        setScalar(copy, scalar, BigInt(Math.max(start, value + change)));
    }
  });
}

/** The shorter case with some of its buffers moved up, so that they end where they did. `moved` has a bit for each. */
export const endingAsBefore = (shorter: Case, call: Case, moved: number): Case =>
  changed(shorter, ({ buffers }) => {
    for (const [index, content] of buffers.entries()) {
      if (moved & (1 << index) && content.address !== 0) content.address += call.buffers[index].size - content.size;
    }
  });

/** For each group of buffers, cuts from the largest to the smallest. */
export function* cutsOf(roles: Roles, unit: number, call: Case, groups: number[][]): Iterable<Case> {
  for (const group of groups) {
    const measured = group.filter((index) => group.length === 1 || !roles.buffers[index].appends);
    const longest = Math.max(0, ...measured.map((index) => call.buffers[index].size)) / unit;
    for (let count = 2 ** Math.floor(Math.log2(longest)); count >= 1; count /= 2) {
      for (const start of new Set([longest - count, longest - count - 1, 0, Math.floor((longest - count) / 2)])) {
        if (start < 0) continue;
        const shorter = resized(roles, unit, call, group, start, -count);
        for (const moved of group.length > 1 ? [0, -1, 1, 2] : [0, -1]) yield endingAsBefore(shorter, call, moved);
      }
    }
  }
}
