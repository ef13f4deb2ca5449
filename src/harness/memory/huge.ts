/** A huge call has a buffer too large for the heap, so only a little of it is ever there. */
import type { Case } from '../../contracts/case.ts';
import type { Bits } from '../../x86/registers.ts';
import type { Harness } from '../harness.ts';
import { homeOf, MAX_BUFFER_SIZE, usualAddress } from './addresses.ts';

export const MAX_HUGE_SIZE = 2 ** 33;
/** A buffer up to this size fits between two of the usual homes. */
const FITS_AT_HOME = 2 ** 27;

export function isHuge({ buffers }: Case): boolean {
  for (let index = 0; index < buffers.length; index++) if (buffers[index].size > MAX_BUFFER_SIZE) return true;
  return false;
}

/** Why this routine cannot be given a huge call, if it cannot. */
export function obstacleToHugeCalls({ subject, standIns }: Harness): string | undefined {
  if (subject.engineName === 'unicorn') return 'Unicorn needs all of a buffer to be there';
  if (subject.routine.twin) return 'its twin has to go through all of it';
  if (subject.contract.returns === 'block') return 'the result is a block from malloc';
  return standIns ? 'the routine can call a stand-in for the C library' : undefined;
}

/** A page boundary with room on either side for any buffer. */
export const farHome = (buffer: number, bits: Bits): number =>
  homeOf(buffer, bits) + (bits === 64 ? buffer * 4 * MAX_HUGE_SIZE : 0);

/** The page boundary that a buffer of this call lies near. */
export const homeIn = ({ buffers }: Case, buffer: number, bits: Bits): number =>
  (buffers.some(({ size }) => size > FITS_AT_HOME) ? farHome : homeOf)(buffer, bits);

/** From a buffer's home to where it lies by default. */
export const INSIDE_PAGE = usualAddress(0, 32) - homeOf(0, 32);
