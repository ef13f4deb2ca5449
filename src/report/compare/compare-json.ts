import type { Measurement, Plan } from '../../compare/measure.ts';
import type { Timings } from '../../compare/timing.ts';
import { worstOf } from '../../harness/kinds.ts';
import type { Timing } from '../../native/timer/time.ts';
import { callJson, SCHEMA, sweepJson } from '../json.ts';

function resultJson({ subject, codeSize, counts, reach, verdict, trouble }: Measurement, { lengths }: Plan) {
  const { routine, engineName, reads } = subject;
  const { findings = [], inconclusive = [] } = !trouble
    ? {}
    : 'observation' in trouble
      ? callJson(trouble)
      : sweepJson(trouble);
  return {
    routine: routine.name,
    symbol: routine.symbol,
    abi: routine.abi,
    engine: engineName,
    reads,
    verdict,
    codeSize,
    reach,
    counts: counts.map((each, index) => each && { length: lengths[index], ...each }),
    findings,
    inconclusive,
  };
}

const timingJson = (timing: Timing, { lengths }: Plan) =>
  'times' in timing
    ? { times: timing.times.map((each, index) => ({ length: lengths[index], ...each })), notTimed: null }
    : { times: null, notTimed: timing.reason };

export function compareJson(all: readonly Measurement[], plan: Plan, timings?: Timings) {
  return {
    schema: SCHEMA,
    function: all[0].subject.routine.function,
    verdict: worstOf(all.map(({ verdict }) => verdict)),
    lengths: plan.lengths,
    align: plan.align,
    overlap: plan.overlap ?? null,
    results: all.map((each, index) => ({
      ...resultJson(each, plan),
      ...(timings && timingJson(timings.routines[index], plan)),
    })),
    cpu: timings?.cpu,
    libc: timings?.libc.map((each) => ({ bits: each.bits, ...timingJson(each, plan) })),
  };
}
