import { formatText } from '../../arguments/text.ts';
import type { ResultType } from '../../contracts/contract.ts';
import { STACK_SIZE, stackTop } from '../../harness/memory/addresses.ts';
import type { BufferView, Observation } from '../../harness/observe.ts';
import type { Callee } from '../../harness/subject.ts';
import { hex } from '../../objects/locate.ts';
import type { Bits } from '../../x86/registers.ts';

const NEARBY = 1 << 16;

const distanceTo = ({ address, extent }: BufferView, target: number): number =>
  Math.max(address - target, target - address - extent, 0);

export function isBelowStack(address: number, bits: Bits): boolean {
  const end = stackTop(bits) - STACK_SIZE;
  return address < end && address > end - NEARBY;
}

/** The buffer that an address most likely belongs to. Of overlapping ones, the first. */
export function bufferNear(buffers: readonly BufferView[], address: number): BufferView | undefined {
  const [nearest] = buffers
    .filter((each) => each.address !== 0)
    .toSorted((a, b) => distanceTo(a, address) - distanceTo(b, address));
  return nearest && distanceTo(nearest, address) < NEARBY ? nearest : undefined;
}

/** The same for an access. Where buffers lie together, a store is meant for a writable one, and a load for another. */
export function bufferMeant(buffers: readonly BufferView[], address: number, write: boolean): BufferView | undefined {
  const nearest = bufferNear(buffers, address);
  const meant = bufferNear(
    buffers.filter(({ writable }) => (write ? writable > 0 : writable === 0)),
    address,
  );
  return meant && nearest && meant.low <= nearest.high && nearest.low <= meant.high ? meant : nearest;
}

/** `s+3`, in units where it is a whole number of them; `NULL`; or the number. */
export function pointerText(buffers: readonly BufferView[], address: number, unit: number): string {
  if (address === 0) return 'NULL';
  const buffer = bufferNear(buffers, address);
  if (!buffer) return hex(address);
  const distance = address - buffer.address;
  const amount = distance % unit === 0 ? `${Math.abs(distance) / unit}` : `${Math.abs(distance)} bytes`;
  return distance === 0 ? buffer.name : `${buffer.name}${distance > 0 ? '+' : '-'}${amount}`;
}

/** A number, or for a pointer its text. Null for NULL, and where there is no result. A string if no number holds it. */
export type Value = number | string | null;

const MOST_SHOWN = 40;

/** `a block with "hello"` */
function blockText(bytes: Uint8Array, unit: number): string {
  const text = formatText(bytes.subarray(0, MOST_SHOWN * unit), unit);
  return `a block with "${text}${bytes.length > MOST_SHOWN * unit ? '…' : ''}"`;
}

function shown(type: ResultType, value: number, { buffers }: Observation, unit: number): Value {
  if (type === 'void' || ((type === 'pointer' || type === 'block') && value === 0)) return null;
  return type === 'pointer' || type === 'block' ? pointerText(buffers, value, unit) : value;
}

function wideValue(type: ResultType, register: bigint): Value {
  const value = Number(type === 'int64' ? BigInt.asIntN(64, register) : register);
  return Number.isSafeInteger(value) ? value : `0x${register.toString(16)}`;
}

export function resultOf({ returns, unit }: Callee, seen: Observation): Value {
  if (!seen.returned) return null;
  if (seen.library.returned) return blockText(seen.library.returned, unit);
  if (seen.expectedRegister !== undefined) return wideValue(returns, seen.register);
  if (returns !== 'void' && !Number.isSafeInteger(seen.result)) return `0x${seen.register.toString(16)}`;
  return shown(returns, seen.result, seen, unit);
}

export function expectedOf({ returns, unit }: Callee, seen: Observation): Value {
  if (seen.expectedRegister !== undefined) return wideValue(returns, seen.expectedRegister);
  const { wanted, returned, hasFailed } = seen.library;
  const mayBeNull = hasFailed && !returned && (seen.library.refusedSize === 0 || seen.resultIsRight);
  if (wanted) return mayBeNull ? null : blockText(wanted, unit);
  return shown(returns, seen.expected, seen, unit);
}

export const resultText = (callee: Callee, seen: Observation): string => `${resultOf(callee, seen) ?? 'NULL'}`;

export function expectedText(callee: Callee, seen: Observation): string {
  const { returns } = callee;
  if (seen.expected === 0 || (returns !== 'sign' && returns !== 'status'))
    return `${expectedOf(callee, seen) ?? 'NULL'}`;
  if (returns === 'status') return 'any value but 0';
  return seen.expected < 0 ? 'a negative value' : 'a positive value';
}
