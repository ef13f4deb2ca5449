/** An exercise is plain data, so that a lesson and a teacher's link hold the same thing. */
import type { Spelling } from '../arguments/format-case.ts';
import type { ReadPolicy } from '../harness/subject.ts';
import { counted, grouped, joined } from '../words.ts';

export const LIMITED_COUNTS = ['instructions', 'loads', 'stores'] as const;
export const LONGEST_LIMITED = 65_536;
export const LONGEST_PROVED = 256;

/** The most work that the call of `fencepost compare` may take at one length. */
export interface Limit extends Partial<Record<(typeof LIMITED_COUNTS)[number], number>> {
  length: number;
}

/** The length up to which a routine must be proved, or all of them. */
export type ProofGoal = number | 'all';

/** What a solution must do, besides passing the check. */
export interface Goal {
  limit?: Limit;
  /** A call that it must pass too, as `fencepost run` takes it. */
  call?: Spelling;
  /** The only routines that it may call without defining them. */
  mayCall?: string[];
  proof?: ProofGoal;
}

export interface Exercise {
  title: string;
  task: string;
  /** Each gives away more than the one before. */
  hints: string[];
  goal: Goal;
}

type Requirement = 'check' | keyof Goal;

/** How an attempt falls short of each requirement that it misses. */
export type Shortfalls = Partial<Record<Requirement, string>>;

export const isSolution = (shortfalls: Shortfalls): boolean => Object.values(shortfalls).every((each) => !each);

/** `773 instructions and 258 loads`: those of the counts that the limit names. */
export const workText = (limit: Limit, counts: Omit<Limit, 'length'> = limit): string =>
  joined(
    LIMITED_COUNTS.filter((count) => limit[count] !== undefined).map((count) =>
      counted(counts[count] ?? 0, count.slice(0, -1)),
    ),
  );

/** The goal in words. Each line follows "To solve it, your routine". */
export function requirementsOf(
  { limit, call, proof, mayCall = [] }: Goal,
  name: string,
  reads: ReadPolicy = 'page',
): [Requirement, string][] {
  const texts: Record<Requirement, string | undefined> = {
    check: `passes the check as ${name}${reads === 'page' ? '' : `, with ${reads} reads`}`,
    call: call && `passes the call ${name}(${call.values.join(', ')})`,
    proof:
      proof === undefined
        ? undefined
        : `is proved for every input ${proof === 'all' ? 'of every length' : `up to length ${proof}`}`,
    limit: limit && `takes at most ${workText(limit)} at length ${grouped(limit.length)}`,
    mayCall: `calls no code but its own${mayCall.length > 0 ? `, and ${joined(mayCall)}` : ''}`,
  };
  return Object.entries(texts).filter((entry): entry is [Requirement, string] => entry[1] !== undefined);
}
