import { InputError } from '../../errors.ts';
import type { Bits } from '../../x86/registers.ts';
import { type Instruction, type Operand, registerOf, sizeOf } from './instruction.ts';
import { PREFIXES, STRING_OPCODES } from './mnemonics.ts';

/** What Keystone lacks or gets wrong, by the text that it would be given. */
export const FIXED_FORMS = new Map([
  ['endbr64', [0xf3, 0x0f, 0x1e, 0xfa]],
  ['endbr32', [0xf3, 0x0f, 0x1e, 0xfb]],
  ['serialize', [0x0f, 0x01, 0xe8]],
  ['push es', [0x06]],
  ['pop es', [0x07]],
  ['push cs', [0x0e]],
  ['push ss', [0x16]],
  ['pop ss', [0x17]],
  ['push ds', [0x1e]],
  ['pop ds', [0x1f]],
  ['push fs', [0x0f, 0xa0]],
  ['pop fs', [0x0f, 0xa1]],
  ['push gs', [0x0f, 0xa8]],
  ['pop gs', [0x0f, 0xa9]],
  ['pushf', [0x66, 0x9c]],
  ['popf', [0x66, 0x9d]],
]);

const STRING_SIZES = new Map([
  ['b', 1],
  ['w', 2],
  ['d', 4],
  ['q', 8],
]);

/** The operands that each string instruction has whatever the source says: the accumulator, or a pointer's number. */
const [ACCUMULATOR, SOURCE, DESTINATION] = [0, 6, 7];
const STRING_OPERANDS = new Map([
  ['movs', [DESTINATION, SOURCE]],
  ['cmps', [SOURCE, DESTINATION]],
  ['stos', [DESTINATION, ACCUMULATOR]],
  ['lods', [ACCUMULATOR, SOURCE]],
  ['scas', [ACCUMULATOR, DESTINATION]],
]);

function isImplied(operand: Operand, role: number): boolean {
  if (operand.kind === 'register') return role === ACCUMULATOR && /^(al|[er]?ax)$/.test(operand.register.name);
  if (operand.kind !== 'memory' || role === ACCUMULATOR || operand.index) return false;
  const { base, displacement, segment } = operand;
  const segmentIsFine = role === SOURCE || !segment || segment.name === 'es';
  return base?.number === role && displacement.kind === 'number' && displacement.value === 0n && segmentIsFine;
}

/** The bytes of a string instruction, whose operands are only there to show a size; undefined for any other. */
export function stringInstruction({ mnemonic, operands, size: suffix }: Instruction, bits: Bits): number[] | undefined {
  const [stem, letter] = [mnemonic.slice(0, 4), mnemonic.slice(4)];
  const opcode = STRING_OPCODES.get(stem);
  if (!opcode || (letter && !STRING_SIZES.has(letter))) return undefined;
  if (operands.some((operand) => registerOf(operand)?.kind === 'vector')) return undefined;
  const all = STRING_OPERANDS.get(stem) ?? [];
  const roles = operands.length === 1 ? all.filter((role) => role !== ACCUMULATOR) : all;
  if (
    operands.length &&
    (operands.length !== roles.length || !operands.every((each, i) => isImplied(each, roles[i])))
  ) {
    throw new InputError(`${stem} works only through its own registers, and cannot take these operands`);
  }
  const sizes = new Set([STRING_SIZES.get(letter), suffix, ...operands.map(sizeOf)].filter(Boolean));
  if (sizes.size !== 1) throw new InputError(`${stem} needs one size, as in ${stem}b`);
  const [size] = sizes;
  if (size && size * 8 > bits) throw new InputError(`${stem} cannot work on ${size} bytes at a time here`);
  const addresses = operands.filter((operand) => operand.kind === 'memory');
  const segment = addresses.find(({ base }) => base?.number === SOURCE)?.segment?.name ?? 'ds';
  return [
    ...(segment === 'ds' ? [] : [PREFIXES.get(segment) ?? 0]),
    ...(addresses.some(({ base }) => base?.size !== bits / 8) ? [0x67] : []),
    ...(size === 2 ? [0x66] : size === 8 ? [0x48] : []),
    size === 1 ? opcode : opcode + 1,
  ];
}
