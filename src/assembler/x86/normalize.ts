import type { Bits } from '../../x86/registers.ts';
import { number } from '../expression.ts';
import { NeedsTool } from '../statement.ts';
import { type Instruction, type Operand, registerOf, registerOperand, sizeOf } from './instruction.ts';
import { IMPLIED_IMMEDIATES, SHIFTS, usualName, WORD_SIZED } from './mnemonics.ts';
import { generalRegister, isHighByte, register } from './registers.ts';

const immediate = (value: number): Operand => ({ kind: 'immediate', value: number(value) });
const named = (name: string): Operand => registerOperand(register(name));

/** These take an address, and never read a particular number of bytes from it. */
const SIZELESS = /^(lea|prefetch\w*|clflush\w*|clwb)$/;
/** These write a 32-bit register, which the source may call by its 64-bit name. */
const ZERO_EXTENDING = /^v?(pmovmskb|movmskp[sd]|pextr[bw]|extractps)$/;
const IMPLIES_XMM0 = /^(pblendvb|blendvp[sd]|sha256rnds2)$/;

function normalizeX87({ mnemonic, operands }: Instruction): Instruction {
  if (/^f(add|mul|subr?|divr?)p?$/.test(mnemonic) && !operands.length) {
    return { mnemonic: mnemonic.replace(/p?$/, 'p'), operands: [named('st1'), named('st0')] };
  }
  const isComparison = /^(fxch|fu?comp?)$/.test(mnemonic);
  if (isComparison && operands.length === 2 && registerOf(operands[0])?.name === 'st0') {
    return { mnemonic, operands: [operands[1]] };
  }
  if (isComparison && !operands.length) return { mnemonic, operands: [named('st1')] };
  if (mnemonic === 'fnstsw' && !operands.length) return { mnemonic, operands: [named('ax')] };
  return { mnemonic: mnemonic.replace(/^(fu?com)pi$/, '$1ip'), operands };
}

/** Spells an instruction in the one way that iced would, with the operands that the source may leave out. */
export function normalize(instruction: Instruction, bits: Bits): Instruction {
  let mnemonic = usualName(instruction.mnemonic);
  let { operands } = instruction;
  if (mnemonic.startsWith('f')) return normalizeX87({ mnemonic, operands });
  const [first, second] = operands;
  const implied = IMPLIED_IMMEDIATES.get(mnemonic);
  if (implied) return { mnemonic: implied.mnemonic, operands: [...operands, immediate(implied.value)] };

  if (mnemonic === 'movabs') {
    if (second?.kind !== 'immediate') throw new NeedsTool('movabs with an address needs --assembler system');
    return { mnemonic: 'mov', operands: [first, { ...second, size: 8, form: 'long' }, ...operands.slice(2)] };
  }
  if (/^(push|pop)f$/.test(mnemonic)) mnemonic += bits === 64 ? 'q' : 'd';
  else if (/^(push|pop)fw$/.test(mnemonic)) mnemonic = mnemonic.slice(0, -1);
  else if (/^(pusha|popa|iret)$/.test(mnemonic)) mnemonic += 'd';
  else if (mnemonic === 'movsx' && sizeOf(second) === 4) mnemonic = 'movsxd';
  else if (/^v?movd$/.test(mnemonic) && operands.some(isGeneral64)) mnemonic = mnemonic.replace(/d$/, 'q');
  else if (SHIFTS.has(mnemonic) && operands.length === 1) operands = [first, immediate(1)];
  else if (/^sh[lr]d$/.test(mnemonic) && operands.length === 2) operands = [...operands, named('cl')];
  else if (mnemonic === 'imul' && operands.length === 2 && second.kind === 'immediate') operands = [first, ...operands];
  else if (IMPLIES_XMM0.test(mnemonic) && registerOf(operands[2])?.name === 'xmm0') operands = operands.toSpliced(2, 1);
  else if (/^v?pinsr[bw]$/.test(mnemonic)) operands = operands.map(as32);
  else if (SIZELESS.test(mnemonic)) {
    operands = operands.map((each) => (each.kind === 'memory' ? { ...each, size: undefined } : each));
  } else if (ZERO_EXTENDING.test(mnemonic) && isGeneral64(first)) {
    operands = operands.with(0, as32(first));
  } else if (WORD_SIZED.has(mnemonic) && first?.kind === 'memory') {
    operands = operands.with(0, { ...first, size: first.size ?? bits / 8 });
  }
  return { ...instruction, mnemonic, operands };
}

function as32(operand: Operand): Operand {
  return operand.kind === 'register' && operand.register.kind === 'general' && !isHighByte(operand.register)
    ? registerOperand(generalRegister(operand.register.number, 4))
    : operand;
}

function isGeneral64(operand: Operand | undefined): boolean {
  return registerOf(operand)?.kind === 'general' && sizeOf(operand) === 8;
}
