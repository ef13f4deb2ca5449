import { InputError } from '../../errors.ts';
import type { Assembly } from '../assembly.ts';
import type { Expression } from '../expression.ts';
import type { Encoded, Field } from '../fragments.ts';
import { checkLimit } from '../limits.ts';
import { fitsSigned, fitsTruncated, store, tooLarge } from '../operations.ts';
import { checkAddress } from './address.ts';
import { stringInstruction } from './fixed-forms.ts';
import {
  type Immediate,
  type Instruction,
  type Memory,
  memoryOf,
  registerOf,
  SIZE_NAMES,
  sizeOf,
} from './instruction.ts';
import type { Keystone } from './keystone.ts';
import { PREFIXES, SHIFTS } from './mnemonics.ts';
import { type PlainInstruction, type PlainOperand, plainText, STAND_INS } from './plain.ts';
import { checkRegisters } from './refusals.ts';
import { register } from './registers.ts';
import type { Form, Slot } from './verify.ts';

/** With these, a register operand does not settle the size of a memory operand. */
const MIXES_SIZES = /^(mov[sz]x|crc32|v?cvtsi2s[sd]|vcvtt?pd2(ps|dq))$/;

/** A number for a slot: known now, or only after the layout. */
type Content = bigint | Expression;

/** Turns one normalized instruction into bytes. */
export class Encoder {
  private readonly assembly: Assembly;
  private readonly keystone: Keystone;
  private readonly formsSeen = new Set<string>();

  constructor(assembly: Assembly, keystone: Keystone) {
    this.assembly = assembly;
    this.keystone = keystone;
  }

  /** Undefined if the instruction has no form with these operands. */
  encode(instruction: Instruction, prefixes: number[]): Encoded | undefined {
    const { bits } = this.assembly;
    const memory = memoryOf(instruction);
    checkRegisters(instruction);
    if (memory) checkAddress(memory);
    const fixed = stringInstruction(instruction, bits) ?? exchangeWithItself(instruction, bits);
    if (fixed) return { bytes: Uint8Array.from([...prefixes, ...fixed]), fields: [] };

    const width = this.immediateWidth(instruction);
    const immediates = instruction.operands.filter((each) => each.kind === 'immediate');
    const values = immediates.map(({ value }) => this.content(value, width));
    const addressWidth = (memory?.base ?? memory?.index)?.size === 4 ? 4 : bits / 8;
    const displacement = memory ? this.content(memory.displacement, addressWidth) : 0n;
    const standIns = standInsFor(instruction.mnemonic, immediates[0], values[0], width);
    const form = this.findForm(instruction, standIns, memory ? displacementStandIn(memory, displacement) : 0n);
    if (!form) return undefined;

    const head = [...segmentPrefix(memory), ...prefixes];
    const encoded: Encoded = { bytes: new Uint8Array(head.length + form.bytes.length), fields: [] };
    encoded.bytes.set(head);
    encoded.bytes.set(form.bytes, head.length);
    const fill = ({ offset, size, isSignExtended }: Slot, value: Content, extra?: Partial<Field>): void => {
      const use = isSignExtended ? 'signed' : 'plain';
      if (typeof value === 'bigint') store(encoded.bytes, head.length + offset, size, value, isSignExtended);
      else {
        store(encoded.bytes, head.length + offset, size, 0n);
        encoded.fields.push({ offset: head.length + offset, size, value, use, ...extra });
      }
    };
    if (memory && form.displacement) {
      const standsAlone = !memory.base && !memory.index;
      fill(form.displacement, displacement, memory.base?.kind === 'pointer' ? { use: 'rip' } : { standsAlone });
    }
    for (const [index, slot] of form.immediates.entries()) fill(slot, values[index]);
    return encoded;
  }

  /** The width that an immediate is taken at, so that 0xfffffff0 is -16 beside eax. */
  private immediateWidth({ mnemonic, operands }: Instruction): number {
    if (mnemonic === 'push') return this.assembly.bits / 8;
    const isInteger = operands.every((each) => (registerOf(each)?.kind ?? 'general') === 'general');
    return Math.min((isInteger && operands[0]?.kind !== 'immediate' && sizeOf(operands[0])) || 8, 8);
  }

  private content(expression: Expression, width: number): Content {
    const isHuge = expression.kind === 'number' && !fitsTruncated(expression.value, 8);
    const value = isHuge ? expression.value : this.assembly.evaluator.constant(expression);
    if (value === undefined) return expression;
    if (!fitsTruncated(value, width)) throw tooLarge(value, width, false);
    return BigInt.asIntN(width * 8, value);
  }

  private findForm(instruction: Instruction, standIns: bigint[], displacement: bigint): Form | undefined {
    const memory = memoryOf(instruction);
    for (const standIn of standIns) {
      const sized = (size?: number): Form | undefined => this.tryForm(instruction, standIn, displacement, size);
      const ofOnlySize = (): Form | undefined => {
        const [form, other] = [...SIZE_NAMES.keys()].map(sized).filter((each) => each !== undefined);
        if (other) throw new InputError('the size of the memory operand is not clear: say byte, word, dword or qword');
        return form;
      };
      const isSettled = !memory || memory.size;
      const found = isSettled
        ? sized(memory?.size)
        : sizeIsOpen(instruction)
          ? (ofOnlySize() ?? sized())
          : (sized() ?? ofOnlySize());
      if (found) return found;
    }
    return undefined;
  }

  private tryForm(instruction: Instruction, standIn: bigint, displacement: bigint, size?: number): Form | undefined {
    const { bits } = this.assembly;
    const memory = memoryOf(instruction);
    const isAbsolute64 = memory && !memory.base && !memory.index && bits === 64;
    const operands = instruction.operands.map((each): PlainOperand => {
      if (each.kind === 'memory') return { ...each, size, displacement, base: isAbsolute64 ? RIP : each.base };
      return each.kind === 'immediate' ? { kind: 'immediate', value: standIn } : each;
    });
    const plain: PlainInstruction = { mnemonic: instruction.mnemonic, operands };
    const text = plainText(plain);
    checkLimit('instructionForms', this.formsSeen.add(text).size);
    const outcome = this.keystone.encode(plain, text, bits);
    if (outcome === 'wrong') return undefined;
    return isAbsolute64 ? madeAbsolute(outcome) : outcome;
  }
}

const RIP = register('rip');

/** Keystone makes every bare address RIP-relative. The absolute form has a SIB byte with no base and no index. */
function madeAbsolute({ bytes, displacement, immediates }: Form): Form {
  const modrm = (displacement?.offset ?? 0) - 1;
  const moved = (slot: Slot): Slot => ({ ...slot, offset: slot.offset + 1 });
  return {
    bytes: Uint8Array.from([
      ...bytes.subarray(0, modrm),
      (bytes[modrm] & 0x38) | 4,
      0x25,
      ...bytes.subarray(modrm + 1),
    ]),
    displacement: displacement && moved(displacement),
    immediates: immediates.map(moved),
  };
}

/** The accumulator exchanged with itself is a NOP, except that eax must clear the top of rax. */
function exchangeWithItself({ mnemonic, operands }: Instruction, bits: number): number[] | undefined {
  const [first, second] = operands.map(registerOf);
  if (mnemonic !== 'xchg' || operands.length !== 2 || first !== second) return undefined;
  if (first?.name === 'ax') return [0x66, 0x90];
  if (first?.name === 'eax' && bits === 64) return [0x87, 0xc0];
  return first?.name === 'eax' || first?.name === 'rax' ? [0x90] : undefined;
}

function sizeIsOpen({ mnemonic, operands }: Instruction): boolean {
  if (/^(prefetch|clflush|clwb)/.test(mnemonic)) return false;
  return SHIFTS.has(mnemonic) || MIXES_SIZES.test(mnemonic) || !operands.some(registerOf);
}

/** Stand-ins to try in turn. A narrower one than the value needs is caught when the value is stored. */
function standInsFor(mnemonic: string, operand: Immediate | undefined, value: Content, width: number): bigint[] {
  const known = typeof value === 'bigint' && operand?.form !== 'long' ? value : undefined;
  if (known === 1n && SHIFTS.has(mnemonic)) return [1n];
  if (!operand || operand.form === 'short' || (known !== undefined && fitsSigned(known, 1))) return [STAND_INS[1]];
  const isWide = known === undefined ? operand.form === 'long' && operand.size === 8 : !fitsSigned(known, 4);
  const sizes = isWide && mnemonic === 'mov' ? ([8, 4] as const) : ([4, 2, 1] as const);
  return sizes.filter((size) => size <= width).map((size) => STAND_INS[size]);
}

function displacementStandIn({ base, form }: Memory, value: Content): bigint {
  if (!base || base.kind === 'pointer' || form === 'long') return STAND_INS[4];
  if (form === 'short') return STAND_INS[1];
  if (typeof value !== 'bigint' || !fitsSigned(value, 1)) return STAND_INS[4];
  return value === 0n ? 0n : STAND_INS[1];
}

function segmentPrefix(memory: Memory | undefined): number[] {
  // Intel syntax writes `ds:` only to mark a number as an address.
  const isUsual = memory?.segment?.name === 'ds' && !/^[er][sb]p$/.test(memory.base?.name ?? '');
  const prefix = memory?.segment && !isUsual && PREFIXES.get(memory.segment.name);
  return prefix ? [prefix] : [];
}
