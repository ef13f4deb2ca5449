/** A call with a buffer too large for the heap runs on patterned memory, of which only a little is ever there. */
import type { Case } from '../../../contracts/case.ts';
import type { Bits } from '../../../x86/registers.ts';
import { homeOf, MAX_BUFFER_SIZE, usualAddress } from '../addresses.ts';

export const MAX_PATTERNED_SIZE = 2 ** 33;
/** A buffer up to this size fits between two of the usual homes. */
const FITS_AT_HOME = 2 ** 27;

export function isPatterned({ buffers }: Case): boolean {
  for (let index = 0; index < buffers.length; index++) if (buffers[index].size > MAX_BUFFER_SIZE) return true;
  return false;
}

/** A page boundary with room on either side for any buffer. */
export const farHome = (buffer: number, bits: Bits): number =>
  homeOf(buffer, bits) + (bits === 64 ? buffer * 4 * MAX_PATTERNED_SIZE : 0);

/** The page boundary that a buffer of this call lies near. */
export const homeIn = ({ buffers }: Case, buffer: number, bits: Bits): number =>
  (buffers.some(({ size }) => size > FITS_AT_HOME) ? farHome : homeOf)(buffer, bits);

/** From a buffer's home to where it lies by default. */
export const INSIDE_PAGE = usualAddress(0, 32) - homeOf(0, 32);
