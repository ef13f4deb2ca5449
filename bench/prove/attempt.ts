/** A proof on this thread that is limited by CPU time, which other work on the machine disturbs less than the clock. */
import { Solver } from '../../src/engines/symbolic/solver.ts';
import type { Subject } from '../../src/harness/subject.ts';
import { newBoard, proveShare } from '../../src/prove/running/share.ts';
import { judgeSetback } from '../../src/prove/verdict/setback.ts';

export const solver = new Solver();
// Starting Z3 is charged to no routine.
await solver.solve([], [], { deadline: Number.POSITIVE_INFINITY, isCancelled: () => false });

export interface Attempt {
  /** The greatest length that was proved, or -1. */
  proved: number;
  ending: 'proved' | 'fail' | 'out of time' | 'inconclusive';
  /** The finding's kind, or why it is inconclusive. */
  reason?: string;
  seconds: number;
}

/** Proves lengths from 0 up to `to`. */
export async function attempt(subject: Subject, to: number, limitInSeconds: number): Promise<Attempt> {
  const start = process.cpuUsage();
  const seconds = (): number => process.cpuUsage(start).user / 1e6;
  const lengths = { from: 0, to };
  const board = newBoard(1, lengths);
  const options = { lengths, constantTime: false, timeoutMs: Number.POSITIVE_INFINITY, index: 0, board };
  const { reached, setback } = await proveShare(subject, solver, options, () => {
    if (seconds() > limitInSeconds) board[1] = -1;
  });
  const result = { proved: reached - 1, seconds: seconds() };
  if (!setback) return { ...result, ending: reached > to ? 'proved' : 'out of time' };
  const { findings, doubts } = judgeSetback(subject, setback);
  return { ...result, ending: findings[0] ? 'fail' : 'inconclusive', reason: findings[0]?.kind ?? doubts[0].message };
}
