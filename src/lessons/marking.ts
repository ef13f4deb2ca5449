/** Judges an attempt at an exercise, for the page and the command line alike. */

import type { Sources } from '../arguments/buffer-spec.ts';
import type { Spelling } from '../arguments/format-case.ts';
import { parseCase } from '../arguments/parse-case.ts';
import { measure } from '../compare/measure.ts';
import { InputError } from '../errors.ts';
import { reportCall } from '../findings/call-report.ts';
import type { Verdict } from '../harness/kinds.ts';
import { observe } from '../harness/observe.ts';
import type { Subject } from '../harness/subject.ts';
import type { ProofReport } from '../prove/prove.ts';
import { joined } from '../words.ts';
import { type Goal, LIMITED_COUNTS, type Limit, type Shortfalls, workText } from './exercise.ts';

type ProofOutcome = Pick<ProofReport, 'verdict' | 'doubts'>;

export interface Attempt {
  /** Each routine of the source, with the verdict of its sweep and, if one was tried, its proof. */
  checked: readonly { subject: Subject; verdict: Verdict; proof?: ProofOutcome }[];
  /** The symbols that the source uses and does not define. */
  outside: readonly string[];
}

const VERDICTS = { pass: undefined, fail: 'it fails', inconclusive: 'the check cannot tell' };

export function overLimit(subject: Subject, limit: Limit): string | undefined {
  const [counts] = measure(subject, { lengths: [limit.length], align: 0 }, false).counts;
  if (!counts) return 'that call does not pass';
  const isOver = LIMITED_COUNTS.some((count) => counts[count] > (limit[count] ?? counts[count]));
  return isOver ? `it takes ${workText(limit, counts)}` : undefined;
}

export function faultIn(subject: Subject, { values, placement }: Spelling, sources: Sources): string | undefined {
  const { findings, doubts } = reportCall(subject, observe(subject, parseCase(subject, values, placement, sources)));
  return (findings[0] ?? doubts[0])?.message;
}

/** A routine that the sweep has failed is not worth the time of a proof. */
export const wantsProof = (goal: Goal, verdict: Verdict): goal is Goal & Required<Pick<Goal, 'proof'>> =>
  goal.proof !== undefined && verdict !== 'fail';

export function gapIn(proof: ProofOutcome | undefined): string | undefined {
  if (!proof) return 'no proof was tried';
  if (proof.verdict === 'fail') return 'the proof finds a call that goes wrong';
  return proof.verdict === 'pass' ? undefined : `not proved: ${proof.doubts[0]?.message}`;
}

export function shortfallsOf(
  { limit, call, proof, mayCall = [] }: Goal,
  { checked, outside }: Attempt,
  sources: Sources = {},
): Shortfalls {
  const first = (judge: (each: Attempt['checked'][number]) => string | undefined): string | undefined => {
    try {
      return checked.map(judge).find(Boolean);
    } catch (error) {
      if (error instanceof InputError) return `the exercise itself is faulty: ${error.reason}`;
      throw error;
    }
  };
  const borrowed = outside.filter((symbol) => !mayCall.includes(symbol));
  return {
    check: first(({ verdict }) => VERDICTS[verdict]),
    call: call && first(({ subject }) => faultIn(subject, call, sources)),
    proof: proof === undefined ? undefined : first((each) => gapIn(each.proof)),
    limit: limit && first(({ subject }) => overLimit(subject, limit)),
    mayCall: borrowed.length > 0 ? `it uses ${joined(borrowed)}` : undefined,
  };
}
