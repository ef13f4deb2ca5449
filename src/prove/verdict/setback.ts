/** Takes a setback to the harness, which alone can make it a finding. */
import type { Case } from '../../contracts/case.ts';
import { doubtsOf, findingOf, replayOf } from '../../findings/explain.ts';
import type { AnyFinding, Doubt, Finding } from '../../findings/finding.ts';
import { shrink } from '../../findings/shrink.ts';
import { siteOf } from '../../findings/site.ts';
import { withHarness } from '../../harness/harness.ts';
import { bitOf, INVALID, type Kind, kindsIn } from '../../harness/kinds.ts';
import { observe } from '../../harness/observe.ts';
import type { Subject } from '../../harness/subject.ts';
import type { Setback } from '../paths/prover.ts';
import { leakBetween } from './leak.ts';

export interface Judgement {
  findings: AnyFinding[];
  doubts: Doubt[];
}

const OUR_FAULT = 'That is a fault of fencepost, and says nothing about the routine; please report it.';

function shrunkFinding(subject: Subject, call: Case, kind: Kind): Finding {
  const smallest = observe(
    subject,
    withHarness(subject, (harness) => shrink(harness, call, bitOf(kind))),
  );
  // With more patience, a shorter call that seemed endless may end.
  return findingOf(subject, smallest.outcome & bitOf(kind) ? smallest : observe(subject, call), kind);
}

export function judgeSetback(subject: Subject, { at, call, twin, obstacle }: Setback): Judgement {
  const site = siteOf(subject.routine.program, at);
  const doubt = (message: string, reproduce?: string[]): Judgement => ({
    findings: [],
    doubts: [{ ...site, message, ...(reproduce && { reproduce }) }],
  });
  if (!call) return doubt(obstacle as string);
  if (withHarness(subject, (harness) => harness.call(call)) === INVALID)
    return doubt(obstacle ?? `the solver found a call that is not valid. ${OUR_FAULT}`);
  if (twin) {
    const leak = leakBetween(subject, [call, twin]);
    return leak ? { findings: [leak], doubts: [] } : doubt(`two calls should part here, but do not. ${OUR_FAULT}`);
  }
  const seen = observe(subject, call);
  if (seen.outcome === 0)
    return doubt(obstacle ?? `this call should fail, but the harness passes it. ${OUR_FAULT}`, replayOf(subject, seen));
  return {
    findings: kindsIn(seen.outcome).map((kind) => shrunkFinding(subject, call, kind)),
    doubts: doubtsOf(subject, seen),
  };
}
