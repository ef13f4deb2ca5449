/**
 * `npx tsx bench/prove/mutants.ts [--count N --seed N --only TEXT --to LENGTH --seconds CPU]` sweeps and proves mutants
 * of the catalogue. It exits 1 if one that the sweep kills was proved for the length of the call that kills it,
 * or for every length.
 */
import { parseArgs } from 'node:util';
import { hasMeaning } from '../../src/contracts/meaning/standard.ts';
import { shrink } from '../../src/findings/shrink.ts';
import { withHarness } from '../../src/harness/harness.ts';
import { KINDS } from '../../src/harness/kinds.ts';
import { extentsOf } from '../../src/harness/reference/measure.ts';
import type { Subject } from '../../src/harness/subject.ts';
import { USUAL_WORK } from '../../src/prove/every-length.ts';
import { induce, obstacleToInduction } from '../../src/prove/induction/induction.ts';
import { DEFAULT_SEED } from '../../src/sweep/conclude.ts';
import { sweep, WHOLE } from '../../src/sweep/running/runner.ts';
import { allMutants } from '../mutants/mutate.ts';
import { describeMutant, sampleOf, subjectOfMutant } from '../mutants/subject.ts';
import { attempt, solver } from './attempt.ts';

const text = (fallback: string | number) => ({ type: 'string', default: `${fallback}` }) as const;
const { values } = parseArgs({
  options: { count: text(600), seed: text(1), only: text(''), to: text(64), seconds: text(30) },
});

/** The units in the longest buffer of a small call that fails, which is no less than its length. */
function killingLength(subject: Subject): number | undefined {
  const { examples } = sweep(subject, { depth: 'normal', seed: DEFAULT_SEED, share: WHOLE, stopAtFirst: true });
  const kind = KINDS.findIndex((_, index) => examples[index]);
  const example = examples[kind];
  if (!example) return undefined;
  const call = withHarness(subject, (harness) => shrink(harness, example.call, 1 << kind));
  return Math.max(...extentsOf(subject, call).map(({ extent }) => extent / subject.unit));
}

const isProvedFrom = (subject: Subject, shortest: number): boolean =>
  !obstacleToInduction(subject) &&
  induce(subject, { shortest, isSketch: false, mostWork: USUAL_WORK, timeoutMs: Infinity, index: 0, threads: 1 }).halts
    .length === 0;

const counts = new Map<string, number>();
const all = allMutants().filter(({ entry }) => new RegExp(values.only).test(entry.file));
for (const mutant of sampleOf(all, Number(values.count), Number(values.seed))) {
  const subject = await subjectOfMutant(mutant);
  if (!subject || !hasMeaning(subject.contract)) continue;
  const { proved, ending, reason = '' } = await attempt(subject, Number(values.to), Number(values.seconds));
  const killedAt = killingLength(subject);
  const isForEvery = ending === 'proved' && isProvedFrom(subject, proved + 1);
  const isFalse = killedAt !== undefined && (killedAt <= proved || isForEvery);
  const bySweep = killedAt === undefined ? 'survives the sweep' : 'killed by the sweep';
  const fate = isFalse ? 'FALSE PROOF' : `${bySweep}, ${isForEvery ? 'proved for every length' : ending}`;
  counts.set(fate, (counts.get(fate) ?? 0) + 1);
  console.log([fate, `proved to ${proved}`, `killed at ${killedAt ?? '-'}`, describeMutant(mutant), reason].join('\t'));
}
await solver.close();
for (const [fate, count] of [...counts].sort()) console.log(`${count} ${fate}`);
process.exitCode = counts.has('FALSE PROOF') ? 1 : 0;
