import { parseCase } from '../arguments/parse-case.ts';
import type { Placement } from '../arguments/placement.ts';
import { typicalArguments } from '../arguments/typical.ts';
import { type Case, copyCase } from '../contracts/case.ts';
import { gprOffset, STATE } from '../engines/state.ts';
import { type CallReport, reportCall } from '../findings/call-report.ts';
import { type Harness, withHarness } from '../harness/harness.ts';
import type { Verdict } from '../harness/kinds.ts';
import { type Observation, observeOn, reachOf } from '../harness/observe.ts';
import type { Subject } from '../harness/subject.ts';
import type { SweepReport } from '../sweep/conclude.ts';
import { instructionsOf } from '../sweep/coverage/coverage.ts';
import { decode } from '../x86/decode.ts';
import { isRepeated } from '../x86/instruction.ts';
import { RCX } from '../x86/registers.ts';
import type { Counts } from './counts.ts';

export interface Plan {
  lengths: number[];
  /** The counted calls start this many bytes past a multiple of 64. */
  align: number;
  overlap?: number;
  /** What the inputs hold, if not letters. */
  units?: number[];
}

export interface Measurement {
  subject: Subject;
  /** The bytes of the instructions that it can reach, in the routines that it calls too. */
  codeSize: number;
  /** For each length of the plan; null where the call did not pass. */
  counts: (Counts | null)[];
  /** The furthest that any call read outside a buffer, in bytes. */
  reach: { before: number; after: number };
  verdict: Verdict;
  /** The first call that failed or, if none did, the first that could not be judged. Or a check that did not pass. */
  trouble?: CallReport | SweepReport;
}

const WIDEST_VECTOR = 64;

function placementsFor({ unit }: Subject): Placement[] {
  const alignments = Array.from({ length: WIDEST_VECTOR / unit }, (_, index) => ({ align: [`${index * unit}`] }));
  return [...alignments, { guard: ['end'] }, { guard: ['start'] }];
}

/** A signature may assume something of the addresses. */
function isAllowed(harness: Harness, values: string[], placement: Placement): boolean {
  return !harness.twin || harness.prepare(parseCase(harness.subject, values, placement));
}

/** Steps through a call that is known to return. */
function stepCounts(harness: Harness, call: Case, visited: Set<number>): Pick<Counts, 'branches' | 'repeats'> {
  const { heap, subject } = harness;
  harness.prepare(copyCase(call));
  const counts = { branches: 0, repeats: 0 };
  for (let stop = 'stepped'; stop === 'stepped'; ) {
    const instruction = decode(subject.routine.program, heap.getNumber(STATE.rip));
    const { address, flow, next } = instruction;
    const countBefore = heap.words[gprOffset(RCX) >> 2];
    visited.add(address);
    ({ stop } = harness.step());
    if (flow.endsWith('jump') || (flow === 'branch' && heap.getNumber(STATE.rip) !== next)) counts.branches++;
    if (isRepeated(instruction))
      counts.repeats += Math.max(0, ((countBefore - heap.words[gprOffset(RCX) >> 2]) | 0) - 1);
  }
  return counts;
}

function measureOn(harness: Harness, { lengths, align, overlap, units }: Plan, moves: boolean): Measurement {
  const { subject } = harness;
  const reach = { before: 0, after: 0 };
  const visited = new Set<number>();
  let trouble: CallReport | undefined;

  const attempt = (values: string[], placement: Placement): Observation | undefined => {
    const seen = observeOn(harness, parseCase(subject, values, placement));
    for (const view of seen.buffers) {
      const { before, after } = reachOf(view, seen.buffers);
      Object.assign(reach, { before: Math.max(reach.before, before), after: Math.max(reach.after, after) });
    }
    if (seen.outcome === 0) return seen;
    const report = trouble?.verdict === 'fail' ? trouble : reportCall(subject, seen);
    if (!trouble || report.verdict === 'fail') trouble = report;
    return undefined;
  };

  const counts = lengths.map((length): Counts | null => {
    const values = typicalArguments(subject, { length, overlap, units });
    const seen = attempt(values, { align: [`${align}`] });
    if (!seen) return null;
    for (const placement of moves ? placementsFor(subject) : [])
      if (isAllowed(harness, values, placement) && !attempt(values, placement)) break;
    const { instructions, loads, stores, call } = seen;
    return { instructions, loads, stores, ...stepCounts(harness, call, visited) };
  });
  const codeSize = instructionsOf(subject.routine, visited).reduce((sum, { address, next }) => sum + next - address, 0);
  return { subject, codeSize, counts, reach, verdict: trouble?.verdict ?? 'pass', trouble };
}

/** Counts one call for each length and, if `moves`, moves it about to find the worst over-read. */
export const measure = (subject: Subject, plan: Plan, moves = true): Measurement =>
  withHarness(subject, (harness) => measureOn(harness, plan, moves));
