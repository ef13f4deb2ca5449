import type * as Iced from 'iced-x86';
import { iced } from './iced.ts';
import type { Image } from './image.ts';
import type { Flow, Instruction, MemoryOperand, Operand } from './instruction.ts';
import { type Bits, type Flag, flagMask, RDI, RSI } from './registers.ts';

const MAX_LENGTH = 15;
/** In the order of iced's FlowControl, EncodingKind and RflagsBits. */
const FLOWS: Flow[] = ['next', 'jump', 'indirect-jump', 'branch', 'return', 'call', 'indirect-call'];
const ENCODINGS: Instruction['encoding'][] = ['legacy', 'vex', 'evex'];
const ICED_FLAGS: Flag[] = ['of', 'sf', 'zf', 'af', 'cf', 'pf', 'df'];

const toRflags = (bits: number): number =>
  ICED_FLAGS.reduce((all, flag, index) => ((bits >> index) & 1 ? all | flagMask(flag) : all), 0);

function registerOperand(register: Iced.Register): Operand {
  const { Register, RegisterExt } = iced();
  const size = RegisterExt.size(register);
  const index = RegisterExt.number(RegisterExt.fullRegister(register));
  if (RegisterExt.isGPR(register)) {
    return { kind: 'gpr', index, size, high: register >= Register.AH && register <= Register.BH };
  }
  if (RegisterExt.isVectorRegister(register)) return { kind: 'vector', index, size };
  return RegisterExt.isK(register) ? { kind: 'mask', index, size } : { kind: 'other', size };
}

/** Kernels keep the stack protector's value at gs:0x28, where programs have it at fs:0x28. */
function isKernelCanary(raw: Iced.Instruction): boolean {
  const { GS, None } = iced().Register;
  return (
    raw.segmentPrefix === GS && raw.memoryBase === None && raw.memoryIndex === None && raw.memoryDisplacement === 0x28n
  );
}

function memoryOperand(raw: Iced.Instruction, kind: string, bits: Bits): Operand {
  const { Register, MemorySizeExt } = iced();
  const size = MemorySizeExt.size(raw.memorySize);
  const segment = kind.startsWith('MemoryES') ? Register.ES : raw.segmentPrefix;
  const thread =
    segment === (bits === 64 ? Register.FS : Register.GS) || (kind === 'Memory' && bits === 64 && isKernelCanary(raw));
  if (!thread && (segment === Register.FS || segment === Register.GS)) return { kind: 'other', size };
  const operand: MemoryOperand = {
    kind: 'memory',
    size,
    scale: 1,
    displacement: 0n,
    addressSize: bits / 8,
    thread,
    broadcast: raw.isBroadcast,
  };
  const implied = /^Memory(?:Seg|ES)([ER]?)([SD])I$/.exec(kind);
  if (implied)
    return { ...operand, base: implied[2] === 'S' ? RSI : RDI, addressSize: { R: 8, E: 4 }[implied[1]] ?? 2 };

  operand.scale = raw.memoryIndexScale;
  operand.displacement = raw.memoryDisplacement;
  for (const [part, register] of [
    ['index', raw.memoryIndex],
    ['base', raw.isIpRelMemoryOperand ? Register.None : raw.memoryBase],
  ] as const) {
    if (register === Register.None) continue;
    const found = registerOperand(register);
    if (found.kind === 'vector') operand.indices = { index: found.index, size: found.size };
    else if (found.kind === 'gpr') Object.assign(operand, { [part]: found.index, addressSize: found.size });
    else return { kind: 'other', size };
  }
  return operand;
}

function operandsOf(raw: Iced.Instruction, bits: Bits): Operand[] {
  const operands: Operand[] = [];
  for (let index = 0; index < raw.opCount; index++) {
    const kind = iced().OpKind[raw.opKind(index)];
    if (kind === 'Register') operands.push(registerOperand(raw.opRegister(index)));
    else if (kind.startsWith('Memory')) operands.push(memoryOperand(raw, kind, bits));
    else if (kind.startsWith('Immediate')) {
      const size = Number(/(\d+)(_2nd)?$/.exec(kind)?.[1]) / 8;
      operands.push({ kind: 'immediate', size, value: BigInt.asUintN(8 * size, raw.immediate(index)) });
    } else if (!kind.startsWith('NearBranch')) operands.push({ kind: 'other', size: 0 });
  }
  return operands;
}

function describe(raw: Iced.Instruction, address: number, bits: Bits): Instruction {
  const { Code, CpuidFeature, Mnemonic } = iced();
  const mnemonic = Mnemonic[raw.mnemonic].toLowerCase();
  const flow = FLOWS[raw.flowControl] ?? 'trap';
  const target = Number(BigInt.asIntN(64, raw.nearBranchTarget));
  // iced counts syscall and far calls as calls; they have no near target to follow.
  const isFar = raw.isJmpFar || raw.isJmpFarIndirect || raw.isCallFarIndirect;
  const goesElsewhere = isFar || (flow === 'call' && !raw.isCallNear);
  return {
    address,
    next: address + Math.max(raw.length, 1),
    mnemonic: raw.isStringInstruction ? mnemonic.slice(0, -1) : mnemonic,
    encoding: ENCODINGS[raw.encoding] ?? 'other',
    operands: operandsOf(raw, bits),
    flow: goesElsewhere ? 'trap' : flow,
    target,
    stackChange: raw.stackPointerIncrement,
    countSize: mnemonic.startsWith('loop') ? ({ RCX: 8, ECX: 4 }[Code[raw.code].slice(-3)] ?? 2) : 0,
    repeat: raw.hasRepnePrefix ? 'repne' : raw.hasRepPrefix ? 'rep' : undefined,
    mask: raw.hasOpMask ? iced().RegisterExt.number(raw.opMask) : 0,
    zeroing: raw.zeroingMasking,
    privileged: raw.isPrivileged,
    locked: raw.hasLockPrefix,
    // The first x86-64 processors lacked these two, in 64-bit mode only.
    features:
      bits === 64 && /^[ls]ahf$/.test(mnemonic)
        ? ['LAHF']
        : Array.from(raw.cpuidFeatures(), (each) => CpuidFeature[each]),
    flags: {
      read: toRflags(raw.rflagsRead),
      modified: toRflags(raw.rflagsModified),
      cleared: toRflags(raw.rflagsCleared),
      set: toRflags(raw.rflagsSet),
      undefined: toRflags(raw.rflagsUndefined),
    },
  };
}

/** Lends iced's own view of the instruction at an address. */
export function withRawInstruction<T>(program: Image, address: number, use: (raw: Iced.Instruction) => T): T {
  const offset = address - program.base;
  const decoder = new (iced().Decoder)(program.bits, program.image.subarray(offset, offset + MAX_LENGTH), 0);
  decoder.ip = BigInt(address);
  const raw = decoder.decode();
  try {
    return use(raw);
  } finally {
    raw.free();
    decoder.free();
  }
}

export const isCode = (program: Image, address: number): boolean =>
  program.code.some((range) => address >= range.start && address < range.end);

const decoded = new WeakMap<Image, Map<number, Instruction>>();

export function rememberDecoded(program: Image, instruction: Instruction): Instruction {
  decoded.set(program, (decoded.get(program) ?? new Map()).set(instruction.address, instruction));
  return instruction;
}

export const decode = (program: Image, address: number): Instruction =>
  decoded.get(program)?.get(address) ??
  rememberDecoded(
    program,
    withRawInstruction(program, address, (raw) => describe(raw, address, program.bits)),
  );

export const overlapsGap = (program: Image, { address, next }: Instruction): boolean =>
  program.gaps.some((gap) => gap.start < next && address < gap.end);
