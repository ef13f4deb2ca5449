/** Random encodings of one row of iced's Code table. */
import type * as Iced from 'iced-x86';
import { IMAGE_BASE } from '../../../src/objects/program.ts';
import { iced } from '../../../src/x86/iced.ts';
import type { Bits } from '../../../src/x86/registers.ts';
import type { Random } from './random.ts';
import { addressNearGuard } from './snapshot.ts';

const { Code, CodeExt, Encoder, EncodingKind, Instruction, MemorySizeExt, Mnemonic } = iced();
const { OpCodeOperandKind, OpKind, Register } = iced();

export interface Choices {
  bits: Bits;
  random: Random;
  /** For an operand that may be a register or memory. */
  memory: boolean;
  masked: boolean;
  /** All register operands of one kind are the same register. */
  aliased?: boolean;
  /** A memory operand has no registers but rip. */
  absolute?: boolean;
  /** The value of an 8-bit immediate, if it is not to be random. */
  control?: number;
}

interface Draft extends Choices {
  raw: Iced.Instruction;
  info: Iced.OpCodeInfo;
  /** The narrower address size, where operands are implied. */
  narrow: boolean;
}

const FIRST_REGISTERS = { r8: 'AL', r16: 'AX', r32: 'EAX', r64: 'RAX', xmm: 'XMM0', ymm: 'YMM0', zmm: 'ZMM0', k: 'K0' };
const IMMEDIATES = {
  imm8: 'Immediate8',
  imm8_const_1: 'Immediate8',
  imm8sex16: 'Immediate8to16',
  imm8sex32: 'Immediate8to32',
  imm8sex64: 'Immediate8to64',
  imm16: 'Immediate16',
  imm32: 'Immediate32',
  imm32sex64: 'Immediate32to64',
  imm64: 'Immediate64',
};
const POINTERS = { seg_rSI: 'MemorySeg*SI', es_rDI: 'MemoryES*DI', seg_rDI: 'MemorySeg*DI' };

function registerIn(family: string, { bits, random, info, aliased }: Draft): Iced.Register {
  const wide = family === 'r8' ? 20 : family.endsWith('mm') && info.encoding === EncodingKind.EVEX ? 32 : 16;
  // Drawing on just a few registers makes operands coincide.
  const count = random.oneIn(4) ? 3 : bits === 32 || family === 'k' ? 8 : wide;
  return Register[FIRST_REGISTERS[family]] + (aliased ? 1 : random.below(count));
}

function setMemory(draft: Draft, kind: string): void {
  const { raw, info, bits, random } = draft;
  raw.isBroadcast = info.canBroadcast && random.oneIn(3);
  if (kind === 'seg_rBX_al') {
    Object.assign(raw, { memoryBase: bits === 64 ? Register.RBX : Register.EBX, memoryIndex: Register.AL });
  } else if (kind.startsWith('mem_vsib')) {
    raw.memoryBase = registerIn(`r${bits}`, draft);
    raw.memoryIndex = registerIn(`${kind.at(-1)}mm`, draft);
    raw.memoryIndexScale = 1 << random.below(4);
  } else if (kind === 'mem_offs' || draft.absolute || random.oneIn(12)) {
    raw.memoryBase = bits === 64 && kind !== 'mem_offs' ? Register.RIP : Register.None;
    raw.memoryDisplacement = BigInt(addressNearGuard(random, MemorySizeExt.size(raw.memorySize)));
    raw.memoryDisplSize = bits / 8;
  } else {
    const family = bits === 64 && !random.oneIn(8) ? 'r64' : 'r32';
    const [base, index] = [registerIn(family, draft), registerIn(family, draft)];
    raw.memoryBase = base;
    if (index !== base && random.oneIn(2)) {
      Object.assign(raw, { memoryIndex: index, memoryIndexScale: 1 << random.below(4) });
    }
    const displacement = random.pick([0, random.below(256) - 128, 64 * random.below(8) - 256, -random.below(2 ** 31)]);
    raw.memoryDisplacement = BigInt.asUintN(family === 'r64' ? 64 : 32, BigInt(displacement));
    raw.memoryDisplSize = displacement === 0 ? 0 : 1;
  }
}

function setImmediate({ raw, random, control }: Draft, index: number, kind: string): void {
  // The second immediate of `enter` is its nesting level.
  const second = index > 0 && raw.opKind(index - 1) === OpKind.Immediate16;
  raw.setOpKind(index, second ? OpKind.Immediate8_2nd : OpKind[IMMEDIATES[kind]]);
  const byte = control ?? random.below(random.pick([4, 17, 66, 256, 256]));
  const value = kind === 'imm8' ? BigInt(byte) : kind === 'imm8_const_1' ? 1n : random.edgy();
  // `enter` probes the far end of its frame, which the engine does not, so the frame must fit in the data page.
  raw.setImmediateU64(index, second ? 0n : raw.mnemonic === Mnemonic.Enter ? value % 64n : value);
}

/** False for an operand that the engine has no notion of, such as an MMX or segment register. */
function setOperand(draft: Draft, index: number): boolean {
  const { raw, info, bits, random } = draft;
  const kind = OpCodeOperandKind[info.opKind(index)];
  const [family] = kind.split('_');
  if (/^(mem|mem_offs|mem_vsib.*|seg_rBX_al)$/.test(kind) || (kind.endsWith('_or_mem') && draft.memory)) {
    raw.setOpKind(index, OpKind.Memory);
    setMemory(draft, kind);
  } else if (family in FIRST_REGISTERS) raw.setOpRegister(index, registerIn(family, draft));
  else if (/^(al|cl|ax|eax|rax)$/.test(kind)) raw.setOpRegister(index, Register[kind.toUpperCase()]);
  else if (kind in IMMEDIATES) setImmediate(draft, index, kind);
  else if (kind in POINTERS) {
    raw.setOpKind(index, OpKind[POINTERS[kind].replace('*', bits === 64 && !draft.narrow ? 'R' : 'E')]);
  } else if (family === `br${bits}`) {
    raw.setOpKind(index, OpKind[`NearBranch${bits}`]);
    raw.nearBranch64 = BigInt(IMAGE_BASE + 16 + random.below(100));
  } else return false;
  return true;
}

function setPrefixes({ raw, info, random, masked, memory }: Draft): void {
  if (info.canUseOpMaskRegister && (masked || info.requireOpMaskRegister)) {
    raw.opMask = Register.K1 + random.below(7);
    raw.zeroingMasking = info.canUseZeroingMasking && raw.op0Kind === OpKind.Register && random.oneIn(2);
  }
  raw.hasLockPrefix = info.canUseLockPrefix && memory && random.oneIn(4);
  if (!raw.isStringInstruction || random.oneIn(4)) return;
  if (random.oneIn(info.canUseRepnePrefix ? 2 : 4)) raw.hasRepnePrefix = true;
  else raw.hasRepPrefix = true;
}

const ATTEMPTS = 20;

/** The bytes of an instruction at IMAGE_BASE, or nothing if it has no such encoding. */
export function encode(name: string, choices: Choices): Uint8Array | undefined {
  for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
    const [raw, info, encoder] = [new Instruction(), CodeExt.opCode(Code[name]), new Encoder(choices.bits)];
    try {
      raw.code = Code[name];
      const draft = { ...choices, raw, info, narrow: choices.random.oneIn(4) };
      for (let index = 0; index < info.opCount; index++) if (!setOperand(draft, index)) return undefined;
      setPrefixes(draft);
      if (isEncodable(encoder, raw)) return encoder.takeBuffer();
    } finally {
      for (const each of [raw, info, encoder]) each.free();
    }
  }
  throw new Error(`found no encoding of ${name}`);
}

/** Some draws are not, such as `ah` beside a register that needs a REX prefix. */
function isEncodable(encoder: Iced.Encoder, raw: Iced.Instruction): boolean {
  try {
    return encoder.encode(raw, BigInt(IMAGE_BASE)) > 0;
  } catch {
    return false;
  }
}
