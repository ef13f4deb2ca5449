/** What the output must come to hold. Each function here is for bytes that are known to lie inside it. */

import { equal } from '../../../engines/symbolic/terms/comparisons.ts';
import { concat, extract, lanesOf } from '../../../engines/symbolic/terms/slices.ts';
import type { Term } from '../../../engines/symbolic/terms/term.ts';
import type { Calls } from '../calls.ts';
import { type Form, minus, offset, sum } from '../linear/form.ts';
import { Snag } from './endings.ts';
import type { Knowledge } from './knowledge.ts';
import { holds } from './numbers.ts';
import { hasNumbers } from './symbols.ts';
import { placeIn, type Units, type Window, windowFor } from './units.ts';

/** The units of a window that come from one segment: a value to fill with, or a window of a buffer to copy. */
type Part = { count: number } & ({ unit: Term } | { buffer: number; from: Window });

function partsOf(knowledge: Knowledge, calls: Calls, window: Window): Part[] {
  const parts = (calls.shape.writes?.segments ?? []).flatMap(({ start, end, source }): Part[] => {
    const [begins, ends] = [start, end].map((each) => calls.count(each, knowledge.parameters));
    const [low, high] = [begins, ends].map((each) => placeIn(knowledge, window, each));
    const count = high - low;
    if (count <= 0) return [];
    if (source.kind === 'fill') return [{ count, unit: calls.unit(source.unit) }];
    const first = sum(minus(offset(window.first, low), begins), calls.count(source.from, knowledge.parameters));
    return [{ count, buffer: source.buffer, from: { first, count } }];
  });
  if (parts.reduce((total, { count }) => total + count, 0) === window.count) return parts;
  throw new Snag('a store cannot be placed in the output');
}

export function finalValue(knowledge: Knowledge, calls: Calls, units: Units, at: Form, size: number): Term {
  const { window, skipped } = windowFor(knowledge, at, size, calls.subject.unit);
  const values = partsOf(knowledge, calls, window).flatMap((part) =>
    'unit' in part ? new Array<Term>(part.count).fill(part.unit) : units.at(knowledge, part.buffer, part.from),
  );
  return extract(concat(values), 8 * skipped, 8 * size);
}

/** For each of the bytes, the other names that its final value may have been loaded under. */
function aliasesOf(knowledge: Knowledge, calls: Calls, units: Units, at: Form, size: number): Term[][] {
  const { unit } = calls.subject;
  const { window, skipped } = windowFor(knowledge, at, size, unit);
  const bytes = partsOf(knowledge, calls, window).flatMap((part) => {
    const rows = 'unit' in part ? [] : units.aliasesAt(knowledge, part.buffer, part.from);
    const names = rows.map((row) => lanesOf(concat(row), 8));
    return Array.from({ length: part.count * unit }, (_, index) => names.map((each) => each[index]));
  });
  return bytes.slice(skipped);
}

export function isFinal(knowledge: Knowledge, calls: Calls, units: Units, at: Form, data: Term): boolean {
  const size = data.width / 8;
  const value = finalValue(knowledge, calls, units, at, size);
  if (value === data) return true;
  const [wanted, aliases] = [lanesOf(value, 8), aliasesOf(knowledge, calls, units, at, size)];
  return lanesOf(data, 8).every((byte, index) => {
    if (aliases[index].includes(byte)) return true;
    // Data that may differ is a mistake at once, since a split for each byte would show no more.
    const isSame = equal(byte, wanted[index]);
    return hasNumbers(isSame) ? holds(knowledge, isSame) : knowledge.ruleOnData(isSame) === true;
  });
}
