/** Ways in which a path ends early. They are thrown, but are not errors, and so record no stack. */
import type { Term } from '../engines/symbolic/terms/term.ts';

/** The path goes wrong, or somewhere that a proof cannot follow. That matters only if some call takes it. */
export class Suspicion {
  /** Why there is no proof, should the harness pass such a call. Missing if it ought to fail it. */
  readonly obstacle: string | undefined;

  constructor(obstacle?: string) {
    this.obstacle = obstacle;
  }
}

/** A branch or an address may differ between two calls that differ only in what the buffers hold. */
export class Leak extends Suspicion {}

/** The routine uses the low bits of an address, so each value of them is to be proved on its own. */
export class AlignmentNeeded {
  readonly base: Term;
  readonly bits: number;

  constructor(base: Term, bits: number) {
    this.base = base;
    this.bits = bits;
  }
}

export const OUT_OF_TIME = Symbol('out of time');
