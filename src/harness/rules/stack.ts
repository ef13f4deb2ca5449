/** How far down the stack a routine may go. Places are addresses, or offsets from any one address. */
import { PAGE } from '../../x86/image.ts';

/** A caller may leave the stack pointer anywhere in a page, but only so many of its low bits vary between calls here. */
export const VARIED_STACK_BITS = 4;

/**
 * Windows grows a stack by one guard page at a time, and at worst the lowest byte touched so far lies just above a
 * page's start. This is how far above it that byte must be, going by its low bits, for `place` to be within reach.
 */
export const slackNeeded = (lowestTouched: number, place: number): number => lowestTouched - PAGE - place;

/** The probes of a large frame load from about a page below the stack pointer, and ignore what they get. */
const NEAREST_PROBE = PAGE - 128;

/** Whether a load, so far below the stack pointer, counts on data that a signal handler may have overwritten. */
export const isAbandoned = (depth: number, size: number, redZone: number): boolean =>
  depth - size >= redZone && depth < NEAREST_PROBE;
