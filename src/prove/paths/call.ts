/** Runs one path of a scene, from the routine's entry to its return. It throws an ending unless all is well there. */

import { SymbolicMachine, type World } from '../../engines/symbolic/machine.ts';
import { equal, equalsZero } from '../../engines/symbolic/terms/comparisons.ts';
import { and, not } from '../../engines/symbolic/terms/logic.ts';
import { extract, resize } from '../../engines/symbolic/terms/slices.ts';
import { constant, type Term, TRUE } from '../../engines/symbolic/terms/term.ts';
import { isTrue } from '../../engines/symbolic/values.ts';
import type { RemarkLog } from '../../harness/remarks.ts';
import type { Subject } from '../../harness/subject.ts';
import type { Fault, Register } from '../../ir/nodes.ts';
import { gprRegister, statusRegister } from '../../ir/registers.ts';
import { counted } from '../../words.ts';
import { ALIGNMENT_CHECK, type Bits, type Flag, RSP } from '../../x86/registers.ts';
import type { Scene } from '../scene/scene.ts';
import { initialValue, undefinedFlag } from '../scene/start.ts';
import type { StaticData } from '../scene/statics.ts';
import { SymbolicStandIns } from '../stand-ins/stand-ins.ts';
import type { CompiledInstruction, CompiledRoutine } from './code.ts';
import { Suspicion } from './endings.ts';
import { callerIsUnharmed, obligations } from './judgement.ts';
import { Memory } from './memory.ts';
import type { Paths } from './paths.ts';
import { valueWithin } from './pointers.ts';
import type { Secrets } from './secrets.ts';
import { Timing } from './timing.ts';
import { remarkOnReturn, remarkOnStackStore } from './warnings.ts';

/** What all the paths of a routine share. */
export interface Shared {
  subject: Subject;
  code: CompiledRoutine;
  statics: StaticData;
  remarks: RemarkLog;
  /** Throws if the proof must stop. */
  checkLimits(): void;
}

const CHECK_EVERY = 1024;
const BEYOND_STAND_INS =
  'it may go wrong if the C library does something that it is allowed to, though its stand-ins do not';

export class SymbolicCall implements World {
  /** The address of the instruction in hand. */
  at = 0;
  readonly memory: Memory;
  readonly paths: Paths;
  private readonly shared: Shared;
  private readonly scene: Scene;
  private readonly timing: Timing | undefined;
  private readonly bits: Bits;
  private readonly machine = new SymbolicMachine(this);
  /** Made at the path's first call of the C library. */
  private standIns: SymbolicStandIns | undefined;
  private undefinedFlags = 0;

  /** With secrets, it asks only whether they show; the results are not judged. */
  constructor(shared: Shared, scene: Scene, paths: Paths, secrets?: Secrets) {
    this.shared = shared;
    this.scene = scene;
    this.paths = paths;
    this.timing = secrets && new Timing(secrets, paths);
    this.bits = scene.subject.abi.bits;
    this.memory = new Memory(scene, shared.statics, paths, shared.subject.reads, () =>
      extract(this.machine.get(gprRegister(RSP)), 0, this.bits),
    );
  }

  run(): void {
    try {
      this.follow();
    } catch (ending) {
      const isUnexplained = this.standIns && ending instanceof Suspicion && ending.obstacle === undefined;
      throw isUnexplained ? new Suspicion(BEYOND_STAND_INS) : ending;
    }
  }

  private follow(): void {
    const { code, subject } = this.shared;
    for (let address: number | undefined = subject.routine.entry; address !== undefined; ) {
      const step = code.stepAt(address);
      if (!step) {
        address = this.callStandIn(address);
        continue;
      }
      this.at = address;
      this.repeat();
      const control = this.timing ? this.timing.run(this.machine, step) : this.machine.run(step);
      if (step.setsSystemFlags) this.refuseAlignmentCheck();
      address = this.successor(step, control as Term);
    }
    if (this.timing) return;
    const fails = (condition: Term): boolean => condition !== TRUE && this.paths.holds(not(condition));
    if (callerIsUnharmed(subject, this.machine, this.scene.stack.origin).some(fails)) throw new Suspicion();
    if (obligations(this.scene, this.machine, this.memory, this.standIns?.blocks).some(fails)) {
      if (subject.contract.validates || !this.scene.addresses.some((each) => this.paths.holds(equalsZero(each))))
        throw new Suspicion();
      this.shared.remarks.warn('null-changes-result', this.at);
    }
    this.memory.variables.judge();
    if (this.standIns?.blocks.hasLeaked) throw new Suspicion();
    remarkOnReturn(this.shared, this.machine, this.at);
  }

  initial(register: Register): Term {
    const given = register.op === 'gpr' ? this.scene.registers.get(register.index) : undefined;
    return given ? resize(given, 64) : initialValue(register, this.bits);
  }

  undefinedFlag(flag: Flag): Term {
    const serial = this.undefinedFlags++;
    return this.timing?.secretFlag(flag, serial) ?? undefinedFlag(flag, serial);
  }

  holds(condition: Term): boolean {
    return this.paths.holds(this.exposed(condition));
  }

  load(address: Term, size: number): Term {
    const value = this.memory.load(this.pointer(address), size);
    this.timing?.noteLoad(value);
    return value;
  }

  loadSelected(address: Term, size: number, bits: Term, lane: number): Term | undefined {
    return this.timing ? undefined : this.memory.loadSelected(this.pointer(address), size, bits, lane);
  }

  store(address: Term, data: Term): void {
    const anchor = this.memory.store(this.pointer(address), data);
    if (anchor === this.scene.stack) remarkOnStackStore(this.shared, this.machine, this.at, address, data.width / 8);
  }

  faultIf(condition: Term, fault: Fault): void {
    if (this.paths.holds(condition))
      throw new Suspicion(fault === 'unsupported' ? 'the symbolic engine cannot run this instruction' : undefined);
  }

  repeat(): void {
    const { paths } = this;
    if (++paths.instructions % CHECK_EVERY === 0) this.shared.checkLimits();
    if (paths.instructions <= paths.budget) return;
    throw new Suspicion(`it takes over ${counted(paths.budget, 'instruction')}; raise that with --budget FACTOR`);
  }

  /** For a branch condition or an address, which an observer of timing may learn. */
  private exposed(term: Term): Term {
    this.timing?.expose(term);
    return term;
  }

  /** In 32-bit mode, addresses wrap around at 4 GiB. */
  private pointer(address: Term): Term {
    return this.exposed(extract(address, 0, this.bits));
  }

  private refuseAlignmentCheck(): void {
    const flag = and(this.machine.get(statusRegister('systemFlags')), constant(ALIGNMENT_CHECK, 32));
    if (this.paths.holds(not(equalsZero(flag)))) throw new Suspicion('it sets the alignment-check flag');
  }

  /** For an address with no code. Gives where control goes next. */
  private callStandIn(address: number): number | undefined {
    const { statics, remarks } = this.shared;
    const standIn = statics.standIns.get(address);
    if (!standIn) throw new Suspicion(statics.obstacle(address, 1));
    if (this.timing) throw new Suspicion(`it calls ${standIn.name}, whose timing is unknown; link it with --with FILE`);
    remarks.note(standIn.note);
    this.repeat();
    this.standIns ??= new SymbolicStandIns(this.scene, this.machine, this);
    return this.destination(this.standIns.serve(standIn));
  }

  /** Where control goes; undefined for back to the caller. */
  private successor(step: CompiledInstruction, control: Term): number | undefined {
    const { flow, target, next } = step.instruction;
    if (flow === 'jump' || flow === 'call') return target;
    if (flow === 'next' || flow === 'trap') return next;
    if (flow === 'branch') {
      if (!control.isConstant && !this.timing) this.memory.settled?.settle(this.memory, this.paths);
      const isTaken = this.paths.holds(this.exposed(isTrue(control)), this.fingerprint);
      if (isTaken) step.taken = true;
      else step.notTaken = true;
      return isTaken ? target : next;
    }
    return this.destination(this.pointer(control));
  }

  private destination(address: Term): number | undefined {
    const { returnAddress } = this.scene;
    if (address === returnAddress) return undefined;
    if (address.isConstant) return Number(address.value);
    const inImage = valueWithin(address, this.shared.statics.image, this.paths);
    if (inImage === undefined && this.paths.holds(not(equal(address, returnAddress)))) throw new Suspicion();
    return inImage;
  }

  private readonly fingerprint = (): string =>
    `${this.at} ${this.machine.fingerprint()} ${this.memory.fingerprint()} ${this.standIns?.blocks.fingerprint()}`;
}
