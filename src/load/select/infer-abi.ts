import type { Instruction, InstructionInfoFactory, UsedRegister } from 'iced-x86';
import { contains } from '../../objects/locate.ts';
import type { Program } from '../../objects/program.ts';
import { decodeAt } from '../../objects/walk.ts';
import { ABIS, type AbiName, itemsOf, type PrivateConvention, registerName } from '../../x86/conventions.ts';
import { iced } from '../../x86/iced.ts';

/** The registers that tell the conventions apart: the first argument of each, and System V's second. */
type Argument = 'rdi' | 'rsi' | 'rcx';
/** An argument as it came in, or an address on the stack as a distance from the entry's stack pointer. */
type Value = Argument | number;
/** A register by iced's number, or a stack slot. */
type Location = number | `stack ${number}`;

interface Path {
  address: number;
  values: Map<Location, Value>;
  returns: number[];
}

const [MAX_INSTRUCTIONS, MAX_CALL_DEPTH] = [3000, 4];
/** How far aligning moves the stack pointer is unknown, so the new frame goes where it meets no older slot. */
const REALIGNED_FRAME = 2 ** 32;

/**
 * Follows the arguments from the entry point until they are used. Copying, pushing and spilling are no uses, so code
 * that only saves and restores a register says nothing about its convention.
 */
class ArgumentTracker {
  readonly used = new Set<Argument>();
  private readonly factory: InstructionInfoFactory;

  constructor(factory: InstructionInfoFactory) {
    this.factory = factory;
  }

  step(instruction: Instruction, values: Map<Location, Value>): void {
    const { Mnemonic, OpKind, Register } = iced();
    const set = (location: Location | undefined, value: Value | undefined) => {
      if (location === undefined) return;
      if (value === undefined) values.delete(location);
      else values.set(location, value);
    };
    const { mnemonic } = instruction;
    const [stack, frame] = [values.get(Register.RSP), values.get(Register.RBP)];
    const [first, second] = [0, 1].map((operand) => this.locate(instruction, operand, values));
    const [firstValue, secondValue] = [first, second].map((each) => (each === undefined ? each : values.get(each)));

    if ([Mnemonic.Mov, Mnemonic.Movq].includes(mnemonic) && first !== undefined && second !== undefined) {
      set(first, secondValue);
    } else if (mnemonic === Mnemonic.Xchg && first !== undefined && second !== undefined) {
      set(first, secondValue);
      set(second, firstValue);
    } else if (mnemonic === Mnemonic.Push && first !== undefined) {
      if (typeof stack === 'number') values.set(Register.RSP, stack - 8);
      if (typeof stack === 'number') set(`stack ${stack - 8}`, firstValue);
    } else if (mnemonic === Mnemonic.Pop && typeof stack === 'number') {
      values.set(Register.RSP, stack + 8);
      set(first, values.get(`stack ${stack}`));
    } else if (mnemonic === Mnemonic.Leave && typeof frame === 'number') {
      values.set(Register.RSP, frame + 8);
      set(Register.RBP, values.get(`stack ${frame}`));
    } else if (typeof firstValue === 'number' && [Mnemonic.Add, Mnemonic.Sub].includes(mnemonic)) {
      const isConstant = [OpKind.Immediate8to64, OpKind.Immediate32to64].includes(instruction.op1Kind);
      const change = isConstant ? Number(BigInt.asIntN(64, instruction.immediate(1))) : undefined;
      set(first, change === undefined ? change : firstValue + (mnemonic === Mnemonic.Add ? change : -change));
    } else if (typeof firstValue === 'number' && mnemonic === Mnemonic.And) {
      set(first, firstValue - REALIGNED_FRAME);
    } else if (mnemonic === Mnemonic.Lea && typeof second === 'string') {
      set(first, Number(second.slice('stack '.length)));
    } else {
      this.applyGenerally(instruction, values, [first, second]);
      const moved = instruction.stackPointerIncrement;
      if (typeof stack === 'number' && moved !== 0) values.set(Register.RSP, stack + moved);
    }
  }

  private locate(instruction: Instruction, operand: number, values: Map<Location, Value>): Location | undefined {
    const { OpKind, Register, RegisterExt } = iced();
    const kind = operand < instruction.opCount ? instruction.opKind(operand) : undefined;
    if (kind === OpKind.Register) return RegisterExt.fullRegister(instruction.opRegister(operand));
    if (kind !== OpKind.Memory || instruction.memoryIndex !== Register.None) return undefined;
    const base = values.get(instruction.memoryBase);
    return typeof base === 'number'
      ? `stack ${base + Number(BigInt.asIntN(64, instruction.memoryDisplacement))}`
      : undefined;
  }

  private applyGenerally(
    instruction: Instruction,
    values: Map<Location, Value>,
    operands: (Location | undefined)[],
  ): void {
    const { Mnemonic, OpAccess, RegisterExt } = iced();
    const info = this.factory.info(instruction);
    const accesses: [Location, number][] = (info.usedRegisters() as UsedRegister[]).map((used) => {
      const access: [Location, number] = [RegisterExt.fullRegister(used.register), used.access];
      used.free();
      return access;
    });
    for (const [operand, location] of operands.entries()) {
      if (typeof location === 'string') accesses.push([location, info.opAccess(operand)]);
    }
    info.free();

    const reads = [OpAccess.Read, OpAccess.CondRead, OpAccess.ReadWrite, OpAccess.ReadCondWrite];
    const writes = [OpAccess.Write, OpAccess.CondWrite, OpAccess.ReadWrite, OpAccess.ReadCondWrite];
    const ignored = ignoresOldValue(instruction) ? operands[0] : undefined;
    for (const [location, access] of instruction.mnemonic === Mnemonic.Cpuid ? [] : accesses) {
      const value = values.get(location);
      if (typeof value === 'string' && reads.includes(access) && location !== ignored) this.used.add(value);
    }
    for (const [location, access] of accesses) if (writes.includes(access)) values.delete(location);
  }
}

/** `or rcx, -1`, `and ecx, 0` and `sbb ecx, ecx` set a register; a bit scan or a conditional move means to. */
function ignoresOldValue(instruction: Instruction): boolean {
  const { Mnemonic, OpKind, Register, RegisterExt } = iced();
  const { mnemonic, op0Register, op1Kind } = instruction;
  if (op0Register === Register.None || instruction.opCount !== 2) return false;
  if (op1Kind >= OpKind.Immediate8 && op1Kind <= OpKind.Immediate32to64) {
    const value = BigInt.asIntN(8 * RegisterExt.size(op0Register), instruction.immediate(1));
    return (mnemonic === Mnemonic.Or && value === -1n) || (mnemonic === Mnemonic.And && value === 0n);
  }
  const sources = [instruction.op1Register, instruction.memoryBase, instruction.memoryIndex].map(
    RegisterExt.fullRegister,
  );
  if (sources.includes(RegisterExt.fullRegister(op0Register)))
    return mnemonic === Mnemonic.Sbb && op1Kind === OpKind.Register;
  return /^(Cmov|Bs[fr]$)/.test(Mnemonic[mnemonic]);
}

function successors(instruction: Instruction, { address, values, returns }: Path, program: Program): Path[] {
  const { FlowControl, Register } = iced();
  const next = address + instruction.length;
  const target = program.base + Number(instruction.nearBranchTarget);
  switch (instruction.flowControl) {
    case FlowControl.Next:
      return [{ address: next, values, returns }];
    case FlowControl.UnconditionalBranch:
      return [{ address: target, values, returns }];
    case FlowControl.ConditionalBranch:
      return [next, target].map((each) => ({ address: each, values: new Map(values), returns }));
    case FlowControl.Return:
      return returns.slice(-1).map((each) => ({ address: each, values, returns: returns.slice(0, -1) }));
    case FlowControl.Call:
    case FlowControl.IndirectCall: {
      const isKnown = instruction.isCallNear && program.code.some((range) => contains(range, target));
      if (isKnown && returns.length < MAX_CALL_DEPTH) return [{ address: target, values, returns: [...returns, next] }];
      const stack = values.get(Register.RSP);
      if (typeof stack === 'number') values.set(Register.RSP, stack - instruction.stackPointerIncrement);
      for (const register of [Register.RAX, Register.RCX, Register.RSI, Register.RDI]) values.delete(register);
      return [{ address: next, values, returns }];
    }
    default:
      return [];
  }
}

/** Visits each instruction once, by its shortest path. It stops as soon as System V is certain. */
function usedArguments(program: Program, entry: number): Set<Argument> {
  const { InstructionInfoFactory, Register } = iced();
  const factory = new InstructionInfoFactory();
  const tracker = new ArgumentTracker(factory);
  const values = new Map<Location, Value>();
  values.set(Register.RDI, 'rdi').set(Register.RSI, 'rsi').set(Register.RCX, 'rcx').set(Register.RSP, 0);
  const queue: Path[] = [{ address: entry, values, returns: [] }];
  const seen = new Set<string>();
  for (const path of queue) {
    if (seen.size >= MAX_INSTRUCTIONS || tracker.used.has('rdi')) break;
    const key = `${path.address} ${path.returns}`;
    if (seen.has(key) || !program.code.some((range) => contains(range, path.address))) continue;
    seen.add(key);
    const instruction = decodeAt(program.image, path.address - program.base, 64);
    tracker.step(instruction, path.values);
    queue.push(...successors(instruction, path, program));
    instruction.free();
  }
  factory.free();
  return tracker.used;
}

/** What is known of a routine besides its code. */
interface Clues {
  symbol?: string;
  /** The ABI that its file's format implies. */
  declared?: AbiName;
  convention?: PrivateConvention;
}

/** Firmware takes its arguments in Windows' registers, but in an order of its own. */
function reordersWin64(list: string): boolean {
  const items = itemsOf(list);
  const usual = ABIS.win64.arguments.slice(0, items.length);
  return usual.every((index) => items.includes(registerName(index, 64)));
}

/** A `ret 4` is no clue to stdcall, since in a routine that C calls it is a fault. */
export function inferAbi(program: Program, entry: number, clues: Clues = {}): { abi: AbiName; note: string } {
  const { symbol = '', declared, convention } = clues;
  const conclude = (abi: AbiName, why: string) => ({
    abi,
    note: `Taken to follow ${abi}, since ${why}; --abi overrides.`,
  });
  if (program.bits === 32) {
    return /^_\w+@\d+$/.test(symbol)
      ? conclude('stdcall', 'its name is decorated as Windows does for that')
      : { abi: 'cdecl', note: 'Taken to follow cdecl, since it is 32-bit code.' };
  }
  if (declared) return conclude(declared, 'its file is built for that');
  if (convention?.arguments !== undefined) {
    return reordersWin64(convention.arguments)
      ? conclude('win64', "--arguments names Windows' argument registers")
      : conclude('sysv64', 'nothing points to win64');
  }
  const used = usedArguments(program, entry);
  if (used.has('rdi') || used.has('rsi'))
    return conclude('sysv64', `it uses an argument in ${used.has('rdi') ? 'rdi' : 'rsi'}`);
  if (used.has('rcx')) return conclude('win64', 'it uses an argument in rcx, and none in rdi or rsi');
  return conclude('sysv64', 'nothing points to win64');
}
