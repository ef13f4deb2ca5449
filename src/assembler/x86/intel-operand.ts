import { InputError } from '../../errors.ts';
import { keyword, sign, type Token } from '../tokens.ts';
import type { Operand } from './instruction.ts';
import { findRegister, type Register } from './registers.ts';

export const SIZE_KEYWORDS = new Map([
  ['byte', 1],
  ['word', 2],
  ['dword', 4],
  ['qword', 8],
  ['mmword', 8],
  ['tbyte', 10],
  ['tword', 10],
  ['oword', 16],
  ['xmmword', 16],
  ['yword', 32],
  ['ymmword', 32],
  ['zword', 64],
  ['zmmword', 64],
]);

/** An operand in Intel's style, taken apart into its keywords and one sum. */
export interface OperandParts {
  /** With brackets turned into additions: `-4[ebp]` is `-4 + (ebp)`. */
  sum: Token[];
  hasBrackets: boolean;
  segment?: Register;
  size?: number;
  /** A size with no `ptr` after it, outside and inside the brackets. */
  bareSize?: string;
  innerSize?: string;
  keywords: Set<string>;
}

export function takeOperandApart(tokens: Token[], keywords: ReadonlySet<string>): OperandParts {
  const parts: OperandParts = { sum: [], hasBrackets: false, keywords: new Set() };
  const { sum } = parts;
  for (let i = 0; i < tokens.length; i++) {
    const [word, next] = [keyword(tokens[i]), keyword(tokens[i + 1])];
    const size = SIZE_KEYWORDS.get(word);
    if (size && next !== 'ptr' && parts.hasBrackets) parts.innerSize = word;
    else if (size) {
      if (parts.size && parts.size !== size) throw new InputError('this operand has two sizes');
      parts.size = size;
      if (next === 'ptr') i++;
      else parts.bareSize = word;
    } else if (next === ':' && (word === 'flat' || findRegister(word)?.kind === 'segment')) {
      parts.segment = findRegister(word);
      i++;
    } else if (keywords.has(word) && next) {
      parts.keywords.add(word);
      if (next === 'ptr') i++;
    } else if (word === '[') {
      const last = sum.at(-1);
      if (last && (last.kind !== 'sign' || last.text === ')')) sum.push(sign('+'));
      sum.push(sign('('));
      parts.hasBrackets = true;
    } else sum.push(word === ']' ? sign(')') : tokens[i]);
  }
  return parts;
}

/** Writes `st` and `st(1)` as the single names `st0` and `st1`. */
export function joinStackRegisters(mnemonic: string, operands: string): string {
  if (!mnemonic.startsWith('f')) return operands;
  return operands.replace(/(?<![\w.$])st\b(?:\s*\(\s*(\d)\s*\))?/gi, (_, index) => `st${index ?? 0}`);
}

/** In `mov [rdi], byte 0`, the number's size is the size of the memory. */
export function withImmediateSize(operands: Operand[]): Operand[] {
  const [first, second] = operands;
  if (first?.kind !== 'memory' || first.size || second?.kind !== 'immediate') return operands;
  return operands.with(0, { ...first, size: second.size });
}
