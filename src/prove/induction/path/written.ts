/** The bytes of the output that hold their final values, as a few stretches. Offsets count from its buffer's start. */

import { type Form, minus, offset } from '../linear/form.ts';
import type { Knowledge } from './knowledge.ts';

/** It leaves out its end. */
export interface Stretch {
  start: Form;
  end: Form;
}

const isSurelyAtMost = ({ facts }: Knowledge, a: Form, b: Form): boolean => facts.implies(minus(b, a));

/** Those that are sure to touch become one. */
export function withStretch(knowledge: Knowledge, stretches: readonly Stretch[], added: Stretch): readonly Stretch[] {
  const ordered = (a: Form, b: Form): Form[] =>
    !isSurelyAtMost(knowledge, b, a) && knowledge.isAtMost(a, b) ? [a, b] : [b, a];
  const all = [...stretches, added];
  for (let last = all.length - 1; ; ) {
    const { start, end } = all[last];
    const other = all.findIndex(
      (each, index) =>
        index !== last && isSurelyAtMost(knowledge, start, each.end) && isSurelyAtMost(knowledge, each.start, end),
    );
    if (other < 0) return all;
    const joined = { start: ordered(start, all[other].start)[0], end: ordered(end, all[other].end)[1] };
    all.splice(Math.max(last, other), 1);
    last = Math.min(last, other);
    all[last] = joined;
  }
}

export const meets = (knowledge: Knowledge, stretches: readonly Stretch[], { start, end }: Stretch): boolean =>
  stretches.some(
    (each) =>
      !isSurelyAtMost(knowledge, end, each.start) &&
      !knowledge.isAtMost(each.end, start) &&
      !knowledge.isAtMost(end, each.start),
  );

export function covers(knowledge: Knowledge, stretches: readonly Stretch[], whole: Stretch): boolean {
  let reached = whole.start;
  for (let left = stretches; !isSurelyAtMost(knowledge, whole.end, reached); ) {
    const next =
      left.find(({ start }) => isSurelyAtMost(knowledge, start, reached)) ??
      left.find(({ start }) => knowledge.isAtMost(start, reached));
    if (!next) return knowledge.isAtMost(whole.end, reached);
    if (isSurelyAtMost(knowledge, reached, next.end) || knowledge.isAtMost(offset(reached, 1), next.end))
      reached = next.end;
    left = left.filter((each) => each !== next);
  }
  return true;
}
