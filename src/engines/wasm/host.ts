import type { Heap } from '../heap.ts';
import { type Bus, REFUSED } from '../machine.ts';
import { STATE } from '../state.ts';
import type { HostFunction } from './binary/module.ts';

/** The indices by which translated code calls the functions below. */
export const HOST = { access: 0, maskedAccess: 1 } as const;

/** The scratch area holds a masked access's vector, and after it the mask, one bit an element. */
export const MASKED = { data: STATE.scratch, selected: STATE.scratch + 64 } as const;

/** Translated code names an instruction by its distance from `base`. */
export function hostFunctions(heap: Heap, bus: Bus, base: number): HostFunction[] {
  const isSelected = (element: number): boolean =>
    ((heap.bytes[MASKED.selected + (element >> 3)] >> (element & 7)) & 1) > 0;

  /** Each run of selected elements is one access. */
  function maskedAccess(address: number, count: number, elementSize: number, write: number, at: number): number {
    for (let first = 0; first < count; first++) {
      if (!isSelected(first)) continue;
      let end = first + 1;
      while (end < count && isSelected(end)) end++;
      const [start, size] = [first * elementSize, (end - first) * elementSize];
      const offset = bus.access(address + start, size, write !== 0, base + at);
      if (offset === REFUSED) return REFUSED;
      if (write) heap.kernels.copy(offset, MASKED.data + start, size);
      else heap.kernels.copy(MASKED.data + start, offset, size);
      first = end;
    }
    return 0;
  }

  return [
    {
      parameterTypes: ['f64', 'i32', 'i32', 'i32'],
      resultTypes: ['i32'],
      body: (address, size, write, at) => bus.access(address, size, write !== 0, base + at),
    },
    { parameterTypes: ['f64', 'i32', 'i32', 'i32', 'i32'], resultTypes: ['i32'], body: maskedAccess },
  ];
}
