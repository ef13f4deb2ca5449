import { bigScalarAt, type Case } from '../../contracts/case.ts';
import type { Callee } from '../../harness/subject.ts';

/** The number that the routine receives as an argument. */
export function argumentValue({ roles, unit }: Callee, call: Case, slot: number): bigint {
  const { isBuffer, index } = roles.slots[slot];
  if (isBuffer) return BigInt(call.buffers[index].address);
  const { type, of } = roles.scalars[index];
  const value = bigScalarAt(call, index);
  return type === 'end' ? BigInt(call.buffers[of].address) + value * BigInt(unit) : value;
}
