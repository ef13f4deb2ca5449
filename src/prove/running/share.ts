/** One thread's share of a proof. Every thread works upward through all the lengths, and takes some parts of each. */

import type { Solver } from '../../engines/symbolic/solver.ts';
import type { Remarks } from '../../harness/remarks.ts';
import type { Subject } from '../../harness/subject.ts';
import type { Lengths } from '../lengths.ts';
import { OUT_OF_TIME } from '../paths/endings.ts';
import { Prover, type Setback } from '../paths/prover.ts';
import { type Part, Parts } from '../situations/parts.ts';
import { TwinParts } from '../twin/parts.ts';

export interface Claim {
  lengths: Lengths;
  constantTime: boolean;
}

export interface ShareOptions extends Claim {
  /** Counted from when the share starts, since it may have to wait for its turn. */
  timeoutMs: number;
  /** Which of the threads this is. */
  index: number;
  /** The threads share this: for each, the length that it has come to; and last, the least with a setback. */
  board: Int32Array;
}

export interface ShareResult {
  /** The first length whose parts it has not all proved. */
  reached: number;
  /** `part` counts through that length's parts, so that the first setback does not depend on the number of threads. */
  setback?: Setback & { part: number };
  covered: number[];
  remarks: Remarks;
  paths: number;
  queries: number;
}

export function newBoard(threads: number, { from, to }: Lengths): Int32Array {
  // Most web pages have no shared memory, and their one thread needs none.
  const Memory = globalThis.SharedArrayBuffer ?? ArrayBuffer;
  const board = new Int32Array(new Memory(4 * (threads + 1))).fill(from);
  board[threads] = to;
  return board;
}

export async function proveShare(
  subject: Subject,
  solver: Solver,
  { lengths, constantTime, timeoutMs, index, board }: ShareOptions,
  onWork: () => void = () => {},
): Promise<ShareResult> {
  const { twin } = subject.routine;
  const ofTwin = twin && new TwinParts(subject, twin, () => prover.checkLimits());
  const parts = {
    correct: ofTwin ?? new Parts(subject, 'split'),
    constantTime: ofTwin ?? new Parts(subject, 'whatever'),
  };
  const threads = board.length - 1;
  const queriesBefore = solver.queries;
  let length = lengths.from;
  const isCancelled = (): boolean => {
    onWork();
    return length > Atomics.load(board, threads);
  };
  const prover = new Prover(subject, solver, { deadline: Date.now() + timeoutMs, isCancelled });
  /** By its number, whether a broader situation was proved. */
  const broadly = new Map<number, boolean>();

  async function provePart(
    part: Part,
    number: number,
    claim: 'correct' | 'constantTime',
  ): Promise<Setback | undefined> {
    const { broader } = part;
    // A part with a broader situation stays with one thread at every length.
    if ((broader?.number ?? number + length) % threads !== index) return undefined;
    if (broader && !broadly.has(broader.number))
      broadly.set(broader.number, !(await prover.prove(broader.situation(), claim)));
    if (broader && broadly.get(broader.number)) return undefined;
    for (const situation of part.situations()) {
      const setback = await prover.prove(situation, claim);
      if (setback) return setback;
    }
    return undefined;
  }

  async function proveLength(): Promise<ShareResult['setback']> {
    let number = 0;
    for (const claim of constantTime ? (['correct', 'constantTime'] as const) : (['correct'] as const)) {
      for (const part of parts[claim].of(length)) {
        const setback = await provePart(part, number++, claim);
        if (setback) return { ...setback, part: number };
      }
    }
    return undefined;
  }

  let setback: ShareResult['setback'];
  try {
    while (length <= Atomics.load(board, threads)) {
      setback = await proveLength();
      if (setback) break;
      Atomics.store(board, index, ++length);
    }
  } catch (error) {
    if (error !== OUT_OF_TIME) throw error;
  }
  // Should two threads do this at once, the other only works on for nothing.
  if (setback && length < Atomics.load(board, threads)) Atomics.store(board, threads, length);
  const { code, remarks, paths } = prover;
  const queries = solver.queries - queriesBefore;
  return { reached: length, setback, covered: code.covered(), remarks: remarks.list(), paths, queries };
}
