import type * as Iced from 'iced-x86';
import { iced } from '../../x86/iced.ts';
import type { Bits } from '../../x86/registers.ts';
import type { Field } from '../fragments.ts';
import type { PlainInstruction, PlainOperand } from './plain.ts';
import type { Register } from './registers.ts';

export interface Slot extends Pick<Field, 'offset' | 'size'> {
  isSignExtended: boolean;
}

/** An encoding that has been checked, and where its numbers go. */
export interface Form {
  bytes: Uint8Array;
  displacement?: Slot;
  immediates: Slot[];
}

function decoding<T>(bytes: Uint8Array, bits: Bits, use: (decoded: Iced.Instruction, decoder: Iced.Decoder) => T): T {
  const { Decoder, DecoderOptions } = iced();
  const decoder = new Decoder(bits, bytes, DecoderOptions.None);
  const decoded = decoder.decode();
  try {
    return use(decoded, decoder);
  } finally {
    decoded.free();
    decoder.free();
  }
}

const isWhole = (decoded: Iced.Instruction, bytes: Uint8Array): boolean =>
  !decoded.isInvalid && decoded.length === bytes.length;

export function isOneInstruction(bytes: Uint8Array, bits: Bits): boolean {
  return decoding(bytes, bits, (decoded) => isWhole(decoded, bytes));
}

function isRegister(decoded: Iced.Register, expected: Register | undefined): boolean {
  const name = iced().Register[decoded].toLowerCase();
  return name.replace(/^(r\d+)l$/, '$1b') === (expected?.name ?? 'none');
}

const kindName = (decoded: Iced.Instruction, index: number): string => iced().OpKind[decoded.opKind(index)];

function operandMatches(decoded: Iced.Instruction, index: number, operand: PlainOperand): boolean {
  const kind = kindName(decoded, index);
  if (operand.kind === 'register')
    return kind === 'Register' && isRegister(decoded.opRegister(index), operand.register);
  if (operand.kind === 'immediate') return kind.startsWith('Immediate') && decoded.immediate(index) === operand.value;
  const origin = operand.base?.kind === 'pointer' ? decoded.length : 0;
  return (
    kind === 'Memory' &&
    !decoded.hasSegmentPrefix &&
    isRegister(decoded.memoryBase, operand.base) &&
    isRegister(decoded.memoryIndex, operand.index) &&
    (!operand.index || decoded.memoryIndexScale === operand.scale) &&
    BigInt(decoded.memoryDisplacement) === operand.displacement + BigInt(origin) &&
    (!operand.size || iced().MemorySizeExt.size(decoded.memorySize) === operand.size)
  );
}

function matches(decoded: Iced.Instruction, { mnemonic, operands }: PlainInstruction): boolean {
  if (iced().Mnemonic[decoded.mnemonic].toLowerCase() !== mnemonic) return false;
  if (mnemonic === 'xlatb') return !operands.length;
  const all = Array.from({ length: decoded.opCount }, (_, index) => index);
  const orders = [all];
  if (mnemonic === 'xchg' || mnemonic === 'test') orders.push(all.toReversed());
  // iced lists the operands that the source leaves implied: the top of the x87 stack, or a masked store's pointer.
  if (/^f|maskmov(q|dqu)$/.test(mnemonic) && all.length > 1) orders.push(all.slice(1));
  if (/^f\w+p$/.test(mnemonic) && all.length > 1) orders.push(all.slice(0, 1));
  return orders.some(
    (order) =>
      order.length === operands.length && order.every((index, i) => operandMatches(decoded, index, operands[i])),
  );
}

function slotsOf(decoded: Iced.Instruction, decoder: Iced.Decoder, bits: Bits): Omit<Form, 'bytes'> {
  const found = decoder.getConstantOffsets(decoded);
  const slot = (offset: number, size: number, isSignExtended: boolean): Slot[] =>
    size ? [{ offset, size: size as Slot['size'], isSignExtended }] : [];
  const isWidened = decoded.opCount > 0 && /\dto\d/.test(kindName(decoded, decoded.opCount - 1));
  const slots = {
    displacement: slot(
      found.displacementOffset,
      found.displacementSize,
      bits === 64 || found.displacementSize === 1,
    )[0],
    immediates: [
      ...slot(found.immediateOffset, found.immediateSize, isWidened),
      ...slot(found.immediateOffset2, found.immediateSize2, false),
    ],
  };
  found.free();
  return slots;
}

/** Decodes what Keystone made, and accepts it only if it is exactly the instruction that was asked for. */
export function verify(bytes: Uint8Array, expected: PlainInstruction, bits: Bits): Form | 'wrong' {
  return decoding(bytes, bits, (decoded, decoder) => {
    // Keystone scales the displacements of AVX-512 wrongly, so none of its EVEX encodings is taken.
    if (decoded.encoding === iced().EncodingKind.EVEX) return 'wrong';
    if (!isWhole(decoded, bytes) || !matches(decoded, expected)) return 'wrong';
    return { bytes, ...slotsOf(decoded, decoder, bits) };
  });
}
