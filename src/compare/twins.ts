/** What a comparison needs when the routines have a twin in place of a known function. */
import { DeclaredStrategy } from '../contracts/declared/strategy.ts';
import { strategyOf } from '../contracts/strategies/choose.ts';
import { codesOf, LETTERS } from '../contracts/strategies/text.ts';
import { InputError } from '../errors.ts';
import { withHarness } from '../harness/harness.ts';
import { typicalCase } from '../harness/reference/measure.ts';
import { subjectOf } from '../harness/start-up.ts';
import type { Subject } from '../harness/subject.ts';
import { declarationText } from '../signature/declaration.ts';
import { USUAL_LENGTHS } from './lengths.ts';

const TRIAL_LENGTH = 64;
const CANDIDATES = [LETTERS, ...[...codesOf('0A '), 0x01, 0x80, 0xff].map((byte) => [byte])];

/** The twin as the first of the rivals. Throws an InputError unless they all share one. */
export function withTheirTwin(subjects: Subject[]): Subject[] {
  const rivals = subjects.filter(({ routine }) => routine.twin);
  const keyOf = ({ routine: { twin } }: Subject): string =>
    `${twin?.routine.symbol} ${twin && declarationText(twin.declaration)}`;
  const [first] = rivals;
  const twin = first?.routine.twin;
  if (!twin || rivals.some((each) => keyOf(each) !== keyOf(first)))
    throw new InputError('the routines to compare must have one twin; choose them with --symbol');
  const { contract, engine, engineName, reads, budget } = first;
  const routine = { ...twin.routine, function: first.routine.function, twin };
  return [subjectOf(routine, contract, { engine, engineName, reads, budget }), ...rivals];
}

/** Of the usual lengths, each moves to one that meets the assumptions. A given one must meet them. */
export function lengthsForTwin(subject: Subject, given: number[] | undefined): number[] {
  const strategy = strategyOf(subject);
  const nearest = (length: number): number =>
    strategy instanceof DeclaredStrategy ? strategy.typicalLength(length) : length;
  const valid = (given ?? USUAL_LENGTHS.map(nearest)).filter((length) => nearest(length) === length);
  if (valid.length === 0) throw new InputError('--lengths: no call of those lengths meets the assumptions');
  return [...new Set(valid)].sort((a, b) => a - b);
}

/** Letters, unless the twin goes much further on something else, as one that tests for digits does. */
export function unitsForTwin(subject: Subject): number[] {
  const work = withHarness(subject, (harness) =>
    CANDIDATES.map((units) =>
      harness.prepare(typicalCase(subject, { length: TRIAL_LENGTH, units }))
        ? (harness.twin?.harness.instructions ?? 0)
        : 0,
    ),
  );
  return CANDIDATES[work.findIndex((each) => 4 * each >= Math.max(...work))];
}
