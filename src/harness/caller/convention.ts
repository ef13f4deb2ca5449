import { type Case, scalarAt } from '../../contracts/case.ts';
import type { ScalarRole } from '../../contracts/roles.ts';
import type { Heap } from '../../engines/heap.ts';
import { gprOffset, registerOffset, resetStatus, STATE, vectorOffset } from '../../engines/state.ts';
import { castTo, type IntegerType, integerNamed, lowWordOf } from '../../signature/integers.ts';
import { TWO_32 } from '../../x86/image.ts';
import { flagMask, RAX, RDX, RSP } from '../../x86/registers.ts';
import { RETURN_ADDRESS } from '../memory/addresses.ts';
import type { Stack } from '../memory/stack.ts';
import { type Kept, keptUnder, stackRise } from '../rules/kept.ts';
import type { Subject } from '../subject.ts';
import { JUNK, JUNK_SIZE, makeJunk } from './junk.ts';
import { applyStart, type StartState } from './start-state.ts';

export { resultMatches } from '../rules/result.ts';
export type { Kept as Saved };
export const ALL_VECTORS = 32;

/** How an argument is passed: at a register's heap offset, or at a distance above the return address. */
interface Passing {
  type: 'buffer' | ScalarRole['type'];
  integer: IntegerType | undefined;
  index: number;
  of: number;
  onStack: boolean;
  place: number;
}

/** The words of the CPU's state that hold a kept part, by their heap offsets, and the bits of each that count. */
function wordsOf({ register, bits = -1 }: Kept): { offset: number; bits: number }[] {
  if (register.op === 'flag') return [{ offset: STATE.rflags, bits: flagMask(register.flag) }];
  const length = { i32: 1, i64: 2, v128: 4 }[register.type];
  return Array.from({ length }, (_, index) => ({ offset: registerOffset(register) + 4 * index, bits }));
}

/** Makes a call as the ABI says, and sees whether the routine returned as it says. */
export class Convention {
  private readonly subject: Subject;
  private readonly heap: Heap;
  private readonly stack: Stack;
  private readonly wordSize: number;
  private readonly passings: Passing[];
  /**
   * For each junk, made when first used: the registers on entry, and then as they should be on return.
   * Last come those due from a call with a start state.
   */
  private readonly states: number;
  private readonly made = new Uint8Array(JUNK.count);
  /** The bits of the registers that the caller relies on, and how far they reach. */
  private readonly mask: number;
  private readonly maskSize: number;
  /** The heap offset of the state that the call in hand should return with. */
  private due = 0;
  private readonly resultOffset: number;
  private readonly resultType: IntegerType | undefined;

  constructor(subject: Subject, heap: Heap, stack: Stack) {
    const { abi, roles, places } = subject;
    this.subject = subject;
    this.heap = heap;
    this.stack = stack;
    this.wordSize = abi.bits >> 3;
    this.states = heap.allocate((2 * JUNK.count + 1) * JUNK_SIZE);
    this.resultOffset = gprOffset(abi.result ?? RAX);
    this.resultType = integerNamed(subject.returns);
    this.passings = roles.slots.map(({ isBuffer, index }, slot): Passing => {
      const place = places[slot];
      const { type, of } = isBuffer ? ({ type: 'buffer', of: index } as const) : roles.scalars[index];
      return {
        type,
        integer: integerNamed(type),
        index,
        of,
        onStack: 'offset' in place,
        place: 'offset' in place ? place.offset : gprOffset(place.register),
      };
    });

    const mask = heap.allocate(JUNK_SIZE);
    const kept = keptUnder(abi).flatMap(wordsOf);
    heap.bytes.fill(0, mask, mask + JUNK_SIZE);
    for (const offset of [gprOffset(RSP), STATE.rip]) heap.setNumber(mask + offset, -1);
    for (const { offset, bits } of kept) heap.words[(mask + offset) >> 2] = bits;
    this.mask = mask;
    this.maskSize = Math.max(...kept.map(({ offset }) => offset | 15)) + 1;
  }

  /** The heap offset of the registers on entry. */
  stateFor(junk: number): number {
    const state = this.states + 2 * junk * JUNK_SIZE;
    if (this.made[junk] === 0) this.makeStates(junk, state);
    return state;
  }

  /** Of the vector registers, only so many need be set. */
  enter(call: Case, vectors: number): void {
    const { heap, stack, passings } = this;
    const { words } = heap;
    const { junk, scalars, buffers, start } = call;
    const state = this.stateFor(junk);
    this.due = state + JUNK_SIZE;
    heap.kernels.copyRoughly(0, state, Math.max(vectorOffset(vectors), this.maskSize));
    resetStatus(words);
    stack.reset(junk, state);
    if (start) this.startFrom(start);
    const top = stack.entryOffset;
    words[top >> 2] = RETURN_ADDRESS;
    const isWide = this.wordSize === 8;
    if (isWide) words[(top >> 2) + 1] = 0;

    for (let slot = 0; slot < passings.length; slot++) {
      const { type, integer, index, of, onStack, place } = passings[slot];
      const at = (onStack ? top + place : place) >> 2;
      if (integer) {
        // Whatever lies above the bits that the caller must set keeps its junk.
        const junkBits = integer.bits < 32 && !this.subject.abi.widensArguments ? -1 << integer.bits : 0;
        words[at] = (words[at] & junkBits) | (lowWordOf(integer, scalars[2 * index]) & ~junkBits);
        if (integer.bits === 64) words[at + 1] = scalars[2 * index + 1];
        continue;
      }
      if (type === 'size' || type === 'char') {
        words[at] = scalars[2 * index];
        // The upper half of an int keeps its junk.
        if (isWide && type === 'size') words[at + 1] = scalars[2 * index + 1];
        continue;
      }
      const address = buffers[of].address + (type === 'end' ? scalarAt(call, index) * this.subject.unit : 0);
      words[at] = address;
      if (isWide) words[at + 1] = address / TWO_32;
    }
  }

  /** The result, cut to its type. Exact for any value that could be right, unless its type is a 64-bit integer. */
  result(): number {
    const { words } = this.heap;
    const { returns } = this.subject;
    const low = words[this.resultOffset >> 2];
    if (returns === 'int' || returns === 'sign' || returns === 'status') return low;
    const type = this.resultType;
    if (type?.bits === 64) return Number(castTo(type, this.resultRegister()));
    if (type) return type.signed ? lowWordOf(type, low) : lowWordOf(type, low) >>> 0;
    return returns === 'byte' ? low & 0xff : (words[(this.resultOffset >> 2) + 1] >>> 0) * TWO_32 + (low >>> 0);
  }

  /** The whole of the result's register. In 32-bit code, a 64-bit integer has its upper half in edx. */
  resultRegister(): bigint {
    const { view } = this.heap;
    const own = view.getBigUint64(this.resultOffset, true);
    return this.wordSize === 4 && this.resultType?.bits === 64
      ? own | (view.getBigUint64(gprOffset(RDX), true) << 32n)
      : own;
  }

  /** Whether control is back with the caller, and all that it relies on is as it was. */
  isIntact(): boolean {
    return this.heap.kernels.differs(0, this.due, this.mask, this.maskSize) === 0;
  }

  harmed(): Kept[] {
    const { words } = this.heap;
    return keptUnder(this.subject.abi).filter((part) =>
      wordsOf(part).some(({ offset, bits }) => (words[offset >> 2] ^ words[(this.due + offset) >> 2]) & bits),
    );
  }

  /** How far above its due place the stack pointer is. */
  stackError(): number {
    return this.heap.getNumber(gprOffset(RSP)) - this.stack.entry - stackRise(this.subject);
  }

  private startFrom(start: StartState): void {
    const { heap, stack } = this;
    applyStart(start, heap, this.subject.abi.bits, (offset) => stack.lend(offset));
    this.due = this.states + 2 * JUNK.count * JUNK_SIZE;
    this.makeDue(this.due, 0);
  }

  /** Writes the state that a call should return with, given the one that it starts with. */
  private makeDue(due: number, state: number): void {
    const { heap } = this;
    heap.kernels.copy(due, state, JUNK_SIZE);
    heap.setNumber(due + STATE.rip, RETURN_ADDRESS);
    heap.setNumber(due + gprOffset(RSP), heap.getNumber(state + gprOffset(RSP)) + stackRise(this.subject));
  }

  private makeStates(junk: number, state: number): void {
    const { heap } = this;
    makeJunk(heap, state, junk, this.subject.abi.bits);
    heap.setNumber(state + STATE.rip, this.subject.routine.entry);
    heap.setNumber(state + gprOffset(RSP), this.stack.entryFor(junk));
    this.makeDue(state + JUNK_SIZE, state);
    this.made[junk] = 1;
  }
}
