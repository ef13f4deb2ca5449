/** The stack along one path: what was stored, by its offset from the stack pointer on entry. */

import { concat, extract } from '../../../engines/symbolic/terms/slices.ts';
import type { Term } from '../../../engines/symbolic/terms/term.ts';
import { range } from '../../scene/situation.ts';

/** No two pieces overlap. */
export type Frame = ReadonlyMap<number, Term>;

const endOf = (start: number, piece: Term): number => start + piece.width / 8;

export function readFrame(frame: Frame, at: number, size: number, junkAt: (at: number) => Term): Term {
  const whole = frame.get(at);
  if (whole?.width === 8 * size) return whole;
  const pieces = [...frame];
  return concat(
    range(at, at + size).map((place) => {
      const found = pieces.find(([start, piece]) => start <= place && place < endOf(start, piece));
      return found ? extract(found[1], 8 * (place - found[0]), 8) : junkAt(place);
    }),
  );
}

/** Without the bytes from `low` up to `high`. */
export function cleared(frame: Frame, low: number, high: number): Map<number, Term> {
  const left = new Map<number, Term>();
  for (const [start, piece] of frame) {
    const end = endOf(start, piece);
    const [below, above] = [Math.min(end, low), Math.max(start, high)];
    if (start < below) left.set(start, extract(piece, 0, 8 * (below - start)));
    if (above < end) left.set(above, extract(piece, 8 * (above - start), 8 * (end - above)));
  }
  return left;
}

export const writeFrame = (frame: Frame, at: number, data: Term): Frame =>
  cleared(frame, at, endOf(at, data)).set(at, data);
