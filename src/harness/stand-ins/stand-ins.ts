/** The C library, as far as a string routine needs one. Each function is as hostile as the ABI allows. */
import type { Contract } from '../../contracts/contract.ts';
import type { Heap } from '../../engines/heap.ts';
import { REFUSED } from '../../engines/machine.ts';
import { gprOffset, STATE } from '../../engines/state.ts';
import type { Abi } from '../../x86/conventions.ts';
import { PAGE } from '../../x86/image.ts';
import { RAX, RSP } from '../../x86/registers.ts';
import type { Convention } from '../caller/convention.ts';
import { JUNK } from '../caller/junk.ts';
import type { Fence } from '../memory/fence.ts';
import type { Stack } from '../memory/stack.ts';
import type { Region } from '../reference/region.ts';
import { resultSize } from '../rules/result.ts';
import { type Subject, systemAbiOf } from '../subject.ts';
import type { Allocator } from './allocator.ts';
import { ContractCall, Workspace } from './by-contract.ts';
import { type Breach, CalleeFrame } from './frame.ts';
import { argumentCount, type Service, type StandIn } from './names.ts';

/** A call of a stand-in that no valid caller makes. Plain data. */
export interface Misuse {
  what: Breach | 'overlap' | 'invalid' | 'bad-free' | 'leak';
  name: string;
  /** The instruction that made the call, and the stack pointer before it. */
  at: number;
  stackPointer: number;
}

/** What a stand-in takes from the budget, in instructions. */
const COST = { call: 30, perByte: 0.25 };

const [R10, R11] = [10, 11];
const RESULTS: Partial<Record<Service, 'void' | 'int'>> = { free: 'void', tolower: 'int', toupper: 'int' };

/** As in the C locale: the other case of a letter from the alphabet that starts at `first`, and else the same value. */
const otherCase = (value: number, first: number): number =>
  value >= first && value < first + 26 ? value ^ 0x20 : value;

/** Does the work of the function that control has gone to, and returns from it. */
export class StandIns {
  /** The first in the call in hand. */
  misuse: Misuse | undefined = undefined;
  /** The names of those that the call in hand has called. */
  readonly called = new Set<string>();
  /** How much of the budget they have used. */
  cost = 0;
  private isGentle = false;
  private readonly table: Map<number, StandIn>;
  private readonly abi: Abi;
  private readonly heap: Heap;
  private readonly fence: Fence;
  private readonly allocator: Allocator;
  private readonly convention: Convention;
  private readonly stack: Stack;
  /** Whether an underscore before a name leaves it open which system the code is for. */
  private readonly isSystemUnknown: boolean;
  private readonly frame: CalleeFrame;
  private readonly workspace: Workspace;
  private readonly calls = new Map<Contract, ContractCall>();
  private junk = 0;

  constructor(table: Map<number, StandIn>, { routine }: Subject, fence: Fence, stack: Stack, convention: Convention) {
    this.table = table;
    // A private convention is the routine's own. The C library never pops its arguments, even for a stdcall caller.
    this.abi = systemAbiOf(routine);
    this.heap = fence.referee.heap;
    this.fence = fence;
    this.allocator = fence.allocator as Allocator;
    this.convention = convention;
    this.stack = stack;
    this.isSystemUnknown = this.abi.bits === 32 && !routine.program.isForMacOs;
    this.frame = new CalleeFrame(this.abi, this.heap, fence, stack);
    this.workspace = new Workspace(this.heap);
  }

  reset(junk: number): void {
    this.misuse = undefined;
    this.cost = 0;
    if (this.called.size > 0) this.called.clear();
    // Other junk than the call began with, so that every scratch register changes.
    this.junk = (junk + JUNK.count / 2) % JUNK.count;
  }

  /** For an experiment: from now on they change nothing but their results. */
  beGentle(): void {
    this.isGentle = true;
  }

  /** The one that control has gone to, if it has gone to one. */
  reached(): StandIn | undefined {
    return this.table.get(this.heap.getNumber(STATE.rip));
  }

  /** Serves a call from the instruction at `at`. False if the routine cannot go on. */
  serve(standIn: StandIn, at: number): boolean {
    const { name, does, note } = standIn;
    this.fence.referee.remarks.note(note);
    this.cost += COST.call;
    this.called.add(name);
    this.fence.standIn = name;
    const goesOn = does === 'probe' || does === 'probe-and-grow' ? this.probe(standIn, at) : this.call(standIn, at);
    this.fence.standIn = undefined;
    return goesOn;
  }

  /** After a return with this result. `outputs` are the other places in which the caller may find a pointer. */
  judgeBlocks(result: number, outputs: readonly Region[]): void {
    const block = this.allocator.leaked(result, outputs);
    if (block) this.blame('leak', block.by, block.at);
  }

  private call({ name, does, hasUnderscore }: StandIn, at: number): boolean {
    const { frame } = this;
    const breach = frame.breach();
    // In a 32-bit source that underscore may mean Windows, which asks for no alignment, or macOS, which does.
    if (breach === 'misaligned' && hasUnderscore && this.isSystemUnknown)
      this.fence.referee.remarks.warn('misaligned-call', at);
    else if (breach) this.blame(breach, name, at);
    // The function would overwrite the routine's return address, or copy backward, and all else would follow from that.
    if (breach && breach !== 'misaligned') return false;
    const count = argumentCount(does);
    if (!frame.take(count, at)) return false;
    // Once for a source that lies in the callee's frame, and again for a destination.
    this.spoil(count);
    const result = typeof does === 'string' ? this.provide(does, name, at) : this.follow(does, name, at);
    if (result === undefined) return false;
    this.spoil(count);
    const type = typeof does !== 'string' ? does.returns : (RESULTS[does] ?? 'pointer');
    if (type !== 'void')
      frame.give(type === 'sign' || type === 'status' ? this.anyOfSign(result) : result, resultSize(type, this.abi));
    return true;
  }

  private spoil(count: number): void {
    if (!this.isGentle) this.frame.spoil(this.convention.stateFor(this.junk), count);
  }

  /** C promises only the sign of a comparison. The low byte is often zero, for routines that test just that. */
  private anyOfSign(result: number): number {
    return this.isGentle ? result : Math.sign(result) * (this.junk % 2 === 0 ? 0x100 * (this.junk + 1) : this.junk);
  }

  /** The result, or undefined if there is none to go on with. */
  private provide(service: Service, name: string, at: number): number | undefined {
    const { allocator, frame } = this;
    if (service === 'errno') return allocator.errno();
    if (service === 'tolower') return otherCase(frame.intArgument(0), 0x41);
    if (service === 'toupper') return otherCase(frame.intArgument(0), 0x61);
    if (service === 'free') {
      const address = frame.argument(0);
      return address === 0 || allocator.free(address) ? 0 : this.blame('bad-free', name, at);
    }
    const size = frame.argument(0) * (service === 'calloc' ? frame.argument(1) : 1);
    const address = this.allocate(size, name, at);
    if (service === 'calloc' && address !== 0) this.heap.kernels.fill(allocator.offsetOf(address), 0, size);
    return address;
  }

  private allocate(size: number, name: string, at: number): number {
    const address = this.allocator.allocate(size, name, at);
    if (address !== 0) this.cost += COST.perByte * size;
    return address;
  }

  private follow(contract: Contract, name: string, at: number): number | undefined {
    const call = this.calls.get(contract) ?? new ContractCall(contract, this.abi, this.fence, this.workspace);
    this.calls.set(contract, call);
    const ending = call.make(this.frame, at);
    this.cost += COST.perByte * call.bytesUsed;
    if (ending !== 'done') return ending === 'refused' ? undefined : this.blame(ending, name, at);
    if (!call.block) return call.result;
    const { expected, writableSize } = call.block;
    const address = this.allocate(writableSize, name, at);
    if (address !== 0) this.heap.kernels.copy(this.allocator.offsetOf(address), expected, writableSize);
    return address;
  }

  /** Touches each page of a frame whose size is in rax. These helpers keep most registers, and need no alignment. */
  private probe({ name, does }: StandIn, at: number): boolean {
    const { heap, frame, stack } = this;
    if (!frame.take(0, at)) return false;
    const top = heap.getNumber(gprOffset(RSP));
    const bottom = top - Math.abs(heap.getNumber(gprOffset(RAX)));
    let isRefused = false;
    stack.isProbing = true;
    for (let address = top - this.abi.bits / 8; address > bottom && !isRefused; ) {
      address = Math.max(address - PAGE, bottom);
      isRefused = this.fence.access(address, 1, false, at) === REFUSED;
    }
    stack.isProbing = false;
    if (isRefused) return false;
    if (does === 'probe-and-grow') heap.setNumber(gprOffset(RSP), bottom);
    if (this.isGentle) return true;
    const junk = this.convention.stateFor(this.junk);
    heap.kernels.copy(STATE.rflags, junk + STATE.rflags, 4);
    const changed = does === 'probe-and-grow' ? [RAX] : name === '__chkstk' ? [R10, R11] : [];
    for (const offset of changed.map(gprOffset)) heap.kernels.copy(offset, junk + offset, 8);
    return true;
  }

  private blame(what: Misuse['what'], name: string, at: number): undefined {
    this.misuse ??= { what, name, at, stackPointer: this.heap.getNumber(gprOffset(RSP)) + this.abi.bits / 8 };
  }
}
