/** Where ISO C leaves a call undefined, says who does promise that it works. */
import { scalarAt } from '../contracts/case.ts';
import type { Observation } from '../harness/observe.ts';
import type { Subject } from '../harness/subject.ts';

export function promiseBehind({ contract, unit }: Subject, { call, buffers }: Observation): string | undefined {
  if (!contract.validates && buffers.some(({ address }) => address === 0))
    return 'C17 leaves NULL with a length of 0 undefined. This call rests on C2y, which allows it.';
  if (contract.name === 'wmemchr' && (call.scalars[3] < 0 || scalarAt(call, 1) * unit > buffers[0].extent))
    return "ISO C promises an n beyond the object only for memchr. For wmemchr this call rests on glibc's practice of stopping at the match.";
  if (contract.name === 'memcpy' && buffers[0].address === buffers[1].address && buffers[0].extent > 0)
    return 'ISO C leaves memcpy with d = s undefined, but GCC and Clang emit it for the assignment of a struct to itself.';
  return undefined;
}
