import type { Register, Status } from '../../ir/nodes.ts';
import { flagRegister, gprRegister, maskRegister, statusRegister, vectorPart } from '../../ir/registers.ts';
import { FLAG_BITS, type Flag } from '../../x86/registers.ts';

const FIRST = { flag: 16, mask: 34, vector: 42 };
const STATUS_SLOTS: Record<Status, number> = {
  upperDirty: 28,
  mxcsr: 29,
  systemFlags: 30,
  unfencedStore: 31,
  x87Control: 32,
  x87InUse: 33,
};

/** A small number for each register. */
export function slotOf(register: Register): number {
  switch (register.op) {
    case 'gpr':
      return register.index;
    case 'flag':
      return FIRST.flag + FLAG_BITS[register.flag];
    case 'status':
      return STATUS_SLOTS[register.name];
    case 'mask':
      return FIRST.mask + register.index;
    case 'vector':
      return FIRST.vector + 4 * register.index + register.part;
  }
}

const upTo = (count: number): number[] => [...Array(count).keys()];

export const ALL_REGISTERS: Register[] = [
  ...upTo(16).map(gprRegister),
  ...(Object.keys(FLAG_BITS) as Flag[]).map(flagRegister),
  ...(Object.keys(STATUS_SLOTS) as Status[]).map(statusRegister),
  ...upTo(8).map(maskRegister),
  ...upTo(128).map((index) => vectorPart(index >> 2, index & 3)),
];
