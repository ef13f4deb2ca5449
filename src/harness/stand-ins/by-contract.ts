import { type Case, contentOf } from '../../contracts/case.ts';
import type { Contract } from '../../contracts/contract.ts';
import { BLOCK_ROLE } from '../../contracts/roles.ts';
import type { Heap } from '../../engines/heap.ts';
import { REFUSED } from '../../engines/machine.ts';
import type { Abi } from '../../x86/conventions.ts';
import { LOWEST_ADDRESS, MAX_BUFFER_SIZE } from '../memory/addresses.ts';
import type { Fence } from '../memory/fence.ts';
import { Painter } from '../memory/painter.ts';
import { Expectation } from '../reference/expectation.ts';
import { Region } from '../reference/region.ts';
import { type Callee, calleeOf } from '../subject.ts';
import type { CalleeFrame } from './frame.ts';

/** More than can be written anywhere. The fence tells how much an output really has. */
const AMPLE = 1 << 30;

/** What all the contracts of one harness share. No standard function writes to more than one buffer. */
export class Workspace {
  readonly heap: Heap;
  readonly written: number;
  private readonly painters = new Map<number, Painter>();
  /** What it takes of the heap, with room for a painter of bytes and one of wide characters. */
  static readonly SIZE = MAX_BUFFER_SIZE + (5 << 20);

  constructor(heap: Heap) {
    this.heap = heap;
    this.written = heap.allocate(MAX_BUFFER_SIZE);
  }

  painterFor(unit: number): Painter {
    const painter = this.painters.get(unit) ?? new Painter(this.heap, unit);
    this.painters.set(unit, painter);
    return painter;
  }
}

/** `refused` if the fence did not allow an access; the next two if no valid caller would pass these arguments. */
export type Ending = 'done' | 'refused' | 'overlap' | 'invalid';

/** Does a function's work by running its contract's reference on the routine's own memory. */
export class ContractCall {
  readonly callee: Callee;
  readonly regions: Region[];
  /** What a function such as `strdup` would put in its block. */
  readonly block: Region | undefined;
  /** The arguments may overlap in any way, so that is always tested. */
  readonly memory = { isWhole: true, crowded: true, refusal: undefined };
  /** The bytes that the last call read and wrote. */
  bytesUsed = 0;
  private readonly heap: Heap;
  private readonly fence: Fence;
  private readonly expectation: Expectation;
  private readonly call: Case;

  constructor(contract: Contract, abi: Abi, fence: Fence, workspace: Workspace) {
    this.callee = calleeOf(contract, abi);
    const { roles, unit } = this.callee;
    const { heap, written } = workspace;
    const regionFor = (role: Region['role']) => new Region(role, heap, workspace.painterFor(unit), unit, written);
    this.heap = heap;
    this.fence = fence;
    this.regions = roles.buffers.map(regionFor);
    this.block = contract.returns === 'block' ? regionFor(BLOCK_ROLE) : undefined;
    if (this.block) this.block.address = LOWEST_ADDRESS;
    this.call = { buffers: roles.buffers.map(() => contentOf(new Uint8Array(), 0, unit)), scalars: [], junk: 0 };
    this.expectation = new Expectation(this.callee, this);
  }

  get result(): number {
    return this.expectation.result;
  }

  /** For the expectation: the bytes are in their places already. */
  place({ buffers }: Case): void {
    for (const [index, { size }] of buffers.entries()) this.regions[index].size = size;
  }

  /** Every access is judged as the routine's own, made by the instruction at `at`. */
  make(frame: CalleeFrame, at: number): Ending {
    const { fence, regions, heap } = this;
    this.takeArguments(frame);
    this.bytesUsed = 0;
    if (!this.expectation.form(this.call)) return this.reject(at);
    for (const { address, readable } of regions) {
      const size = readable * this.callee.unit;
      if (size > 0 && fence.access(address, size, false, at) === REFUSED) return 'refused';
      this.bytesUsed += size;
    }
    for (const { address, expected, writableStart, writableSize } of regions) {
      const size = writableSize - writableStart;
      if (size <= 0) continue;
      const offset = fence.access(address + writableStart, size, true, at);
      if (offset === REFUSED) return 'refused';
      heap.kernels.copy(offset, expected + writableStart, size);
      this.bytesUsed += size;
    }
    return 'done';
  }

  private takeArguments(frame: CalleeFrame): void {
    const { roles, unit } = this.callee;
    const { buffers, scalars } = this.call;
    for (const [slot, { isBuffer, index }] of roles.slots.entries()) {
      if (isBuffer) {
        const region = this.regions[index];
        region.address = frame.argument(slot);
        const mapped = this.fence.mappedFrom(region.address);
        region.offset = mapped?.offset ?? 0;
        buffers[index].size = region.role.type === 'output' ? AMPLE : (mapped?.size ?? 0);
        continue;
      }
      const { type, of } = roles.scalars[index];
      scalars[2 * index] =
        type === 'end' ? ((frame.argument(slot) - this.regions[of].address) / unit) | 0 : frame.words[2 * slot];
      scalars[2 * index + 1] = type === 'size' ? frame.words[2 * slot + 1] : 0;
    }
  }

  /** Where the real function would run off the end of memory, makes that access. */
  private reject(at: number): Ending {
    const { why, name } = this.expectation.invalidity;
    if (why === 'overlap') return why;
    const write = why === 'huge';
    const region = this.regions.find(({ role }) => (write ? role.writable : role.name === name));
    if (!region) return 'invalid';
    const size = (this.fence.mappedFrom(region.address)?.size ?? 0) + 1;
    return this.fence.access(region.address, size, write, at) === REFUSED ? 'refused' : 'invalid';
  }
}
