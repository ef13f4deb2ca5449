import type { Heap } from '../../engines/heap.ts';
import { REFUSED } from '../../engines/machine.ts';
import { STATE } from '../../engines/state.ts';
import { WINDOW, windowPair } from '../../engines/windows.ts';
import type { Outcome } from '../kinds.ts';
import type { RemarkLog } from '../remarks.ts';
import { alignmentToStray } from '../rules/reads.ts';
import type { ReadPolicy } from '../subject.ts';

/** Where the bytes from an address on lie in the heap, and how many of them there are before a page that is missing. */
export interface Mapped {
  offset: number;
  size: number;
}

/** What the judges of each kind of memory share: the ruling on the access in hand, and the means to open windows. */
export class Referee {
  /** Zero, or the bit of what is wrong with the access. */
  ruling: Outcome = 0;
  /** Why the call is unsure, and why a failure would prove nothing. */
  obstacle: string | undefined = undefined;
  doubt: string | undefined = undefined;
  /** While every access must be seen, no window opens. */
  seesAll = false;
  readonly heap: Heap;
  reads: ReadPolicy;
  readonly remarks: RemarkLog;

  constructor(heap: Heap, reads: ReadPolicy, remarks: RemarkLog) {
    this.heap = heap;
    this.reads = reads;
    this.remarks = remarks;
  }

  /** The pair of windows that the stack keeps for itself. */
  get stackPair(): number {
    return this.heap.words[STATE.stackWindows >> 2];
  }

  refuse(ruling: Outcome): number {
    this.ruling = ruling;
    return REFUSED;
  }

  /** Whether the policy lets a load that cannot fault go outside the readable bytes. It may also include some. */
  forgives(address: number, size: number, includesReadable: boolean): boolean {
    const alignment = alignmentToStray(this.reads, size, includesReadable);
    return alignment > 0 && (address & (alignment - 1)) === 0;
  }

  /** Lets later loads or stores between `start` and `end` go unjudged. The address lies there, at that heap offset. */
  open(write: boolean, address: number, offset: number, start: number, end: number): void {
    const { heap } = this;
    const pair = windowPair(address);
    if (this.seesAll || pair === this.stackPair) return;
    heap.kernels.open(pair + (write ? WINDOW.write : WINDOW.read), address, offset, start - address, end - address);
  }
}
