import type { Bits } from '../x86/registers.ts';
import { FinalError, type Line } from './statement.ts';

/** From the weakest ground for a mode to the strongest. */
const GROUNDS = ['default', 'likely', 'required', 'declared'] as const;

export interface ModeClaim {
  bits: Bits;
  ground: (typeof GROUNDS)[number];
  /** What makes the claim: "rax", "bits 32". */
  what: string;
  place?: Line;
}

/** Thrown when the source turns out to be in the other mode, and must be read again. */
export class ModeChange extends Error {
  readonly claim: ModeClaim;

  constructor(claim: ModeClaim) {
    super(`the source is ${claim.bits}-bit`);
    this.claim = claim;
  }
}

export function initialMode(bits: Bits | undefined): ModeClaim {
  return { bits: bits ?? 64, ground: bits ? 'declared' : 'default', what: 'the chosen ABI' };
}

/** The claim that stands once `next` has been made. Grounds only grow, so a source is read at most four times. */
export function weighClaims(current: ModeClaim, next: ModeClaim): ModeClaim {
  const isStronger = GROUNDS.indexOf(next.ground) > GROUNDS.indexOf(current.ground);
  if (next.bits === current.bits) return isStronger ? next : current;
  if (isStronger) throw new ModeChange(next);
  if (next.ground === 'likely') return current;
  const where = current.place ? ` on line ${current.place.line}` : '';
  throw new FinalError(
    `${next.what} means ${next.bits}-bit code, but ${current.what}${where} means ${current.bits}-bit`,
  );
}
