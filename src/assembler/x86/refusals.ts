import { InputError } from '../../errors.ts';
import { iced } from '../../x86/iced.ts';
import { NeedsTool, shown } from '../statement.ts';
import { isDefined } from '../symbols.ts';
import { type Instruction, type Operand, registerOf, registersOf, SIZE_NAMES, sizeOf } from './instruction.ts';
import { isAvx512, isHighByte, needsRex } from './registers.ts';

function needsAvx512(what: string): InputError {
  return new NeedsTool(`${what} is AVX-512, which the built-in assembler cannot encode; use --assembler system`);
}

export function refuseBraces(operands: string): void {
  if (/\{(%?k[0-7]|z|1to\d+|evex|[\w-]{0,3}sae)\}/i.test(operands)) throw needsAvx512('an operand in braces');
}

/** Refuses the operands that Keystone would get wrong or crash on. */
export function checkRegisters(instruction: Instruction): void {
  const { operands } = instruction;
  const registers = registersOf(instruction);
  const wide = registers.find(isAvx512);
  if (wide || operands.some((each) => sizeOf(each) === 64)) throw needsAvx512(wide?.name ?? 'a 64-byte operand');
  if (operands.length > 4 || operands.filter((each) => each.kind === 'memory').length > 2) {
    throw cannotEncode(instruction);
  }
  const high = registers.find(isHighByte);
  const extended = registers.find(needsRex) ?? operands.map(registerOf).find((each) => each?.size === 8);
  if (high && extended) throw new InputError(`${high.name} cannot be used in one instruction with ${extended.name}`);
}

function describe(operand: Operand): string {
  if (operand.kind === 'register') return operand.register.name;
  if (operand.kind === 'immediate') {
    const symbol = operand.value.kind === 'symbol' ? operand.value.symbol : undefined;
    return symbol?.name && !isDefined(symbol) ? `${shown(symbol.name)} (not defined so far)` : 'a number';
  }
  return operand.size ? `${SIZE_NAMES.get(operand.size)} memory` : 'memory';
}

/** Keystone has every form of these. */
const EVERYDAY =
  /^(mov([sz]x)?|ad[cd]|sub|sbb|and|x?or|cmp|test|lea|inc|dec|neg|not|i?mul|i?div|sh[lr]|sar|xchg|bs[fr]|push|pop|call|ret|(j|set|cmov)\w+)$/;

export function cannotEncode({ mnemonic, operands }: Instruction): InputError {
  const given = operands.length ? operands.slice(0, 5).map(describe).join(' and ') : 'no operands';
  const codes = Object.keys(iced().Code).filter((code) => code.toLowerCase().includes(`_${mnemonic}_`));
  if (codes.length && codes.every((code) => /^[EM]VEX/.test(code)) && mnemonic.startsWith('v'))
    return needsAvx512(mnemonic);
  const hint = EVERYDAY.test(mnemonic) ? '' : '; if the CPU has one, as in AVX-512, use --assembler system';
  return new (hint ? NeedsTool : InputError)(`${mnemonic} has no form with ${given}${hint}`);
}
