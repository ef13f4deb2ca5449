import { InputError } from '../../errors.ts';
import type { Assembly } from '../assembly.ts';
import { type Expression, number } from '../expression.ts';
import { errorAt, FinalError, type Line, NeedsTool, shown } from '../statement.ts';
import { sign, splitAtCommas, type Token } from '../tokens.ts';
import { chooseBaseAndIndex, type ScaledRegister, splitAddress } from '../x86/address.ts';
import { isBranch } from '../x86/branches.ts';
import {
  type Immediate,
  type Instruction,
  type Memory,
  type Operand,
  registerOf,
  registerOperand,
  sizeOf,
} from '../x86/instruction.ts';
import { type OperandParts, takeOperandApart, withImmediateSize } from '../x86/intel-operand.ts';
import { generalRegister, register } from '../x86/registers.ts';
import type { NasmGrammar } from './grammar.ts';

const KEYWORDS = new Set(['short', 'near', 'far', 'strict', 'rel', 'abs', 'nosplit']);
const DISPLACEMENT_FORMS: Record<string, Memory['form']> = { byte: 'short', dword: 'long' };
/** These widen a number by its sign. */
const WIDENS = /^(add|adc|sub|sbb|and|x?or|cmp|test|imul|push)$/;

/** NASM does algebra on an address: `[rax*3]` is `[rax + rax*2]`. */
function simplified(written: ScaledRegister[], maySplit: boolean): ScaledRegister[] {
  const [{ register } = { register: undefined }] = written;
  if (register?.kind !== 'general' || written.some((each) => each.register !== register)) return written;
  const scale = written.reduce((sum, each) => sum + (each.scale ?? 1n), 0n);
  if (scale === 1n && maySplit) return [{ register }];
  const splits = [3n, 5n, 9n].includes(scale) || (scale === 2n && (maySplit || written.length > 1));
  if (splits) return [{ register }, { register, scale: scale - 1n }];
  return written.length > 1 ? [{ register, scale }] : written;
}

/** Reads the operands of NASM's instructions. */
export class OperandReader {
  /** Set by `default rel`. */
  prefersRelative = false;
  private readonly relativeAddresses: { address: Expression; place: Line }[] = [];
  private readonly assembly: Assembly;
  private readonly grammar: NasmGrammar;

  constructor(assembly: Assembly, grammar: NasmGrammar) {
    this.assembly = assembly;
    this.grammar = grammar;
  }

  instruction(mnemonic: string, text: string): Instruction {
    const parts = this.grammar.split(text);
    const literal = parts.map((tokens) => tokens.at(-1)?.text ?? '').find((last) => /^['"]\\.['"]$/.test(last));
    if (literal && /\b(byte|[abcd][lh]|[sd]il|r\d+b)\b/i.test(text)) {
      throw new FinalError(`to NASM ${shown(literal)} is two characters; only \`backquotes\` have escapes`);
    }
    if (parts.some((tokens) => !tokens.length)) throw new InputError('an operand is missing');
    const operands = withImmediateSize(parts.map((tokens) => this.operand(tokens, isBranch(mnemonic))));
    const last = operands.at(-1);
    if (last?.kind !== 'immediate' || isBranch(mnemonic)) return { mnemonic, operands };
    if (mnemonic === 'mov' && operands.length === 2) return { mnemonic, operands: this.move(operands[0], last) };
    if (mnemonic === 'push' && last.size === 2) throw new NeedsTool('a 16-bit push needs --assembler system');
    if (!WIDENS.test(mnemonic)) return { mnemonic, operands };
    if (last.size === 1 && mnemonic !== 'test') {
      return { mnemonic, operands: operands.with(-1, { ...this.widened(last, 8), form: 'short' }) };
    }
    const isWide = mnemonic === 'push' || sizeOf(operands[0]) === 8;
    return { mnemonic, operands: isWide ? operands.with(-1, this.widened(last, 32)) : operands };
  }

  /** Refuses an address that was made relative, and then turned out to be a plain number. */
  finish(): void {
    const found = this.relativeAddresses.find(({ address }) => this.assembly.evaluator.constant(address) !== undefined);
    if (found) throw errorAt(found.place, 'this address is a constant, so it must be defined before this line');
  }

  /** NASM keeps the low bits of a number and lets the CPU widen them, so `and rdi, 0xfffffff0` means -16. */
  private widened(immediate: Immediate, bits: number): Immediate {
    const known = this.assembly.evaluator.constant(immediate.value);
    const hasTopBit = known !== undefined && known >> BigInt(bits - 1) === 1n;
    return hasTopBit ? { ...immediate, value: number(BigInt.asIntN(bits, known)) } : immediate;
  }

  /** Into a 64-bit register, an address takes all 64 bits, and a small number goes to the low half. */
  private move(target: Operand, source: Immediate): Operand[] {
    const [size, wide] = [sizeOf(target), registerOf(target)];
    if (source.size && source.size !== size && !(size === 8 && source.size === 4)) {
      throw new InputError('the two operands differ in size');
    }
    if (size !== 8) return [target, source];
    if (wide?.kind !== 'general' || source.size === 4) return [target, this.widened(source, 32)];
    const known = this.assembly.evaluator.constant(source.value);
    if (known === undefined || source.form === 'long') return [target, { ...source, size: 8, form: 'long' }];
    return [known >> 32n === 0n ? registerOperand(generalRegister(wide.number, 4)) : target, source];
  }

  private operand(tokens: Token[], isTarget: boolean): Operand {
    // Commas between operands are gone by now, so any that is left is that of `[base, index]`.
    const terms = tokens.map((token) => (token.text === ',' ? sign('+') : token));
    const parts = takeOperandApart(terms, KEYWORDS);
    if (tokens.some(({ text }) => text === ',')) this.checkSplitAddress(tokens);
    const { keywords, size } = parts;
    if (keywords.has('far')) throw new NeedsTool('a far jump or call needs --assembler system');
    const value = this.grammar.parse(parts.sum);
    if (parts.hasBrackets) return this.memory(value, parts);
    if (parts.segment || splitAddress(value, this.assembly).registers.length > Number(value.kind === 'register')) {
      throw new InputError('an address belongs in [brackets]');
    }
    if (value.kind === 'register') return registerOperand(value.register);
    if (keywords.has('short')) return { kind: 'immediate', value, form: 'short' };
    const isLong = keywords.has('near') || ((keywords.has('strict') || isTarget) && size !== undefined && size > 1);
    return { kind: 'immediate', value, size, form: isLong ? 'long' : undefined };
  }

  /** In `[base, index]`, the first part has one plain register at most, and the second is a register with its scale. */
  private checkSplitAddress(tokens: Token[]): void {
    const inside = tokens.slice(tokens.findIndex(({ text }) => text === '[') + 1, -1);
    const [base, index, extra] = splitAtCommas(inside).map((part) =>
      splitAddress(this.grammar.parse(takeOperandApart(part, KEYWORDS).sum), this.assembly),
    );
    const isBase = base.registers.length < 2 && (base.registers[0]?.scale ?? 1n) === 1n;
    const isIndex = index?.registers.length === 1 && this.assembly.evaluator.constant(index.displacement) === 0n;
    if (!isBase || !isIndex || extra)
      throw new InputError('an address with a comma must be [base + offset, index * scale]');
  }

  private memory(sum: Expression, { keywords, size, segment, innerSize }: OperandParts): Memory {
    const { assembly } = this;
    const form = innerSize === undefined ? undefined : DISPLACEMENT_FORMS[innerSize];
    if (innerSize && !form) throw new InputError(`write the size before the bracket, as in ${innerSize} [rdi]`);
    const { registers, displacement } = splitAddress(sum, assembly);
    const address = chooseBaseAndIndex(simplified(registers, !keywords.has('nosplit')));
    const byDefault = this.prefersRelative && !keywords.has('abs') && !/^[fg]s$/.test(segment?.name ?? '');
    const mayBeRelative = assembly.bits === 64 && !registers.length && (keywords.has('rel') || byDefault);
    if (mayBeRelative && assembly.evaluator.constant(displacement) === undefined) {
      address.base = register('rip');
      this.relativeAddresses.push({ address: displacement, place: assembly.place });
    }
    return { kind: 'memory', size, segment, ...address, displacement, form };
  }
}
