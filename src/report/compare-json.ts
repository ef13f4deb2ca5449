import { worstOf } from '../harness/kinds.ts';
import type { Measurement, Plan } from '../teaching/compare/measure.ts';
import { callJson, SCHEMA } from './json.ts';

function resultJson({ subject, codeSize, counts, reach, verdict, trouble }: Measurement, { lengths }: Plan) {
  const { routine, engineName, reads } = subject;
  const { findings = [], inconclusive = [] } = trouble ? callJson(trouble) : {};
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

export function compareJson(all: readonly Measurement[], plan: Plan) {
  return {
    schema: SCHEMA,
    function: all[0].subject.contract.name,
    verdict: worstOf(all.map(({ verdict }) => verdict)),
    lengths: plan.lengths,
    align: plan.align,
    overlap: plan.overlap ?? null,
    results: all.map((each) => resultJson(each, plan)),
  };
}
