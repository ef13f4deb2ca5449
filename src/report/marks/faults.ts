/** The kinds of fault that a mark tells apart: those of findings, and the slips that a teacher may weigh less. */
import type { AnyFinding } from '../../findings/finding.ts';
import { failingAllocation } from '../../harness/caller/junk.ts';
import { ABI_VIOLATION, KINDS } from '../../harness/kinds.ts';
import type { Judged, Standing } from '../survey/survey.ts';

const ABI_SLIPS = ['stack-alignment', 'saved-register'] as const;

/** Those that an assignment can give a cost. */
export const FAULTS = [...KINDS, 'malloc-failure', ...ABI_SLIPS, 'not-constant-time', 'strict'] as const;

/** Nothing after a forbidden call is checked, so it always costs everything. */
export type Fault = (typeof FAULTS)[number] | 'forbidden-call';

/** One call may break several rules of the ABI, and each counts. */
function faultsOf({ kind, observation: { library, harmed, returned, stack, call, faults } }: AnyFinding): Fault[] {
  if (library.hasFailed && failingAllocation(call.junk) > 0) return ['malloc-failure'];
  if (kind !== 'abi-violation') return [kind];
  const all = harmed.map((each): Fault => ('index' in each ? 'saved-register' : kind));
  if (library.misuse) all.unshift(library.misuse.what === 'misaligned' ? 'stack-alignment' : kind);
  if ((returned && stack.error !== 0) || faults.some(({ outcome }) => outcome === ABI_VIOLATION)) all.push(kind);
  return all.length > 0 ? all : [kind];
}

export const faultsIn = ({ findings, forbiddenCall }: Judged, { type }: Standing): Fault[] => [
  ...(forbiddenCall ? (['forbidden-call'] as const) : []),
  ...findings.flatMap(faultsOf),
  ...(type === 'strict' ? (['strict'] as const) : []),
];

/** The share of a routine's points that its faults leave. A fault with no cost of its own costs them all. */
export function shareLeftBy(faults: readonly Fault[], costs: Record<string, number>): number {
  const costOf = (fault: Fault): number =>
    costs[fault] ?? (ABI_SLIPS.some((slip) => slip === fault) ? costOf('abi-violation') : 1);
  return Math.max(0, 1 - faults.reduce((sum, fault) => sum + costOf(fault), 0));
}
