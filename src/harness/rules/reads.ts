/** Which loads may go outside the readable bytes. Under every policy, each page that they touch must hold one. */
import type { ReadPolicy } from '../subject.ts';

/** What the address of such a load must be a multiple of, or 0 if no address will do. */
export function alignmentToStray(policy: ReadPolicy, size: number, includesReadable: boolean): number {
  if (policy === 'page') return 1;
  // A masked access can have any size, but only a power of two has a natural alignment.
  return policy === 'aligned' && includesReadable && (size & (size - 1)) === 0 ? size : 0;
}
