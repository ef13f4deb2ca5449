import type { Mapping } from '../../engines/machine.ts';
import { windowPair } from '../../engines/windows.ts';
import { lastAtOrBefore } from '../../objects/locate.ts';
import type { Abi } from '../../x86/conventions.ts';
import { PAGE } from '../../x86/image.ts';
import { failingAllocation, JUNK } from '../caller/junk.ts';
import { OVER_READ, READ_FAULT, STRAY_WRITE } from '../kinds.ts';
import { POOL_SIZE, pageEnd, pageStart, poolStart } from '../memory/addresses.ts';
import type { Statics } from '../memory/statics.ts';
import type { Mapped, Referee } from '../reference/referee.ts';
import type { Region } from '../reference/region.ts';
import { blocksReachedFrom } from './reachable.ts';

/** A block of memory that a stand-in has handed out. Plain data. */
export interface Allocation {
  address: number;
  size: number;
  state: 'live' | 'freed' | 'errno';
  /** The instruction that asked for it, and the function that it called. */
  at: number;
  by: string;
  /** For a block from an earlier call: whether all threads can get at it, or only one. */
  keptFor?: 'all' | 'one';
}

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
  readonly wordSize: number;
  private readonly alignment: number;
  private readonly referee: Referee;
  private readonly statics: Statics;
  /** The blocks that the first call kept, with their bytes. */
  private usual: { block: Allocation; bytes: Uint8Array }[] = [];
  /** Whether the pool still holds those bytes. */
  private isUsualIntact = false;
  private next = 0;
  private junk = 0;
  private requests = 0;
  private mayFail = true;

  constructor({ bits, blockAlignment }: Abi, referee: Referee, statics: Statics) {
    this.wordSize = bits / 8;
    this.alignment = blockAlignment;
    this.statics = statics;
    this.referee = referee;
    this.mapping = { address: poolStart(bits), size: POOL_SIZE, offset: referee.heap.allocate(POOL_SIZE) };
  }

  /** Follows the static data: blocks that are kept there last as long as the pointers to them. */
  reset(junk: number): void {
    const { all, statics } = this;
    const carried = statics.start === 'carried' ? this.keptBlocks() : undefined;
    if (all.length > 0) this.closeWindows();
    all.length = this.requests = this.refusedSize = 0;
    if (carried) all.push(...carried);
    if (statics.start === 'usual' && this.usual.length > 0) this.restoreUsual();
    else this.isUsualIntact = false;
    const last = all.at(-1);
    this.next = last ? pageEnd(last.address + last.size) + PAGE : this.mapping.address + PAGE;
    this.junk = junk;
    this.hasFailed = false;
  }

  /** Takes the blocks that the call just made has kept as those that later calls find. */
  keepSetUp(): void {
    this.usual = this.keptBlocks().map((block) => {
      const offset = this.offsetOf(block.address);
      return { block, bytes: this.referee.heap.bytes.slice(offset, offset + block.size) };
    });
  }

  /** The first block that nothing leads to: not the result, nor these outputs, nor the program's variables. */
  leaked(result: number, outputs: readonly Region[]): Allocation | undefined {
    const { all, statics } = this;
    const returned = this.liveAround(result);
    const isSuspect = (block: Allocation): boolean =>
      block.state === 'live' && block !== returned && (!block.keptFor || statics.isDirty);
    if (!all.some(isSuspect)) return undefined;
    const inResult = returned ? [{ offset: this.offsetOf(returned.address), size: returned.size }] : [];
    const written = outputs.map(({ offset, writableSize }) => ({ offset, size: writableSize }));
    const roots = [...statics.storedPages(true), ...statics.storedPages(false), ...written, ...inResult];
    const reached = blocksReachedFrom(roots, this, this.referee.heap);
    return all.find((block) => isSuspect(block) && !reached.has(block));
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
  allocate(size: number, by: string, at: number): number {
    // Room is left for errno.
    const fits = this.next + size + 5 * PAGE <= this.mapping.address + POOL_SIZE;
    const fails = ++this.requests === failingAllocation(this.junk) && this.mayFail;
    if (fits && !fails) return this.add(size, 'live', by, at).address;
    this.hasFailed = true;
    if (!fails) this.refusedSize = size;
    this.referee.heap.words[this.offsetOf(this.errno()) >> 2] = ENOMEM;
    return 0;
  }

  errno(): number {
    return (this.all.find(({ state }) => state === 'errno') ?? this.add(4, 'errno', 'errno', 0)).address;
  }

  /** The block that an allocation gave at just this address, and that has not been freed. */
  liveAt(address: number): Allocation | undefined {
    const block = this.all[lastAtOrBefore(this.all, address, addressOf)];
    return block?.address === address && block.state === 'live' ? block : undefined;
  }

  /** The live block that a pointer points into, or just past. */
  liveAround(address: number): Allocation | undefined {
    const block = this.holds(address) ? this.all[lastAtOrBefore(this.all, address, addressOf)] : undefined;
    return block?.state === 'live' && address <= block.address + block.size ? block : undefined;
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
    if (write && block.keptFor) this.isUsualIntact = false;
    if (write && block.keptFor === 'all') this.statics.judgeSharedStore(address);
    else referee.open(write, address, offset, start, end);
    return offset;
  }

  /** The block that an address shares a page with, unless it has been freed. */
  private owning(address: number): Allocation | undefined {
    const block = this.all[lastAtOrBefore(this.all, pageStart(address) + PAGE - 1, addressOf)];
    return block && block.state !== 'freed' && address < pageEnd(block.address + block.size) ? block : undefined;
  }

  private keptBlocks(): Allocation[] {
    const [shared, own] = [true, false].map((areShared) =>
      blocksReachedFrom(this.statics.storedPages(areShared), this, this.referee.heap),
    );
    return this.all
      .filter((block) => shared.has(block) || own.has(block))
      .map((block) => ({ ...block, keptFor: shared.has(block) ? 'all' : 'one' }));
  }

  private restoreUsual(): void {
    for (const { block, bytes } of this.usual) {
      this.all.push({ ...block });
      if (!this.isUsualIntact) this.referee.heap.bytes.set(bytes, this.offsetOf(block.address));
    }
    this.isUsualIntact = true;
  }

  private add(size: number, state: Allocation['state'], by: string, at: number): Allocation {
    const { alignment } = this;
    const units = Math.ceil(size / alignment);
    // With odd junk, a block has no more alignment than it is promised.
    const room = (units | (this.junk & 1)) * alignment;
    const end = pageEnd(this.next + room);
    const block = { address: end - room, size, state, by, at };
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
