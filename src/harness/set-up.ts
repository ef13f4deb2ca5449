/** A routine may set its static data up once, on whichever call first needs it. These are the calls that let it. */
import type { Case } from '../contracts/case.ts';
import { FIRST_CALL } from './caller/junk.ts';
import type { Harness } from './harness.ts';
import { INVALID } from './kinds.ts';
import { typicalCase } from './reference/measure.ts';

/** In units: a longer call is not repeated at another length. */
const LONGEST_VARIED = 1 << 20;

/** Makes a short, typical call. Every call that counts as a later one starts from the data that it leaves. */
export function makeFirstCall(harness: Harness): void {
  harness.attempt({ ...typicalCase(harness.subject), junk: FIRST_CALL.from });
  harness.fence.statics.keepSetUp();
  harness.fence.allocator?.keepSetUp();
}

/**
 * For a later call that has stored to shared data: makes it again, and then a longer one, and leaves their data for the
 * next call. Nothing is left if the longer one stores to the same bytes, as a cache or a counter does.
 */
export function rehearseSetUp(harness: Harness, call: Case): void {
  const { statics } = harness.fence;
  // With this junk no allocation fails.
  harness.attempt({ ...call, junk: 0 });
  const stored = [...statics.sharedStores];
  const length = Math.max(...harness.layout.regions.map(({ extent }) => extent)) / harness.subject.unit + 1;
  statics.isCarrying = true;
  if (length > LONGEST_VARIED) return;
  if (harness.attempt(typicalCase(harness.subject, { length })) === INVALID) return;
  statics.isCarrying = !stored.some((address) => statics.sharedStores.has(address));
}
