import type { Heap } from '../engines/heap.ts';
import type { Mapping } from '../engines/machine.ts';
import { type Assumption, IMAGE_BASE, type Program } from '../objects/program.ts';
import type { Range } from '../x86/image.ts';
import { PAGE } from '../x86/image.ts';
import { THREAD_BASE } from '../x86/registers.ts';

/** The thread's control block: its own address, and the stack protector's value. */
export const THREAD_HEADER = 0x30;
const CANARY = 0x5afe_c0de;

/** Memory that belongs to the program: its image, and the block at the thread pointer. It is never written. */
export class Statics {
  readonly image: Mapping;
  readonly thread: Mapping;
  private readonly program: Program;
  /** Where a read means more than its value. */
  private readonly special: Range[];

  constructor(program: Program, heap: Heap) {
    const { image, bits, gaps, assumptions } = program;
    this.program = program;
    this.special = [...gaps, ...assumptions];
    this.image = { address: IMAGE_BASE, size: image.length, offset: heap.allocate(image.length) };
    heap.bytes.set(image, this.image.offset);
    const offset = heap.allocate(PAGE);
    this.thread = { address: THREAD_BASE, size: PAGE, offset };
    heap.bytes.fill(0, offset, offset + PAGE);
    for (const self of [0, bits / 4]) heap.words[(offset + self) >> 2] = THREAD_BASE;
    heap.words[(offset + (bits === 64 ? 0x28 : 0x14)) >> 2] = CANARY;
  }

  inImage(address: number, size: number): boolean {
    return address >= IMAGE_BASE && address + size <= IMAGE_BASE + this.image.size;
  }

  inThreadHeader(address: number, size: number): boolean {
    return address >= THREAD_BASE && address + size <= THREAD_BASE + THREAD_HEADER;
  }

  /** Why the harness cannot serve an access here, if it cannot. */
  obstacle(address: number, size: number): string | undefined {
    if (Math.abs(address - THREAD_BASE) < PAGE && !this.inThreadHeader(address, size)) {
      return 'it uses thread-local data, which is not set up';
    }
    return this.program.gaps.find(meets(address, size))?.reason;
  }

  /** What was assumed of the value here, if anything. */
  assumptionAt(address: number, size: number): Assumption | undefined {
    return this.program.assumptions.find(meets(address, size));
  }

  /** The stretch of the image around an ordinary address that holds nothing special. */
  plainAround(address: number): Range {
    const range = { start: IMAGE_BASE, end: IMAGE_BASE + this.image.size };
    for (const { start, end } of this.special) {
      if (end <= address) range.start = Math.max(range.start, end);
      else range.end = Math.min(range.end, start);
    }
    return range;
  }
}

const meets =
  (address: number, size: number) =>
  ({ start, end }: Range): boolean =>
    start < address + size && address < end;
