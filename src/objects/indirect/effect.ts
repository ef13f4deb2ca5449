/** The effect of a resolver's instructions on the addresses that it holds. Whatever else they do gives "unknown". */
import type { Instruction } from 'iced-x86';
import { iced } from '../../x86/iced.ts';
import type { Definition } from '../library.ts';
import type { Relocation } from '../object.ts';
import { forgetStack, keyOf, type State } from './state.ts';
import { type Lookup, readStatic, targetOf } from './tables.ts';
import {
  ANYTHING,
  add,
  addressIn,
  constantIn,
  join,
  multiply,
  number,
  STACK,
  UNKNOWN,
  type Value,
  type Values,
} from './values.ts';

/** One instruction, at its place. */
export interface Step {
  place: Definition;
  instruction: Instruction;
  relocations: Relocation[];
}

const THROUGH_GOT: Relocation['kind'][] = ['got-relative', 'got-entry', 'got-absolute'];

/** Carries out one instruction on a state. */
export class Effect {
  private readonly state: State;
  private readonly step: Step;
  private readonly lookup: Lookup;
  private readonly word: number;

  constructor(state: State, step: Step, lookup: Lookup) {
    this.state = state;
    this.step = step;
    this.lookup = lookup;
    this.word = step.place.object.bits / 8;
  }

  /** For an instruction that neither jumps nor calls. */
  apply(): void {
    const { Mnemonic, ConditionCode, Register, OpKind } = iced();
    const { mnemonic, conditionCode, opCount, op0Register, op1Register, op0Kind } = this.step.instruction;
    const last = opCount > 1 ? this.immediate(opCount - 1) : undefined;
    const isMove = mnemonic === Mnemonic.Mov || mnemonic === Mnemonic.Movsxd;
    const isStackPointer = op0Register === Register.RSP || op0Register === Register.ESP;
    if (isMove) this.write(this.read(1));
    else if (mnemonic === Mnemonic.Lea) this.write(this.address());
    else if (conditionCode !== ConditionCode.None && opCount === 2) this.write(join(this.read(0), this.read(1)));
    // Addresses that are counted from the global offset table are taken whole, so the table counts as 0.
    else if (this.step.relocations.some(({ kind }) => kind === 'got-base')) this.write([number(0)]);
    else if (mnemonic === Mnemonic.Add) this.write(add(this.read(0), this.read(1)));
    else if (mnemonic === Mnemonic.Sub && last !== undefined) this.write(add(this.read(0), [number(-last)]));
    else if (mnemonic === Mnemonic.Shl && last !== undefined) this.write(multiply(this.read(0), 2 ** (last & 63)));
    else if (mnemonic === Mnemonic.Imul && last !== undefined) this.write(multiply(this.read(1), last));
    else if (mnemonic === Mnemonic.And && last)
      this.write(isStackPointer ? this.read(0) : multiply(UNKNOWN, last & -last));
    else if (mnemonic === Mnemonic.Xor && op0Kind === OpKind.Register && op0Register === op1Register)
      this.write([number(0)]);
    else if (mnemonic === Mnemonic.Push) this.push(this.read(0));
    else if (mnemonic === Mnemonic.Pop) this.write(this.pop());
    else if (mnemonic === Mnemonic.Leave) {
      this.state.set(Register.RSP, this.register(Register.RBP));
      this.state.set(Register.RBP, this.pop());
    } else if (mnemonic !== Mnemonic.Cdqe) this.forgetWritten();
  }

  read(operand: number): Values {
    const { OpKind, MemorySizeExt } = iced();
    const { instruction, place, relocations } = this.step;
    const kind = instruction.opKind(operand);
    if (kind === OpKind.Register) return this.register(instruction.opRegister(operand));
    if (kind === OpKind.Memory) {
      const entry = relocations.find((each) => THROUGH_GOT.includes(each.kind));
      if (entry) return [targetOf(place.object, entry, 0, this.lookup)];
      return this.load(this.address(), MemorySizeExt.size(instruction.memorySize));
    }
    const relocated = this.relocated(true);
    if (relocated) return [relocated];
    if (kind === OpKind.NearBranch32 || kind === OpKind.NearBranch64) return [this.here(instruction.nearBranchTarget)];
    const immediate = this.immediate(operand);
    return immediate === undefined ? UNKNOWN : [constantIn(place.object, immediate)];
  }

  push(values: Values): void {
    const { RSP } = iced().Register;
    this.state.set(RSP, add(this.register(RSP), [number(-this.word)]));
    this.store(this.register(RSP), values);
  }

  pop(): Values {
    const { RSP } = iced().Register;
    const values = this.load(this.register(RSP), this.word);
    this.state.set(RSP, add(this.register(RSP), [number(this.word)]));
    return values;
  }

  /** An offset in the instruction's own section. */
  here(offset: bigint): Value {
    const { object, symbol } = this.step.place;
    return addressIn(object, symbol.section as number, Number(BigInt.asIntN(object.bits, offset)));
  }

  private register(register: number): Values {
    const { RegisterExt } = iced();
    return (RegisterExt.size(register) >= 4 && this.state.get(RegisterExt.fullRegister(register))) || UNKNOWN;
  }

  private immediate(operand: number): number | undefined {
    const { OpKind } = iced();
    const { instruction } = this.step;
    const kind = instruction.opKind(operand);
    if (kind < OpKind.Immediate8 || kind > OpKind.Immediate32to64) return undefined;
    const value = Number(BigInt.asIntN(this.word * 8, instruction.immediate(operand)));
    return Number.isSafeInteger(value) ? value : undefined;
  }

  /** What a relocation makes of the immediate or of the displacement. An immediate is the last field. */
  private relocated(isImmediate: boolean): Value | undefined {
    const { OpKind } = iced();
    const { instruction, place, relocations } = this.step;
    const next = place.symbol.value + instruction.length;
    const endsInImmediate = ![OpKind.Memory, OpKind.Register].includes(instruction.opKind(instruction.opCount - 1));
    const relocation = relocations.find(
      ({ offset, size }) => (endsInImmediate && offset + size === next) === isImmediate,
    );
    if (!relocation) return undefined;
    const bias = relocation.kind === 'relative' ? next - relocation.offset : 0;
    return targetOf(place.object, relocation, relocation.addend + bias, this.lookup);
  }

  private address(): Values {
    const { Register } = iced();
    const { instruction, place, relocations } = this.step;
    const { memoryBase: base, memoryIndex: index, memoryDisplacement: displacement } = instruction;
    if (relocations.some(({ kind }) => kind === 'got-base')) return [number(0)];
    const relocated = this.relocated(false);
    if (instruction.isIpRelMemoryOperand) return [relocated ?? this.here(displacement)];
    const start = relocated ?? constantIn(place.object, Number(BigInt.asIntN(place.object.bits, displacement)));
    const scale = instruction.memoryIndexScale;
    if (base === index && base !== Register.None) return add([start], multiply(this.register(base), scale + 1));
    const based = base === Register.None ? [start] : add([start], this.register(base));
    return index === Register.None ? based : add(based, multiply(this.register(index), scale));
  }

  private load(addresses: Values, size: number): Values {
    if (size !== 4 && size !== 8) return UNKNOWN;
    const loaded = addresses.flatMap((address) => {
      const stored = address.stride === 0 ? this.state.get(keyOf(address)) : undefined;
      if (address.origin === STACK) return stored ?? UNKNOWN;
      return [...(stored ?? []), ...readStatic(address, size, this.lookup)];
    });
    return join([], loaded);
  }

  private store(addresses: Values, values: Values): void {
    const isCertain = addresses.length === 1;
    for (const address of addresses) {
      if (address.origin === STACK && address.stride !== 0) forgetStack(this.state);
      if (address.stride !== 0 || !address.origin) continue;
      const key = keyOf(address);
      this.state.set(key, isCertain ? values : join(this.state.get(key) ?? UNKNOWN, values));
    }
  }

  private write(given: Values): void {
    const values = given.map((each) =>
      each === ANYTHING ? { ...each, multiplier: this.step.place.symbol.value } : each,
    );
    const { OpKind, RegisterExt } = iced();
    const { op0Kind, op0Register } = this.step.instruction;
    if (op0Kind === OpKind.Memory) this.store(this.address(), values);
    else this.state.set(RegisterExt.fullRegister(op0Register), RegisterExt.size(op0Register) >= 4 ? values : UNKNOWN);
  }

  private forgetWritten(): void {
    const { InstructionInfoFactory, OpAccess, RegisterExt } = iced();
    const writes = ({ access }: { access: number }) => access >= OpAccess.Write && access <= OpAccess.ReadCondWrite;
    const factory = new InstructionInfoFactory();
    const info = factory.info(this.step.instruction);
    const [registers, memory] = [info.usedRegisters(), info.usedMemory()];
    if (memory.some(writes) && this.address().some(({ origin }) => origin === STACK)) forgetStack(this.state);
    for (const { register } of registers.filter(writes)) this.state.delete(RegisterExt.fullRegister(register));
    for (const each of [...registers, ...memory, info, factory]) each.free();
  }
}
