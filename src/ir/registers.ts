/** Makes the IR's registers. */
import type { Flag } from '../x86/registers.ts';
import type { Register, Status } from './nodes.ts';

export const gprRegister = (index: number): Register => ({ op: 'gpr', type: 'i64', index });
export const flagRegister = (flag: Flag): Register => ({ op: 'flag', type: 'i32', flag });
export const maskRegister = (index: number): Register => ({ op: 'mask', type: 'i64', index });
export const vectorPart = (index: number, part: number): Register => ({ op: 'vector', type: 'v128', index, part });

export const statusRegister = (name: Status): Register => ({
  op: 'status',
  type: name === 'unfencedStore' ? 'i64' : 'i32',
  name,
});
