import type { Heap } from '../../engines/heap.ts';
import { REFUSED } from '../../engines/machine.ts';
import { gprOffset, maskOffset, STATE, vectorOffset } from '../../engines/state.ts';
import { type Abi, firstStackOffset, ownedStack, placesOf } from '../../x86/conventions.ts';
import { TWO_32 } from '../../x86/image.ts';
import { flagMask, GPR_NAMES, RAX, RSP } from '../../x86/registers.ts';
import { ALL_VECTORS } from '../caller/convention.ts';
import type { Fence } from '../memory/fence.ts';
import type { Stack } from '../memory/stack.ts';

/** A rule of the ABI that a call of a stand-in breaks. */
export type Breach = 'misaligned' | 'no-shadow-space' | 'direction';

/** How much stack a stand-in uses. */
const FRAME_SIZE = 1024;
const MOST_ARGUMENTS = 6;

/** The ranges of the CPU's state that a callee may change, as heap offset and size. Neighbours are joined. */
function scratchOf({ bits, preserved, preservedVectors }: Abi): [offset: number, size: number][] {
  const gprs = [...GPR_NAMES.keys()].filter((index) => index < bits / 4 && index !== RSP && !preserved.includes(index));
  const vectors = Array.from({ length: ALL_VECTORS }, (_, index) => {
    const kept = preservedVectors.includes(index) ? 16 : 0;
    return [vectorOffset(index) + kept, 64 - kept];
  });
  const ranges: [number, number][] = [];
  for (const [offset, size] of [
    ...gprs.map((index) => [gprOffset(index), 8]),
    [STATE.rflags, 4],
    [maskOffset(0), 64],
    ...vectors,
  ]) {
    const last = ranges.at(-1);
    if (last && last[0] + last[1] === offset) last[1] += size;
    else ranges.push([offset, size]);
  }
  return ranges;
}

/** A call as its callee sees it: takes the arguments, and returns having changed all that it may. */
export class CalleeFrame {
  /** The low and the high 32 bits of each argument in turn. */
  readonly words = new Int32Array(2 * MOST_ARGUMENTS);
  private readonly abi: Abi;
  private readonly heap: Heap;
  private readonly fence: Fence;
  private readonly stack: Stack;
  private readonly wordSize: number;
  private readonly places: ReturnType<typeof placesOf>;
  private readonly scratch: [number, number][];
  /** The stack pointer on entry, which points at the return address. */
  private pointer = 0;

  constructor(abi: Abi, heap: Heap, fence: Fence, stack: Stack) {
    this.abi = abi;
    this.heap = heap;
    this.fence = fence;
    this.stack = stack;
    this.wordSize = abi.bits / 8;
    this.places = placesOf(abi, MOST_ARGUMENTS);
    this.scratch = scratchOf(abi);
  }

  breach(): Breach | undefined {
    const { abi, heap, stack } = this;
    const pointer = heap.getNumber(gprOffset(RSP));
    // A jump with the stack as it came hands on the caller's own shadow space.
    const isCramped = pointer < stack.entry && pointer + firstStackOffset(abi) > stack.entry;
    if (isCramped && abi.shadowSpace > 0) return 'no-shadow-space';
    if ((pointer + this.wordSize) % abi.callAlignment !== 0) return 'misaligned';
    return heap.words[STATE.rflags >> 2] & flagMask('df') ? 'direction' : undefined;
  }

  /** Reads so many arguments for the call at `at`, and then does what `ret` does. False if a read is refused. */
  take(count: number, at: number): boolean {
    const { heap, words, wordSize } = this;
    this.pointer = heap.getNumber(gprOffset(RSP));
    for (let index = 0; index < count; index++) {
      const place = this.places[index];
      const offset =
        'register' in place
          ? gprOffset(place.register)
          : this.fence.access(this.pointer + place.offset, wordSize, false, at);
      if (offset === REFUSED) return false;
      words[2 * index] = heap.view.getInt32(offset, true);
      words[2 * index + 1] = wordSize === 8 ? heap.view.getInt32(offset + 4, true) : 0;
    }
    return this.popReturnAddress(at);
  }

  /** An argument as an unsigned number: exact for any address or size that could be right. */
  argument(index: number): number {
    return (this.words[2 * index + 1] >>> 0) * TWO_32 + (this.words[2 * index] >>> 0);
  }

  intArgument(index: number): number {
    return this.words[2 * index] | 0;
  }

  private popReturnAddress(at: number): boolean {
    const { heap, pointer, wordSize } = this;
    const offset = this.fence.access(pointer, wordSize, false, at);
    if (offset === REFUSED) return false;
    heap.words[STATE.rip >> 2] = heap.view.getInt32(offset, true);
    heap.words[(STATE.rip >> 2) + 1] = wordSize === 8 ? heap.view.getInt32(offset + 4, true) : 0;
    heap.setNumber(gprOffset(RSP), pointer + wordSize);
    return true;
  }

  /** Overwrites the scratch registers and the flags from a junk state, and the stack up to the last argument. */
  spoil(junkState: number, count: number): void {
    const { heap, stack, pointer } = this;
    for (const [offset, size] of this.scratch) heap.kernels.copy(offset, junkState + offset, size);
    const start = pointer - FRAME_SIZE;
    const end = Math.min(pointer + ownedStack(this.abi, this.places.slice(0, count)), stack.ceiling);
    if (start >= end || !stack.holds(start, end - start)) return;
    stack.reach(start);
    heap.kernels.copy(stack.offsetOf(start), junkState + STATE.vectors, end - start);
  }

  /** Sets the low bytes of the result's register, and leaves the rest. */
  give(value: number, size: number): void {
    const { heap } = this;
    if (size === 1) heap.bytes[gprOffset(RAX)] = value;
    else if (size === 4) heap.words[gprOffset(RAX) >> 2] = value;
    else heap.setNumber(gprOffset(RAX), value);
  }
}
