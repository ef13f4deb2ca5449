import { InputError } from '../../errors.ts';
import type { Assembly } from '../assembly.ts';
import type { Expression } from '../expression.ts';
import { FinalError } from '../statement.ts';
import type { Token } from '../tokens.ts';
import { chooseBaseAndIndex, splitAddress } from '../x86/address.ts';
import { isBranch } from '../x86/branches.ts';
import { type Instruction, type Operand, registerOf, registerOperand } from '../x86/instruction.ts';
import { takeOperandApart, withImmediateSize } from '../x86/intel-operand.ts';
import { knownMnemonics, WORD_SIZED } from '../x86/mnemonics.ts';
import { attSpelling, type Spelling, withSize } from './att.ts';
import type { GnuGrammar } from './grammar.ts';

const KEYWORDS = new Set(['offset', 'short', 'near']);

function intelOperand(tokens: Token[], isTarget: boolean, grammar: GnuGrammar, assembly: Assembly): Operand {
  const { sum, hasBrackets, segment, size, bareSize, innerSize, keywords } = takeOperandApart(tokens, KEYWORDS);
  const bare = bareSize ?? innerSize;
  // GNU as would read the word as a number, and add it to the address.
  if (bare) throw new FinalError(`GNU syntax needs "${bare} ptr" here; for NASM's syntax, use --syntax nasm`);
  const expression = grammar.parse(sum);
  if (expression.kind === 'register' && !hasBrackets && !segment) {
    if (size && size !== expression.register.size) throw new InputError(`${expression.register.name} is not that size`);
    return registerOperand(expression.register);
  }
  const { registers, displacement } = splitAddress(expression, assembly);
  if (registers.length && (!hasBrackets || keywords.has('offset'))) {
    throw new InputError('a sum with registers belongs in [brackets]');
  }
  // A bare symbol means the memory there, unless it is already known to be a constant.
  const isValue = isTarget
    ? !size
    : assembly.evaluator.constant(displacement) !== undefined || isDistance(displacement, assembly);
  if (keywords.has('offset') || (!hasBrackets && !segment && isValue)) {
    return { kind: 'immediate', value: displacement, size };
  }
  return { kind: 'memory', size, segment, ...chooseBaseAndIndex(registers), displacement };
}

function isDistance(expression: Expression, assembly: Assembly): boolean {
  const value = assembly.evaluator.value(expression);
  return value?.terms.reduce((sum, { factor }) => sum + factor, 0n) !== 1n;
}

/** GNU as takes some of AT&T's mnemonics in Intel syntax too. */
export function intelSpelling(word: string): Spelling | undefined {
  const spelling = knownMnemonics().has(word) ? { mnemonic: word } : attSpelling(word, false);
  if (!spelling?.size) return spelling?.sourceSize ? undefined : spelling;
  return spelling.size === 8 && WORD_SIZED.has(spelling.mnemonic) ? spelling : undefined;
}

export function intelInstruction(
  spelling: Spelling,
  parts: Token[][],
  grammar: GnuGrammar,
  assembly: Assembly,
): Instruction {
  const { mnemonic, size } = spelling;
  const operands = parts.map((tokens) => intelOperand(tokens, isBranch(mnemonic), grammar, assembly));
  const isPlainMove =
    mnemonic === 'movq' && operands.every((each) => (registerOf(each)?.kind ?? 'general') === 'general');
  if (isPlainMove) return { mnemonic: 'mov', operands: operands.map((each) => withSize(each, 8)) };
  return { mnemonic, size, operands: withImmediateSize(operands) };
}
