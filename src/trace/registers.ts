import { gprOffset, maskOffset, vectorOffset } from '../engines/state.ts';
import type { Program } from '../objects/program.ts';
import { registerName } from '../x86/conventions.ts';
import { withRawInstruction } from '../x86/decode.ts';
import { iced } from '../x86/iced.ts';
import type { Operand } from '../x86/instruction.ts';
import type { Bits } from '../x86/registers.ts';
import type { RegisterKind, RegisterWrite } from './recording.ts';

export interface RegisterUse {
  kind: RegisterKind;
  index: number;
  size: number;
}

export interface RegisterUses {
  read: RegisterUse[];
  written: RegisterUse[];
}

export const REGISTER_FILES = {
  gpr: { count: 16, size: 8, offset: gprOffset },
  vector: { count: 32, size: 64, offset: vectorOffset },
  mask: { count: 8, size: 8, offset: maskOffset },
} as const;
const KINDS = Object.keys(REGISTER_FILES) as RegisterKind[];

export function registerIn(registers: Uint8Array, kind: RegisterKind, index: number): Uint8Array {
  const { offset, size } = REGISTER_FILES[kind];
  return registers.subarray(offset(index), offset(index) + size);
}

export const numberIn = (bytes: Uint8Array): bigint =>
  new DataView(bytes.buffer, bytes.byteOffset).getBigUint64(0, true);

export function nameOfRegister({ kind, index, size }: RegisterUse, bits: Bits): string {
  if (kind === 'gpr') return registerName(index, bits);
  return kind === 'mask' ? `k${index}` : `${size <= 16 ? 'x' : size === 32 ? 'y' : 'z'}mm${index}`;
}

/** `eax` or `r8d`. */
export const lowHalfOf = (index: number): string => (index < 8 ? registerName(index, 32) : `r${index}d`);

/** The whole register, unless the instruction names just 8 or 16 bits of it: the rest is then likely to be junk. */
export function partWritten(
  { kind, index, name, after }: RegisterWrite,
  target?: Operand,
): { name: string; value: bigint } {
  const whole = numberIn(after);
  if (kind !== 'gpr' || target?.kind !== 'gpr' || target.index !== index || target.size > 2)
    return { name, value: whole };
  const value = BigInt.asUintN(8 * target.size, target.high ? whole >> 8n : whole);
  if (index >= 8) return { name: name + (target.size === 1 ? 'b' : 'w'), value };
  const word = name.slice(1);
  return { name: target.size === 2 ? word : word.replace('x', '') + (target.high ? 'h' : 'l'), value };
}

/** The registers that an instruction reads and is sure to write, named or implied. */
export function registerUses(program: Program, address: number): RegisterUses {
  const { InstructionInfoFactory, OpAccess, RegisterExt } = iced();
  const factory = new InstructionInfoFactory();
  const info = withRawInstruction(program, address, (raw) => factory.info(raw));
  const uses: RegisterUses = { read: [], written: [] };
  for (const used of info.usedRegisters()) {
    const { register, access } = used;
    used.free();
    const tests = { gpr: RegisterExt.isGPR, vector: RegisterExt.isVectorRegister, mask: RegisterExt.isK };
    const kind = KINDS.find((each) => tests[each](register));
    if (!kind) continue;
    const index = RegisterExt.number(RegisterExt.fullRegister(register));
    const use = { kind, index, size: RegisterExt.size(register) };
    if (OpAccess[access].includes('Read')) uses.read.push(use);
    if (access === OpAccess.Write || access === OpAccess.ReadWrite) uses.written.push(use);
  }
  info.free();
  factory.free();
  return uses;
}

/** The registers that changed, and those of `written` even if they did not. */
export function writesBetween(
  before: Uint8Array,
  after: Uint8Array,
  written: readonly RegisterUse[],
  bits: Bits,
): RegisterWrite[] {
  const writes: RegisterWrite[] = [];
  const [old, now] = [new Uint32Array(before.buffer), new Uint32Array(after.buffer)];
  for (const kind of KINDS) {
    const file = REGISTER_FILES[kind];
    for (let index = 0; index < file.count; index++) {
      const first = file.offset(index) / 4;
      let words = file.size / 4;
      while (words > 0 && old[first + words - 1] === now[first + words - 1]) words--;
      const use = written.find((each) => each.kind === kind && each.index === index);
      if (words === 0 && !use) continue;
      const vectorSize = use?.size ?? (words <= 4 ? 16 : words <= 8 ? 32 : 64);
      const register = { kind, index, size: { gpr: bits / 8, vector: vectorSize, mask: 8 }[kind] };
      writes.push({
        ...register,
        name: nameOfRegister(register, bits),
        before: registerIn(before, kind, index).slice(),
        after: registerIn(after, kind, index).slice(),
      });
    }
  }
  return writes;
}
