/** Ways in which a path ends early. They are thrown, but are not errors, and so record no stack. */
import type { Anchor } from '../scene/anchors.ts';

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

/** The routine makes an address from so many low bits of an anchor, which are not yet given. */
export class AlignmentNeeded {
  readonly anchor: Anchor;
  readonly bits: number;

  constructor(anchor: Anchor, bits: number) {
    this.anchor = anchor;
    this.bits = bits;
  }
}

export const OUT_OF_MEMORY = Symbol('out of memory');
export const OUT_OF_TIME = Symbol('out of time');
