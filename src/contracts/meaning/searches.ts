/** The searches for the members of a set, and for a substring. The tables are shared, so that they allocate nothing. */
import type { Span } from '../contract.ts';

const members = new Uint8Array(256);
const addMember = (value: number): boolean => {
  members[value] = 1;
  return false;
};
const isMember = (value: number): boolean => members[value] === 1;
const isOutsider = (value: number): boolean => members[value] === 0;

/** Among the readable units of both; -1 for none. */
export function indexOfMember(s: Span, set: Span, wantsMember: boolean): number {
  members.fill(0);
  set.findIndex(addMember);
  return s.findIndex(wantsMember ? isMember : isOutsider);
}

/** For each prefix of the needle, the length of the longest shorter one that it ends with. */
let borders = new Int32Array(0);

function extend(needle: Span, matched: number, value: number): number {
  let length = matched;
  while (length > 0 && needle.at(length) !== value) length = borders[length - 1];
  return needle.at(length) === value ? length + 1 : 0;
}

/** Knuth, Morris and Pratt's search, since the inputs are made to be slow for a plain one. */
export function indexOfSubstring(haystack: Span, needle: Span): number {
  const { length } = needle;
  if (length === 0) return 0;
  if (borders.length < length) borders = new Int32Array(2 * length);
  for (let at = 1; at < length; at++) borders[at] = extend(needle, borders[at - 1], needle.at(at));
  for (let at = 0, matched = 0; at < haystack.length; at++) {
    if (matched === 0) at = haystack.indexOf(needle.at(0), at);
    if (at < 0) break;
    matched = extend(needle, matched, haystack.at(at));
    if (matched === length) return at + 1 - length;
  }
  return -1;
}
