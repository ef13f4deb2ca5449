import { InputError } from '../../errors.ts';
import { number } from '../expression.ts';
import { NeedsTool } from '../statement.ts';
import { sign, splitAtCommas, type Token } from '../tokens.ts';
import { isBranch } from '../x86/branches.ts';
import { type Instruction, type Memory, type Operand, registerOf, registerOperand } from '../x86/instruction.ts';
import { knownMnemonics, SHIFTS, usualName, WORD_SIZED } from '../x86/mnemonics.ts';
import { findRegister, type Register } from '../x86/registers.ts';
import type { GnuGrammar } from './grammar.ts';

/** An AT&T mnemonic in Intel's spelling, with the operand sizes that its suffixes gave. */
export interface Spelling {
  mnemonic: string;
  size?: number;
  sourceSize?: number;
}

const SUFFIXES: Record<string, number> = { b: 1, w: 2, l: 4, q: 8, x: 16, y: 32 };
const FLOAT_SUFFIXES: Record<string, number> = { s: 4, l: 8, t: 10 };
const X87_INTEGER_SUFFIXES: Record<string, number> = { s: 2, l: 4, q: 8, ll: 8 };

const RENAMED = new Map(
  'cbtw cbw,cwtl cwde,cltq cdqe,cwtd cwd,cltd cdq,cqto cqo,pushfl pushfd,popfl popfd,pushal pushad,popal popad'
    .split(',')
    .map((pair) => pair.split(' ') as [string, string]),
);

export function attSpelling(word: string, hasOperands: boolean): Spelling | undefined {
  const known = knownMnemonics();
  const renamed = RENAMED.get(word);
  if (renamed) return { mnemonic: renamed };
  const extension = hasOperands && /^mov([sz])x?([bwl])([wlq]?)$/.exec(word);
  if (extension && (extension[3] || !/^movs[bwl]$/.test(word))) {
    return { mnemonic: `mov${extension[1]}x`, sourceSize: SUFFIXES[extension[2]], size: SUFFIXES[extension[3]] };
  }
  if (known.has(word)) return { mnemonic: word };
  if (/^v?pcmpestr[im]q$/.test(word)) return { mnemonic: `${word.slice(0, -1)}64` };
  const [, stem, suffix] = /^(fild|fistt?p)(ll)$/.exec(word) ?? /^(.+)([lqst])$/.exec(word) ?? [];
  if (word.startsWith('f')) {
    const sourceSize = (word.startsWith('fi') ? X87_INTEGER_SUFFIXES : FLOAT_SUFFIXES)[suffix];
    return sourceSize && known.has(stem) ? { mnemonic: stem, sourceSize } : undefined;
  }
  const [mnemonic, size] = [word.slice(0, -1), SUFFIXES[word.slice(-1)]];
  if (!size || !known.has(mnemonic) || (size > 8 && !mnemonic.startsWith('vcvt'))) return undefined;
  return size > 8 || mnemonic === 'crc32' ? { mnemonic, sourceSize: size } : { mnemonic, size };
}

function registerIn(tokens: Token[], grammar: GnuGrammar): Register | undefined {
  if (!tokens.length) return undefined;
  const expression = grammar.parse(tokens);
  if (expression.kind !== 'register') throw new InputError('a base or an index must be a register, such as %rax');
  return expression.register;
}

/** Where the last parenthesis opens, if it holds registers and not a part of the displacement. */
function addressStart(tokens: Token[], grammar: GnuGrammar): number | undefined {
  if (tokens.at(-1)?.text !== ')') return undefined;
  let start = tokens.length - 1;
  for (let depth = 1; depth > 0; ) {
    const { text } = tokens[--start];
    depth += Number(text === ')') - Number(text === '(');
  }
  const first = tokens[start + 1];
  if (first.kind === 'name' && findRegister(first.text)) throw new InputError(`a register needs a %: %${first.text}`);
  return first.text === ',' || (first.kind === 'name' && grammar.atom(first).kind === 'register') ? start : undefined;
}

function attMemory(written: Token[], grammar: GnuGrammar): Memory {
  const segment = written[1]?.text === ':' ? registerIn(written.slice(0, 1), grammar) : undefined;
  if (segment && segment.kind !== 'segment') throw new InputError(`%${segment.name} is not a segment register`);
  const tokens = written.slice(segment ? 2 : 0);
  const start = addressStart(tokens, grammar);
  if (start === undefined) return { kind: 'memory', segment, scale: 1, displacement: grammar.parse(tokens) };
  const [base, index = [], scale = [], extra] = splitAtCommas(tokens.slice(start + 1, -1));
  if (extra) throw new InputError('an address holds a base, an index and a scale, and no more');
  return {
    kind: 'memory',
    segment,
    base: registerIn(base, grammar),
    index: registerIn(index, grammar),
    scale: scale.length ? Number(grammar.constant(scale)) : 1,
    displacement: start ? grammar.parse(tokens.slice(0, start)) : number(0),
  };
}

/** In a number, square brackets only group. */
const BRACKETS = new Map([
  ['[', sign('(')],
  [']', sign(')')],
]);

function attOperand(written: Token[], isTarget: boolean, grammar: GnuGrammar): Operand {
  if (written[0]?.text === '$' && !isTarget) {
    const tokens = written.slice(1).map((token) => BRACKETS.get(token.text) ?? token);
    return { kind: 'immediate', value: grammar.parse(tokens) };
  }
  if (written.some(({ text }) => text === '[')) {
    throw new InputError('brackets belong to Intel syntax; start the file with .intel_syntax noprefix');
  }
  const isIndirect = isTarget && written[0]?.text === '*';
  const memory = attMemory(written.slice(Number(isIndirect)), grammar);
  const { displacement, base, index, segment } = memory;
  if (base || index || segment) return memory;
  if (displacement.kind === 'register') return registerOperand(displacement.register);
  return isTarget && !isIndirect ? { kind: 'immediate', value: displacement } : memory;
}

export function withSize(operand: Operand, size: number | undefined): Operand {
  if (size && operand.kind === 'register' && operand.register.kind === 'general' && operand.register.size !== size) {
    throw new InputError(
      `the suffix asks for ${size * 8} bits, but %${operand.register.name} has ${operand.register.size * 8}`,
    );
  }
  return operand.kind === 'memory' && size ? { ...operand, size } : operand;
}

/** AT&T's assembler swapped these with their reversed forms, whenever the result does not go to st0. */
function x87Name(mnemonic: string, operands: Operand[]): string {
  const [, stem, reversed, pops] = /^(fsub|fdiv)(r?)(p?)$/.exec(mnemonic) ?? [];
  const toOther = operands.length === 2 && registerOf(operands[0])?.name !== 'st0';
  return stem && (pops || toOther || !operands.length) ? `${stem}${reversed ? '' : 'r'}${pops}` : mnemonic;
}

/** Without a suffix or a register, GNU as takes these to work on 32 bits. */
const DEFAULTS_TO_LONG =
  /^(mov|add|adc|sub|sbb|and|x?or|cmp|test|inc|dec|neg|not|i?mul|i?div|bt[crs]?|nop|v?cvtsi2s[sd])$/;

export function attInstruction(spelling: Spelling, parts: Token[][], grammar: GnuGrammar): Instruction {
  let { mnemonic, size, sourceSize } = spelling;
  let operands = parts.map((tokens) => attOperand(tokens, isBranch(mnemonic), grammar));
  if (mnemonic !== 'enter') operands.reverse();
  const kinds = operands.map((operand) => registerOf(operand)?.kind);
  if (mnemonic === 'movq' && !kinds.includes('vector') && !kinds.includes('mmx')) [mnemonic, size] = ['mov', 8];
  if (/^movs[bw]?$/.test(mnemonic) && kinds[0] === 'general') {
    [mnemonic, sourceSize, size] = ['movsx', size ?? SUFFIXES[mnemonic[4]], undefined];
  }
  if (/^mov[sz]x$/.test(mnemonic) && operands[1]?.kind === 'memory') sourceSize ??= 1;
  const isShift = SHIFTS.has(usualName(mnemonic));
  const isUnsized = isShift ? !kinds[0] : DEFAULTS_TO_LONG.test(mnemonic) && !kinds.includes('general');
  if (isUnsized && operands.some(({ kind }) => kind === 'memory')) size ??= 4;
  const showsSize = kinds.includes('general') || operands.some(({ kind }) => kind === 'memory');
  if (size === 2 && (WORD_SIZED.has(mnemonic) || /^(pusha|popa)$/.test(mnemonic)) && !showsSize) {
    throw new NeedsTool(`a 16-bit ${mnemonic} needs --assembler system`);
  }
  const hasCount = (isShift && operands.length === 2) || (/^sh[lr]d$/.test(mnemonic) && operands.length === 3);
  operands = operands.map((operand, index) => {
    const isLast = index === operands.length - 1;
    if (isLast && hasCount) return operand;
    // The suffix of a conversion to an integer is about the register alone.
    if (operand.kind === 'memory' && /2si$/.test(mnemonic)) return operand;
    return withSize(operand, isLast ? (sourceSize ?? size) : size);
  });
  if (/^(movs|cmps|stos|lods|scas)$/.test(mnemonic) && size === 8) mnemonic += 'q';
  return { mnemonic: x87Name(mnemonic, operands), operands, size };
}
