/** The values that a form can take where some others are at least 0, by Fourier and Motzkin's elimination. */

import {
  combine,
  directionOf,
  type Form,
  factorOf,
  isFixed,
  magnitude,
  minus,
  single,
  substituted,
  tightened,
} from './form.ts';

/** Stands for no bound. */
export const FAR = 1n << 400n;
export const isBounded = (bound: bigint): boolean => magnitude(bound) < 1n << 300n;

/** Both ends count. It is empty if min is over max. */
export interface Span {
  min: bigint;
  max: bigint;
}

/** Counts the work of a proof, so that a limit on it falls at the same place on any machine. */
export interface Meter {
  spend(work: number): void;
}

/** Rows past this many are left out, which can only widen the span. */
const MOST_ROWS = 120;
const GOAL = -1;
const EMPTY: Span = { min: 1n, max: 0n };

/** The rows that share a variable with the form, directly or through each other. */
function connected(form: Form, rows: Form[]): Form[] {
  const reached = new Set(form.variables);
  const found = new Set<Form>();
  for (let before = -1; before < found.size; ) {
    before = found.size;
    for (const row of rows) {
      if (found.has(row) || !row.variables.some((each) => reached.has(each))) continue;
      found.add(row);
      for (const each of row.variables) reached.add(each);
    }
  }
  return [...found];
}

/** The variable that makes fewest new rows. One with factors of 1 goes first, since it loses no fact about integers. */
function cheapest(rows: Form[]): number | undefined {
  const uses = new Map<number, { counts: number[]; isUnit: boolean[]; largest: bigint }>();
  for (const { variables, factors } of rows) {
    for (const [index, variable] of variables.entries()) {
      const use = uses.get(variable) ?? { counts: [0, 0], isUnit: [true, true], largest: 0n };
      const [side, size] = [factors[index] > 0n ? 0 : 1, magnitude(factors[index])];
      use.counts[side]++;
      use.isUnit[side] &&= size === 1n;
      if (size > use.largest) use.largest = size;
      uses.set(variable, use);
    }
  }
  uses.delete(GOAL);
  let [best, least] = [undefined as number | undefined, Number.POSITIVE_INFINITY];
  for (const [variable, { counts, isUnit, largest }] of uses) {
    const loss = isUnit[0] || isUnit[1] ? 0 : 1e4 * Math.log2(Number(largest));
    const cost = loss + counts[0] * counts[1] - counts[0] - counts[1];
    if (cost < least) [best, least] = [variable, cost];
  }
  return best;
}

/** A form that is at least 0, and a bit for each given row that it was made from. Rows may share a bit. */
interface Row {
  form: Form;
  sources: number;
}

function bitsIn(word: number): number {
  let count = 0;
  for (let rest = word; rest !== 0; rest &= rest - 1) count++;
  return count;
}

/** The strongest row of each direction. Undefined if one cannot hold. */
function pruned(rows: Row[]): Row[] | undefined {
  const strongest = new Map<string, Row>();
  for (const row of rows) {
    const form = tightened(row.form);
    if (isFixed(form)) {
      if (form.constant < 0n) return undefined;
      continue;
    }
    const direction = directionOf(form);
    const rival = strongest.get(direction);
    // It stands for its rival too, so it counts as made from only what they share.
    const sources = row.sources & (rival?.sources ?? -1);
    strongest.set(direction, { form: rival && rival.form.constant <= form.constant ? rival.form : form, sources });
  }
  const kept = [...strongest.values()];
  if (kept.length <= MOST_ROWS) return kept;
  const weight = ({ form }: Row): number => form.factors.reduce((total, each) => total + Math.abs(Number(each)), 0);
  return kept.sort((a, b) => weight(a) - weight(b)).slice(0, MOST_ROWS);
}

/** By Chernikov's rule, a row that is made from over `most` of the given ones follows from others. */
function without(variable: number, rows: Row[], most: number): Row[] {
  const factors = rows.map(({ form }) => factorOf(form, variable));
  const result = rows.filter((_, index) => factors[index] === 0n);
  for (const [i, lower] of rows.entries()) {
    if (factors[i] <= 0n) continue;
    for (const [j, upper] of rows.entries()) {
      const sources = lower.sources | upper.sources;
      if (factors[j] < 0n && bitsIn(sources) <= most)
        result.push({ form: combine(lower.form, -factors[j], upper.form, factors[i]), sources });
    }
  }
  return result;
}

/** The rows, with the form's value as the variable GOAL. */
function withGoal(form: Form, rows: Form[]): Form[] {
  const gap = minus(single(GOAL), form);
  const unit = form.factors.findIndex((factor) => magnitude(factor) === 1n);
  if (unit < 0) return [...rows, gap, minus(form, single(GOAL))];
  const variable = form.variables[unit];
  const value = combine(single(variable), 1n, gap, form.factors[unit]);
  return rows.map((row) => substituted(row, variable, value));
}

/** It holds every value that the form takes at whole numbers, and perhaps more. */
export function project(form: Form, given: Form[], meter: Meter): Span {
  let rows = withGoal(form, connected(form, given)).map((each, index) => ({ form: each, sources: 1 << (index % 30) }));
  for (let eliminated = 1; ; eliminated++) {
    meter.spend(rows.length);
    const kept = pruned(rows);
    if (!kept) return EMPTY;
    const forms = kept.map((each) => each.form);
    const variable = cheapest(forms);
    if (variable === undefined) {
      const [lower, upper] = [1n, -1n].map((sign) => forms.find(({ factors }) => factors[0] === sign));
      return { min: lower ? -lower.constant : -FAR, max: upper ? upper.constant : FAR };
    }
    rows = without(variable, kept, eliminated + 1);
  }
}
