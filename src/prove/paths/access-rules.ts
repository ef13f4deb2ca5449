/** The harness's rules for one access, as conditions on terms. Offsets count from `origin`. */
import { below, equalsZero } from '../../engines/symbolic/terms/comparisons.ts';
import { and, anyOf, not } from '../../engines/symbolic/terms/logic.ts';
import { extract } from '../../engines/symbolic/terms/slices.ts';
import { plus } from '../../engines/symbolic/terms/sums.ts';
import { constant, FALSE, type Term, TRUE } from '../../engines/symbolic/terms/term.ts';
import { alignmentToStray } from '../../harness/rules/reads.ts';
import { slackNeeded, VARIED_STACK_BITS } from '../../harness/rules/stack.ts';
import type { ReadPolicy } from '../../harness/subject.ts';
import { PAGE, type Range } from '../../x86/image.ts';

const lowBits = (origin: Term, offset: number, bits: number): Term => extract(plus(origin, offset), 0, bits);

const isUnder = (value: Term, limit: number): Term =>
  limit >= 2 ** value.width ? TRUE : limit <= 0 ? FALSE : below(value, constant(limit, value.width));

/** For a load that is not wholly within the readable bytes: it is a finding if any of these holds. */
export function faultsOfStrayLoad(
  policy: ReadPolicy,
  origin: Term,
  { start, end }: Range,
  offset: number,
  size: number,
): Term[] {
  const alignment = alignmentToStray(policy, size, start < end && offset < end && start < offset + size);
  if (alignment === 0) return [TRUE];
  // An aligned load that includes a readable byte lies in that byte's page.
  if (alignment > 1) return [not(equalsZero(lowBits(origin, offset, Math.log2(alignment))))];
  const roomBefore = lowBits(origin, start, Math.log2(PAGE));
  const roomAfter = not(lowBits(origin, end - 1, Math.log2(PAGE)));
  return [isUnder(roomBefore, start - offset), isUnder(roomAfter, offset + size - end)];
}

/** A string that may go on past its readable bytes, as far as any limit. */
export interface OpenText {
  limit: Term | undefined;
  unit: number;
  unitAt(offset: number): Term;
}

/** The same under the page policy, for such a string. A later page is there if the string goes on into it. */
export function faultsPastOpenEnd(origin: Term, readable: Range, offset: number, size: number, text: OpenText): Term[] {
  const { limit, unit, unitAt } = text;
  const [before, after] = faultsOfStrayLoad('page', origin, readable, offset, size);
  if (after === FALSE || offset + size > readable.end + PAGE) return [before, after];
  const faults: Term[] = [];
  let hasNoZero = TRUE;
  for (let at = readable.end; at < offset + size; at += unit) {
    hasNoZero = and(hasNoZero, not(equalsZero(unitAt(at - unit))));
    const startsPage = equalsZero(lowBits(origin, at, Math.log2(PAGE)));
    if (startsPage === FALSE) continue;
    const isBelowLimit = limit ? below(constant(at / unit, limit.width), limit) : TRUE;
    faults.push(and(startsPage, not(and(hasNoZero, isBelowLimit))));
  }
  return [before, and(after, anyOf(faults))];
}

/** Under an ABI that probes the stack: that an access lies beyond the guard page. */
export const skipsGuardPage = (origin: Term, lowestTouched: number, offset: number): Term =>
  isUnder(lowBits(origin, lowestTouched, VARIED_STACK_BITS), slackNeeded(lowestTouched, offset));
