import type { Mapping } from '../../engines/machine.ts';
import { windowPair } from '../../engines/windows.ts';
import { lastAtOrBefore } from '../../objects/locate.ts';
import { PAGE } from '../../x86/image.ts';
import type { Bits } from '../../x86/registers.ts';
import { failingAllocation, JUNK } from '../caller/junk.ts';
import { OVER_READ, READ_FAULT, STRAY_WRITE } from '../kinds.ts';
import { POOL_SIZE, pageEnd, pageStart, poolStart } from '../memory/addresses.ts';
import type { Mapped, Referee } from '../reference/referee.ts';

/** A block of memory that a stand-in has handed out. Plain data. */
export interface Allocation {
  address: number;
  size: number;
  state: 'live' | 'freed' | 'errno';
}

const ALIGNMENT = 16;
const ENOMEM = 12;

const addressOf = ({ address }: Allocation): number => address;

/** The blocks of one call. Each ends as near to a guard page as its alignment allows, and is never handed out again. */
export class Allocator {
  readonly mapping: Mapping;
  /** By rising address. */
  readonly all: Allocation[] = [];
  /** Whether an allocation has returned NULL. */
  hasFailed = false;
  /** The size of one that did so only because it was too large, or 0. */
  refusedSize = 0;
  private readonly referee: Referee;
  private next = 0;
  private junk = 0;
  private requests = 0;
  private mayFail = true;

  constructor(bits: Bits, referee: Referee) {
    this.referee = referee;
    this.mapping = { address: poolStart(bits), size: POOL_SIZE, offset: referee.heap.allocate(POOL_SIZE) };
  }

  reset(junk: number): void {
    if (this.all.length > 0) this.closeWindows();
    this.all.length = this.requests = this.refusedSize = 0;
    this.next = this.mapping.address + PAGE;
    this.junk = junk;
    this.hasFailed = false;
  }

  /** For an experiment: from now on, only an allocation that is too large fails. */
  neverFail(): void {
    this.mayFail = false;
  }

  holds(address: number): boolean {
    return address >= this.mapping.address && address < this.mapping.address + POOL_SIZE;
  }

  offsetOf(address: number): number {
    return (this.mapping.offset + (address - this.mapping.address)) | 0;
  }

  /** The address of a new block full of junk, or 0. */
  allocate(size: number): number {
    // Room is left for errno.
    const fits = this.next + size + 5 * PAGE <= this.mapping.address + POOL_SIZE;
    const fails = ++this.requests === failingAllocation(this.junk) && this.mayFail;
    if (fits && !fails) return this.add(size, 'live').address;
    this.hasFailed = true;
    if (!fails) this.refusedSize = size;
    this.referee.heap.words[this.offsetOf(this.errno()) >> 2] = ENOMEM;
    return 0;
  }

  errno(): number {
    return (this.all.find(({ state }) => state === 'errno') ?? this.add(4, 'errno')).address;
  }

  /** The block that an allocation gave at just this address, and that has not been freed. */
  liveAt(address: number): Allocation | undefined {
    const block = this.all[lastAtOrBefore(this.all, address, addressOf)];
    return block?.address === address && block.state === 'live' ? block : undefined;
  }

  /** False if there is no such block. */
  free(address: number): boolean {
    const block = this.liveAt(address);
    if (block) block.state = 'freed';
    this.closeWindows();
    return block !== undefined;
  }

  mappedFrom(address: number): Mapped | undefined {
    const block = this.owning(address);
    return block && { offset: this.offsetOf(address), size: pageEnd(block.address + block.size) - address };
  }

  access(address: number, size: number, write: boolean): number {
    const { referee } = this;
    const block = this.owning(address);
    if (!block) return referee.refuse(write ? STRAY_WRITE : READ_FAULT);
    const { address: start } = block;
    const end = start + block.size;
    if (address < start || address + size > end) {
      if (write) return referee.refuse(STRAY_WRITE);
      if (address + size > pageEnd(end)) return referee.refuse(READ_FAULT);
      if (!referee.forgives(address, size, address < end && start < address + size)) referee.ruling = OVER_READ;
    }
    const offset = this.offsetOf(address);
    referee.open(write, address, offset, start, end);
    return offset;
  }

  /** The block that an address shares a page with, unless it has been freed. */
  private owning(address: number): Allocation | undefined {
    const block = this.all[lastAtOrBefore(this.all, pageStart(address) + PAGE - 1, addressOf)];
    return block && block.state !== 'freed' && address < pageEnd(block.address + block.size) ? block : undefined;
  }

  private add(size: number, state: Allocation['state']): Allocation {
    const end = pageEnd(this.next + size);
    const block = { address: end - Math.ceil(size / ALIGNMENT) * ALIGNMENT, size, state };
    const filler = this.junk === JUNK.zeros ? 0 : Math.imul(0xbe - this.junk, 0x0101_0101);
    this.referee.heap.kernels.fill(this.offsetOf(this.next), filler, end - this.next);
    this.next = end + PAGE;
    this.all.push(block);
    return block;
  }

  private closeWindows(): void {
    this.referee.heap.closeWindows(windowPair(this.mapping.address));
  }
}
