/** The emulator stops at a stray store, and hardware does not. This finds out what the store would leave behind. */
import { REFUSED } from '../../engines/machine.ts';
import { withHarness } from '../../harness/harness.ts';
import { type BufferView, type Observation, observeWith, TOUCHED } from '../../harness/observe.ts';
import type { Subject } from '../../harness/subject.ts';
import { contains } from '../../objects/locate.ts';
import { pagesOf, readOnlyPagesOf } from '../memory.ts';

/** Makes the call again, with any store allowed that the host's pages would allow. */
function withStoresAllowed(subject: Subject, { call, buffers }: Observation) {
  const [pages, readOnly] = [pagesOf(buffers), readOnlyPagesOf(buffers)];
  const isWritable = (address: number) =>
    pages.some((each) => contains(each, address)) && !readOnly.some((each) => contains(each, address));
  const strays = new Set<number>();
  return withHarness(subject, (harness) => {
    const { fence, machine } = harness;
    const judge = fence.access.bind(fence);
    fence.access = (address, size, write, at) => {
      const offset = judge(address, size, write, at);
      if (offset !== REFUSED || !write || !isWritable(address) || !isWritable(address + size - 1)) return offset;
      for (let index = 0; index < size; index++) strays.add(address + index);
      const region = harness.layout.regions.find(({ low, high }) => low <= address && address < high);
      return region ? region.offset + (address - region.address) : REFUSED;
    };
    const run = () => ({ stop: harness.run(harness.budget()), instructions: machine.instructions });
    return { seen: observeWith(harness, call, run), strays };
  });
}

/**
 * Where a stray store would write the value that is there by chance, the bytes get another value.
 * `isVisible` is false if none of them can change, because the routine loads them first or restores them.
 */
export function exposeStrayStores(subject: Subject, given: Observation): { buffers: BufferView[]; isVisible: boolean } {
  const { seen, strays } = withStoresAllowed(subject, given);
  const buffers = given.buffers.map((view) => ({ ...view, before: view.before.slice() }));
  let isVisible = !seen.returned;
  for (const at of strays) {
    if (
      buffers.some(({ address, writableStart, writable }) => address + writableStart <= at && at < address + writable)
    )
      continue;
    for (const [index, { low, high, before, after, touched }] of seen.buffers.entries()) {
      if (at < low || at >= high) continue;
      const isFree =
        !(touched[at - low] & TOUCHED.read) &&
        !buffers.some(({ address, extent }) => address <= at && at < address + extent);
      if (isFree)
        buffers[index].before[at - low] = after[at - low] === before[at - low] ? ~before[at - low] : before[at - low];
      isVisible ||= isFree || after[at - low] !== before[at - low];
    }
  }
  return { buffers, isVisible };
}
