import type { ResultType } from '../contracts/contract.ts';
import type { Heap } from '../cpu/heap.ts';
import { flagMask, gprOffset, RAX, RSP, STATE, vectorOffset } from '../cpu/state.ts';
import { RETURN_ADDRESS, TWO_32 } from './addresses.ts';
import { type Case, scalarAt } from './case.ts';
import { JUNK_SIZE, JunkStates } from './junk.ts';
import type { Stack } from './stack.ts';
import type { Callee } from './subject.ts';

/** A part of the caller's state. */
export type Saved = { kind: 'gpr' | 'vector'; index: number } | { kind: 'direction' };

const DIRECTION = flagMask('df');

/** Makes a call as the ABI says, and sees whether the routine returned as it says. */
export class Convention {
  private readonly callee: Callee;
  private readonly heap: Heap;
  private readonly stack: Stack;
  private readonly junkStates: JunkStates;
  private readonly wordSize: number;
  /** The heap offset of the junk that the call started with. */
  private junk = 0;

  constructor(callee: Callee, heap: Heap, stack: Stack) {
    this.callee = callee;
    this.heap = heap;
    this.stack = stack;
    this.junkStates = new JunkStates(heap, callee.abi.bits);
    this.wordSize = callee.abi.bits / 8;
  }

  enter(call: Case, entry: number): void {
    const { heap, stack, wordSize } = this;
    const { words } = heap;
    const { roles, abi, unit } = this.callee;
    this.junk = this.junkStates.offsetOf(call.junk);
    heap.kernels.copy(0, this.junk, JUNK_SIZE);
    words[STATE.upperDirty >> 2] = 0;
    heap.setNumber(STATE.rip, entry);
    stack.reset(call.junk, this.junk);
    heap.setNumber(gprOffset(RSP), stack.entry);
    const top = stack.offsetOf(stack.entry);
    this.putAddress(top, RETURN_ADDRESS);

    for (let slot = 0; slot < roles.slots.length; slot++) {
      const { isBuffer, index } = roles.slots[slot];
      const onStack = slot - abi.arguments.length;
      const offset = onStack < 0 ? gprOffset(abi.arguments[slot]) : top + abi.shadowSpace + wordSize * (1 + onStack);
      if (isBuffer) {
        this.putAddress(offset, call.buffers[index].address);
        continue;
      }
      const { type, of } = roles.scalars[index];
      if (type === 'end') this.putAddress(offset, call.buffers[of].address + scalarAt(call, index) * unit);
      else words[offset >> 2] = call.scalars[2 * index];
      // The upper half of an int keeps its junk.
      if (type === 'size' && wordSize === 8) words[(offset >> 2) + 1] = call.scalars[2 * index + 1];
    }
  }

  /** The result, cut to its type. Exact for any value that could be right. */
  result(type: ResultType): number {
    const { words } = this.heap;
    const low = words[gprOffset(RAX) >> 2];
    if (type === 'size' || type === 'pointer') return (words[(gprOffset(RAX) >> 2) + 1] >>> 0) * TWO_32 + (low >>> 0);
    return type === 'byte' ? low & 0xff : low;
  }

  /** Whether all that the caller relies on is as it was. */
  isIntact(): boolean {
    const { preserved, preservedVectors } = this.callee.abi;
    let changed = this.heap.words[STATE.rflags >> 2] & DIRECTION;
    for (let at = 0; at < preserved.length; at++) changed |= this.change(gprOffset(preserved[at]), 2);
    for (let at = 0; at < preservedVectors.length; at++) changed |= this.change(vectorOffset(preservedVectors[at]), 4);
    return changed === 0 && this.stackError() === 0;
  }

  /** What is not as it was on entry. The stack pointer should be just above the return address. */
  harmed(): Saved[] {
    const { preserved, preservedVectors } = this.callee.abi;
    const gprs = preserved.filter((index) => this.change(gprOffset(index), 2));
    const vectors = preservedVectors.filter((index) => this.change(vectorOffset(index), 4));
    return [
      ...(this.stackError() === 0 ? gprs : [RSP, ...gprs]).map((index): Saved => ({ kind: 'gpr', index })),
      ...vectors.map((index): Saved => ({ kind: 'vector', index })),
      ...(this.heap.words[STATE.rflags >> 2] & DIRECTION ? [{ kind: 'direction' } as const] : []),
    ];
  }

  /** How far above its due place the stack pointer is. */
  stackError(): number {
    return this.heap.getNumber(gprOffset(RSP)) - this.stack.entry - this.wordSize;
  }

  /** Whether the return address is no longer in its slot. */
  lostReturnAddress(): boolean {
    const slot = this.stack.offsetOf(this.stack.entry);
    return (this.wordSize === 8 ? this.heap.getNumber(slot) : this.heap.words[slot >> 2]) !== RETURN_ADDRESS;
  }

  private change(offset: number, wordCount: number): number {
    const { words } = this.heap;
    const now = offset >> 2;
    const then = (this.junk + offset) >> 2;
    let bits = 0;
    for (let index = 0; index < wordCount; index++) bits |= words[now + index] ^ words[then + index];
    return bits;
  }

  private putAddress(offset: number, address: number): void {
    if (this.wordSize === 8) this.heap.setNumber(offset, address);
    else this.heap.words[offset >> 2] = address;
  }
}

export function resultMatches(type: ResultType, result: number, expected: number): boolean {
  if (type === 'sign') return Math.sign(result) === Math.sign(expected);
  if (type === 'status') return (result === 0) === (expected === 0);
  return type === 'void' || result === expected;
}
