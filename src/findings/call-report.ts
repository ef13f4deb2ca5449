import { type Verdict, verdictOf } from '../harness/kinds.ts';
import type { Observation } from '../harness/observe.ts';
import type { Subject } from '../harness/subject.ts';
import { doubtsOf, findingsOf, warningsOf } from './explain.ts';
import type { Doubt, Finding, Warning } from './finding.ts';

/** One call, judged and explained. */
export interface CallReport {
  subject: Subject;
  observation: Observation;
  verdict: Verdict;
  findings: Finding[];
  doubts: Doubt[];
  warnings: Warning[];
}

export function reportCall(subject: Subject, observation: Observation): CallReport {
  const { outcome, upperDirty, stoppedAt, belowRedZone } = observation;
  return {
    subject,
    observation,
    verdict: verdictOf(outcome),
    findings: findingsOf(subject, observation),
    doubts: doubtsOf(subject, observation),
    warnings: warningsOf(subject, upperDirty ? stoppedAt : undefined, belowRedZone),
  };
}
