/**
 * JavaScript's bit operators cut a number to 32 bits, so a user's reference with `n >> 1` in it is wrong for gigabytes.
 * That shows as an answer out of proportion to the one for a shorter call.
 */
import type { Case } from '../../contracts/case.ts';
import { CONTRACTS } from '../../contracts/known.ts';
import type { Harness } from '../../harness/harness.ts';

const TOLERANCE = 0.01;

export interface SizedCall {
  call: Case;
  size: number;
}

/** The result, and how much of each buffer is written, as shares of the call's size. */
function proportionsOf(harness: Harness, { call, size }: SizedCall): number[] | undefined {
  if (!harness.prepare(call)) return undefined;
  const { regions } = harness.layout;
  const { result } = harness.expectation;
  const home = regions.find((each) => result >= each.address && result <= each.address + each.size);
  const offset = harness.subject.returns === 'pointer' && home ? result - home.address : result;
  return [offset, ...regions.map(({ writableSize }) => writableSize)].map((bytes) => bytes / size);
}

export const hasBuiltInReference = ({ subject: { contract } }: Harness): boolean =>
  CONTRACTS.get(contract.name)?.reference === contract.reference;

/** Leaves the harness prepared for the long call. */
export function referenceScales(harness: Harness, shorter: SizedCall, long: SizedCall): boolean {
  const [expected, found] = [proportionsOf(harness, shorter), proportionsOf(harness, long)];
  return Boolean(found && expected?.every((share, index) => Math.abs(share - found[index]) < TOLERANCE));
}
