/** The C library on one path. A function does what its contract says, and changes all else that the ABI lets it. */

import type { Contract } from '../../contracts/contract.ts';
import type { SymbolicMachine } from '../../engines/symbolic/machine.ts';
import { below, equalsZero } from '../../engines/symbolic/terms/comparisons.ts';
import { choose, not, xor } from '../../engines/symbolic/terms/logic.ts';
import { concat, extract, resize, signOf } from '../../engines/symbolic/terms/slices.ts';
import { multiply, plus } from '../../engines/symbolic/terms/sums.ts';
import { constant, symbol, type Term } from '../../engines/symbolic/terms/term.ts';
import type { Service, StandIn } from '../../harness/stand-ins/names.ts';
import { calleeOf, systemAbiOf } from '../../harness/subject.ts';
import { gprRegister } from '../../ir/registers.ts';
import type { Abi } from '../../x86/conventions.ts';
import { RAX, RSP } from '../../x86/registers.ts';
import { Suspicion } from '../paths/endings.ts';
import type { Scene } from '../scene/scene.ts';
import { Blocks } from './blocks.ts';
import { type Caller, MeaningCall } from './by-meaning.ts';
import { breachesIn, frameOf, leftInScratch } from './frame.ts';

const leftovers = new Map<string, [slot: number, value: Term][]>();

/** What the scratch registers hold after a path's call with this number. */
function leftBy(serial: number, abi: Abi): [slot: number, value: Term][] {
  const key = `${serial} ${abi.title}`;
  if (!leftovers.has(key))
    leftovers.set(
      key,
      leftInScratch(abi, (slot, width) => symbol({ name: `left by call ${serial} in ${slot}`, width })),
    );
  return leftovers.get(key) as [number, Term][];
}

/** As in the C locale: the other case of a letter from the alphabet that starts at `first`, and else the same value. */
const otherCase = (value: Term, first: number): Term =>
  choose(below(plus(value, -first), constant(26, 32)), xor(value, constant(0x20, 32)), value);

export class SymbolicStandIns {
  readonly blocks: Blocks;
  private readonly scene: Scene;
  private readonly machine: SymbolicMachine;
  private readonly caller: Caller;
  private readonly abi: Abi;
  private calls = 0;

  constructor(scene: Scene, machine: SymbolicMachine, caller: Caller) {
    this.scene = scene;
    this.machine = machine;
    this.caller = caller;
    this.abi = systemAbiOf(scene.subject.routine);
    this.blocks = new Blocks(scene, caller.memory, caller.paths);
  }

  /** Does the work of the function that control has gone to. Gives the address that it returns to. */
  serve({ name, does }: StandIn): Term {
    const { abi, machine } = this;
    const { memory } = this.caller;
    if (does === 'probe' || does === 'probe-and-grow' || (typeof does !== 'string' && does.validates))
      throw new Suspicion(`it calls ${name}, which a proof cannot stand in for; link a real one with --with FILE`);
    if (breachesIn(machine, abi).some((each) => this.caller.paths.holds(each))) throw new Suspicion();
    const { pointer, values, returnAddress, size } = frameOf(machine, abi, does, (at, bytes) => memory.load(at, bytes));
    const { anchor, offset } = memory.locate(pointer);
    if (anchor !== this.scene.stack) throw new Suspicion('it calls the C library on a stack of its own');
    const frameEnd = offset + size;
    // The function may write to all its arguments, also where the routine has jumped to it with none of its own there.
    if (frameEnd > anchor.area.writable.end) throw new Suspicion(`the arguments of ${name} lie in the caller's frame`);
    // Once for a source that lies in the callee's frame, and again for a destination.
    memory.spoilStack(frameEnd);
    const result = typeof does === 'string' ? this.provide(does, values) : this.follow(does, values);
    memory.spoilStack(frameEnd);

    for (const [slot, value] of leftBy(this.calls++, abi)) machine.write(slot, value);
    machine.write(RSP, resize(plus(pointer, abi.bits / 8), 64));
    if (result) {
      const above = result.width < 64 ? [extract(machine.get(gprRegister(RAX)), result.width, 64 - result.width)] : [];
      machine.write(RAX, concat([result, ...above]));
    }
    return returnAddress;
  }

  private provide(service: Service, [first, second]: Term[]): Term | undefined {
    const { blocks, abi } = this;
    const NULL = constant(0, abi.bits);
    if (service === 'errno') return blocks.errno().origin;
    if (service === 'tolower') return otherCase(extract(first, 0, 32), 0x41);
    if (service === 'toupper') return otherCase(extract(first, 0, 32), 0x61);
    if (service === 'free') return void blocks.free(first);
    if (service === 'malloc') return blocks.allocate(first)?.origin ?? NULL;
    const product = multiply(resize(first, 2 * abi.bits), resize(second, 2 * abi.bits));
    const overflows = this.caller.paths.holds(not(equalsZero(extract(product, abi.bits, abi.bits))));
    const block = overflows ? blocks.refuse(not(NULL)) : blocks.allocate(extract(product, 0, abi.bits), true);
    return block?.origin ?? NULL;
  }

  private follow(contract: Contract, values: Term[]): Term | undefined {
    const { abi, caller } = this;
    const callee = calleeOf(contract, abi);
    const call = new MeaningCall(callee, values, caller);
    const result = call.make();
    if (contract.returns === 'block') {
      const block = this.blocks.allocate(constant(call.block.length * callee.unit, abi.bits));
      for (const [at, unit] of block ? call.block.entries() : []) caller.memory.storeAt(block, at * callee.unit, unit);
      return block?.origin ?? constant(0, abi.bits);
    }
    if (!result || (contract.returns !== 'sign' && contract.returns !== 'status')) return result;
    // C promises only the sign of a comparison, and of some not even that.
    if (caller.paths.holds(equalsZero(result))) return constant(0, 32);
    const any = (min: bigint, max: bigint): Term =>
      symbol({ name: `result of call ${this.calls}`, width: 32, min, max });
    if (contract.returns === 'status') return any(1n, 0xffff_ffffn);
    return caller.paths.holds(signOf(result)) ? any(0x8000_0000n, 0xffff_ffffn) : any(1n, 0x7fff_ffffn);
  }
}
