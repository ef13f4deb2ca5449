import type { Case } from '../../contracts/case.ts';
import { BLOCK_ROLE } from '../../contracts/roles.ts';
import { Heap } from '../../engines/heap.ts';
import { Region } from '../reference/region.ts';
import type { Callee } from '../subject.ts';
import { LOWEST_ADDRESS } from './addresses.ts';
import { isHuge } from './huge.ts';
import type { Memory } from './memory.ts';
import { Painter } from './painter.ts';
import { PatternedMemory } from './patterned/memory.ts';
import { ARENA, PlainMemory } from './plain.ts';

/** Room for the stack, the painter, the junk, and the engine. */
const FIXTURES = 20 << 20;

/** The heap that a callee needs, and so many bytes more. */
export function heapFor({ roles, contract }: Callee, extraSize = 0): Heap {
  const arenas =
    roles.buffers.length + roles.buffers.filter((each) => each.writable).length + Number(contract.returns === 'block');
  return Heap.acquire(arenas * ARENA + FIXTURES + extraSize);
}

/** Puts each case's buffers in the kind of memory that can hold them. */
export class Layout {
  /** That of the call in hand, and its regions. */
  memory: Memory;
  regions: Region[];
  /** It serves every call that fits in the heap, and its regions remember how far the routine has read. */
  readonly plain: PlainMemory;
  /** For a function that returns a block from `malloc`. Only its `expected` bytes and its `writableSize` count. */
  readonly block: Region | undefined;
  private readonly patternedFor: (call: Case) => Memory;

  constructor(callee: Callee, heap: Heap) {
    const { roles, unit, contract } = callee;
    const painter = new Painter(heap, unit);
    const arenas = heap.allocate(roles.buffers.length * ARENA);
    this.plain = new PlainMemory(callee, heap, painter, arenas);
    this.patternedFor = (call) => new PatternedMemory(callee, heap, painter, arenas, call);
    this.memory = this.plain;
    this.regions = this.plain.regions;
    this.block = contract.returns === 'block' ? new Region(BLOCK_ROLE, heap, painter, unit) : undefined;
    if (this.block) this.block.address = LOWEST_ADDRESS;
  }

  place(call: Case): void {
    this.memory = isHuge(call) ? this.patternedFor(call) : this.plain.place(call);
    this.regions = this.memory.regions;
  }
}
