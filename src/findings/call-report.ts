import { type Verdict, verdictOf } from '../harness/kinds.ts';
import type { Observation } from '../harness/observe.ts';
import type { Subject } from '../harness/subject.ts';
import { doubtsOf, findingsOf } from './explain.ts';
import type { Doubt, Finding, Warning } from './finding.ts';
import { notesOf, warningsOf } from './remarks.ts';

/** One call, judged and explained. */
export interface CallReport {
  subject: Subject;
  observation: Observation;
  verdict: Verdict;
  findings: Finding[];
  doubts: Doubt[];
  warnings: Warning[];
  notes: string[];
}

export function reportCall(subject: Subject, observation: Observation): CallReport {
  const { outcome, remarks } = observation;
  return {
    subject,
    observation,
    verdict: verdictOf(outcome),
    findings: findingsOf(subject, observation),
    doubts: doubtsOf(subject, observation),
    warnings: warningsOf(subject, remarks),
    notes: notesOf(subject, remarks),
  };
}
