import type { Program } from '../../objects/program.ts';
import { popsFlags } from '../../x86/instruction.ts';
import { RSP, SYSTEM_FLAGS, TRAP_FLAG } from '../../x86/registers.ts';
import type { Heap } from '../heap.ts';
import type { Bus, Machine, Stop } from '../machine.ts';
import { gprOffset, STATE } from '../state.ts';
import { Blocks, type WatchedRun } from './blocks.ts';
import { Cpu } from './cpu.ts';
import type { Library, Listener } from './library.ts';
import { Pages } from './pages.ts';
import { UndefinedFlags } from './undefined-flags.ts';
import { Watcher } from './watcher.ts';

const VECTOR = { divide: 0, singleStep: 1 };

/**
 * Lets Unicorn run block after block, and keeps the accounts from its hooks. A block that holds an instruction
 * which must not run is stepped through with the trap flag, up to that instruction.
 */
export class UnicornMachine implements Machine, Listener {
  stoppedAt = 0;
  instructions = 0;
  readonly vectorsUsed = 16;
  private readonly heap: Heap;
  private readonly bus: Bus;
  private readonly cpu: Cpu;
  private readonly pages: Pages;
  private readonly blocks: Blocks;
  private readonly watcher: Watcher;
  private readonly undefinedFlags = new UndefinedFlags();
  private budget = 0;
  private covering = false;
  private stepping = false;
  /** The block that is running, or ran last. */
  private block: WatchedRun | undefined;
  /** Once this is set, Unicorn runs on to the end of the block, and what it stores is undone. */
  private stop: Stop | undefined;
  private vector: number | undefined;
  /** The block before which the hook halted Unicorn. */
  private haltedAt: number | undefined;
  /** Where the last `step` ended. Going on from there keeps the x87 state. */
  private steppedTo: number | undefined;
  /** What the bus threw, to be thrown again outside Unicorn. */
  private thrown: unknown;
  private disposed = false;

  constructor(library: Library, program: Program, heap: Heap, bus: Bus) {
    this.heap = heap;
    this.bus = bus;
    this.cpu = new Cpu(library, heap, program.bits);
    this.pages = new Pages(this.cpu, heap, program);
    this.blocks = new Blocks(program);
    this.watcher = new Watcher(this.cpu, heap, bus, library.minorVersion);
  }

  get repeats(): number {
    return this.watcher.repeats;
  }

  run(budget: number): Stop {
    this.begin(true);
    return this.resume(budget);
  }

  resume(budget: number): Stop {
    this.prepare(budget);
    if (this.instructions + this.repeats > budget) return 'budget';
    for (;;) {
      const stop = this.arrive() ?? this.proceed(false) ?? this.arrive() ?? this.stepOnce();
      if (stop) return stop;
    }
  }

  step(budget = Number.POSITIVE_INFINITY): Stop {
    this.begin(false);
    this.prepare(budget);
    const stop = this.arrive() ?? this.stepOnce();
    if (stop) return stop;
    if (this.blocks.obstacleAt(this.rip) === 'left') return 'left';
    this.steppedTo = this.rip;
    return 'stepped';
  }

  takeCoverage(): Set<number> {
    return this.blocks.takeCoverage();
  }

  dispose(): void {
    if (!this.disposed) this.cpu.close();
    this.disposed = true;
  }

  onBlock(address: number, size: number): void {
    if (this.stepping) return;
    const block = this.stop ? undefined : this.blocks.at(address, size);
    if (block && !block.needsStepping && this.enter(block)) return;
    this.haltedAt = address;
    this.cpu.stop();
  }

  onAccess(address: number, size: number, write: boolean): void {
    if (!this.stop) this.watch(address, size, write);
    if (this.stop && write) this.pages.save(address, size);
  }

  onUnmapped(address: number, size: number, write: boolean): void {
    // A store has been through the other hook already; a load has not.
    if (!this.stop && !write) this.watch(address, size, write);
    if (!this.stop) this.fail('unsupported', this.watcher.current?.instruction.address);
  }

  onInterrupt(vector: number): void {
    this.vector = vector;
    this.cpu.stop();
  }

  private get rip(): number {
    return this.heap.getNumber(STATE.rip);
  }

  private begin(covering: boolean): void {
    if (this.disposed) throw new Error('the machine has been disposed of');
    if (this.rip !== this.steppedTo) {
      this.cpu.reset();
      this.undefinedFlags.reset();
    }
    this.covering = covering;
    this.instructions = this.watcher.repeats = 0;
  }

  private prepare(budget: number): void {
    this.pages.update(this.bus.mappings());
    this.budget = budget;
    this.block = this.stop = this.steppedTo = this.thrown = undefined;
  }

  /** Stops if there is nothing at rip that Unicorn may run. */
  private arrive(): Stop | undefined {
    const { rip } = this;
    const stop = this.blocks.obstacleAt(rip);
    if (stop === 'left') this.depart(rip);
    else if (stop) this.enter(this.blocks.single(rip));
    return this.stop ?? stop;
  }

  /** Closes the accounts of the last block, now that control has gone from it to `target`. */
  private depart(target: number): void {
    const { block } = this;
    if (!block) return;
    const { missing } = this.watcher;
    if (missing) this.fail('unsupported', missing.instruction.address);
    else if (block.last.flow === 'branch' && this.covering) {
      if (target === block.last.target) block.taken = true;
      if (target === block.last.next) block.notTaken = true;
    }
  }

  /** Opens the accounts of a block, and tells whether it may run. */
  private enter(block: WatchedRun): boolean {
    const { address } = block.instructions[0];
    const previous = this.block;
    this.depart(address);
    if (this.stop) return false;
    // Every cycle has a jump backward, and each round of a repeat comes back to its instruction.
    const checksBudget = address <= this.stoppedAt || block.last.flow === 'return';
    if (checksBudget && this.instructions + this.repeats > this.budget) {
      this.stop = 'budget';
      this.stoppedAt = address;
      return false;
    }
    if (!(previous?.repeats && previous.last.address === address)) this.instructions += block.instructions.length;
    if (block.unfencedStore !== undefined) this.heap.setNumber(STATE.unfencedStore, block.unfencedStore);
    block.executed ||= this.covering;
    this.block = block;
    this.stoppedAt = block.last.address;
    this.watcher.expect(block.accesses);
    const reader = this.undefinedFlags.pass(block.flagUses);
    if (reader) this.fail('unsupported', reader.address);
    return !reader;
  }

  private watch(address: number, size: number, write: boolean): void {
    try {
      const stop = this.watcher.see(address, size, write);
      if (stop) this.fail(stop, this.watcher.current?.instruction.address);
    } catch (error) {
      this.thrown = error;
      this.stop = 'refused';
    }
  }

  /** Stops at an instruction of the current block. Those after it were counted, but do not run. */
  private fail(stop: Stop, address = this.stoppedAt): void {
    this.instructions -= this.block?.instructions.filter((each) => each.address > address).length ?? 0;
    this.stoppedAt = address;
    this.stop = stop;
  }

  /** Lets Unicorn go on from the heap's state. With no stop, the heap holds the state before another block. */
  private proceed(stepping: boolean): Stop | undefined {
    this.stepping = stepping;
    this.vector = this.haltedAt = undefined;
    this.cpu.run(this, stepping ? TRAP_FLAG : 0);
    this.pages.restore();
    if (this.thrown !== undefined) throw this.thrown;
    if (this.haltedAt !== undefined) this.heap.setNumber(STATE.rip, this.haltedAt);
    if (!this.stop && this.vector !== undefined && this.vector !== VECTOR.singleStep) {
      this.fail(this.vector === VECTOR.divide ? 'divide' : 'unsupported', this.rip);
    }
    return this.stop;
  }

  private stepOnce(): Stop | undefined {
    const block = this.blocks.single(this.rip);
    const instruction = block.last;
    do {
      if (!this.enter(block) || this.proceed(true)) return this.stop;
      // Unicorn rejected the instruction, which real hardware would run.
      if (this.vector === undefined) return 'unsupported';
    } while (block.repeats && this.rip === instruction.address);
    this.depart(this.rip);
    if (!this.stop && instruction.mnemonic.startsWith('pushf')) this.hideTrapFlag();
    return this.stop ?? (popsFlags(instruction) ? this.judgePopped(instruction.stackChange) : undefined);
  }

  /** The heap offset of a byte on the stack. */
  private stackByte(distance: number): number {
    return this.pages.offsetOf(this.heap.getNumber(gprOffset(RSP)) + distance) as number;
  }

  private hideTrapFlag(): void {
    this.heap.bytes[this.stackByte(1)] &= ~(TRAP_FLAG >> 8);
  }

  /** The system flags are not carried from one start of Unicorn to the next, so they must stay clear. */
  private judgePopped(size: number): Stop | undefined {
    let flags = 0;
    for (let index = 0; index < Math.min(size, 4); index++) {
      flags |= this.heap.bytes[this.stackByte(index - size)] << (8 * index);
    }
    if (flags & TRAP_FLAG) return 'single-step';
    return flags & SYSTEM_FLAGS ? 'unsupported' : undefined;
  }
}
