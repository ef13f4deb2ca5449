import { doubtsOf, findingOf, replayOf } from '../findings/explain.ts';
import type { Doubt, Finding, Warning } from '../findings/finding.ts';
import { notesOf, warningsOf } from '../findings/remarks.ts';
import { shrink } from '../findings/shrink.ts';
import { withHarness } from '../harness/harness.ts';
import { bitOf, KINDS, kindsIn, NO_RETURN, type Verdict } from '../harness/kinds.ts';
import { isHuge } from '../harness/memory/huge.ts';
import { type Observation, observe } from '../harness/observe.ts';
import type { Subject } from '../harness/subject.ts';
import { counted } from '../words.ts';
import { checkRepeatable, warningsOfContract } from './contract-faults.ts';
import { type Coverage, coverageOf } from './coverage/coverage.ts';
import type { Depth } from './plan/plan.ts';
import { reconsidered } from './reconsider.ts';
import { type Share, type SweepOptions, sweep, WHOLE } from './running/runner.ts';
import type { Tally } from './running/tally.ts';

export const DEFAULT_SEED = 1;

/** A sweep, judged and explained. */
export interface SweepReport {
  subject: Subject;
  depth: Depth;
  seed: number;
  shard: Share;
  verdict: Verdict;
  cases: number;
  instructions: number;
  elapsedMs: number;
  /** In bytes. */
  longest: number;
  reach: { name: string; before: number; after: number }[];
  coverage: Coverage;
  /** Only for a routine that has a twin. */
  twinCoverage: Coverage | undefined;
  findings: Finding[];
  doubts: Doubt[];
  warnings: Warning[];
  notes: string[];
}

function doubtOfSlowness(subject: Subject, seen: Observation): Doubt {
  const bytes = counted(Math.max(...seen.buffers.map((each) => each.extent)), 'byte');
  const message = `it returns, but takes ${counted(seen.instructions, 'instruction')} for ${bytes}, which is over the budget; raise that with --budget FACTOR`;
  return { message, reproduce: replayOf(subject, seen) };
}

/** Shrinks and explains the examples. A finding stands only if the case shows it again when it is run alone. */
function explainExamples(subject: Subject, tally: Tally): Pick<SweepReport, 'findings' | 'doubts'> {
  const seen = new Map<number, Observation>();
  const doubts: Doubt[] = [];
  for (const [index, example] of tally.examples.entries()) {
    if (!example) continue;
    const bit = 1 << index;
    const observation = observe(
      subject,
      withHarness(subject, (harness) => {
        checkRepeatable(harness, example);
        return isHuge(example.call) ? example.call : shrink(harness, example.call, bit);
      }),
    );
    // With more patience, a call that seemed endless may come to another end.
    for (const each of observation.outcome & bit ? [bit] : kindsIn(observation.outcome).map(bitOf)) {
      if (each === bit || !seen.has(each)) seen.set(each, observation);
    }
    doubts.push(...doubtsOf(subject, observation));
    if (observation.outcome !== 0) continue;
    if (bit !== NO_RETURN)
      throw new Error(`a case failed in the sweep but not alone: ${replayOf(subject, observation).join(' ')}`);
    doubts.push(doubtOfSlowness(subject, observation));
  }
  const findings = KINDS.flatMap((kind) => {
    const observation = seen.get(bitOf(kind));
    return observation ? findingOf(subject, observation, kind) : [];
  });
  return { findings, doubts };
}

type Faults = Pick<SweepReport, 'findings' | 'doubts'>;

const verdictOf = ({ findings, doubts }: Faults): Verdict =>
  findings.length > 0 ? 'fail' : doubts.length > 0 ? 'inconclusive' : 'pass';

/** Makes the long calls that reasoning about the loops has picked. They may take seconds. */
export type FarFaults = () => Faults;

/** Those calls are made only if the sweep has passed. */
export function withFarFaults(report: SweepReport, farFaults: FarFaults | undefined): SweepReport {
  const far = report.verdict === 'pass' ? farFaults?.() : undefined;
  return far ? { ...report, ...far, verdict: verdictOf(far) } : report;
}

export function conclude(
  subject: Subject,
  tally: Tally,
  { depth, seed, share }: SweepOptions,
  elapsedMs: number,
): SweepReport {
  const { routine, roles } = subject;
  const { findings, doubts } = explainExamples(subject, tally);
  if (tally.cases === 0)
    doubts.push({
      message:
        share.count > 1
          ? 'this shard has no cases; use fewer shards'
          : 'the contract accepts none of the planned calls',
    });
  const skipped =
    tally.skipped > 0
      ? [
          `${counted(tally.skipped, 'planned case was', 'planned cases were')} left out, since calls like them had failed.`,
        ]
      : [];
  return {
    subject,
    depth,
    seed,
    shard: share,
    verdict: verdictOf({ findings, doubts }),
    cases: tally.cases,
    instructions: tally.instructions,
    elapsedMs,
    longest: tally.longest,
    reach: tally.reach.map(([before, after], index) => ({ name: roles.buffers[index].name, before, after })),
    coverage: coverageOf(routine, new Set(tally.covered)),
    twinCoverage: routine.twin && coverageOf(routine.twin.routine, new Set(tally.twinCovered)),
    findings,
    doubts,
    warnings: [...warningsOf(subject, tally.remarks), ...warningsOfContract(subject, tally)],
    notes: [...notesOf(subject, tally.remarks), ...skipped],
  };
}

/** The whole check of one routine, on this thread. */
export function checkSubject(subject: Subject, given: Partial<SweepOptions> = {}): SweepReport {
  const options = {
    ...given,
    depth: given.depth ?? 'normal',
    seed: given.seed ?? DEFAULT_SEED,
    share: given.share ?? WHOLE,
  };
  const start = performance.now();
  const tally = sweep(subject, options);
  return reconsidered(conclude(subject, tally, options, performance.now() - start));
}
