import { InputError } from '../../errors.ts';
import type { Assembly } from '../assembly.ts';
import { type Expression, type Grammar, number, parseExpression, rankOperators } from '../expression.ts';
import { shown } from '../statement.ts';
import type { SourceSymbol } from '../symbols.ts';
import { lexicon, splitAtCommas, type Token, tokenize } from '../tokens.ts';
import { findRegister } from '../x86/registers.ts';
import { bytesOfString, NAME, NUMBER, parseNumber, STRING } from './literals.ts';

const LEXICON = lexicon({
  string: STRING,
  number: NUMBER,
  name: new RegExp(`${NAME.source}|\\$\\$?`, 'u'),
  sign: /<<<?|>>>?|<=|>=|==|!=|<>|&&|\|\||\^\^|\/\/|%%|[-+*/%&|^~!<>=()[\],:]/u,
});

const OPERATORS = rankOperators([
  { '||': 'either' },
  { '^^': 'justOne' },
  { '&&': 'both' },
  {
    '=': 'equal',
    '==': 'equal',
    '!=': 'unequal',
    '<>': 'unequal',
    '<': 'less',
    '<=': 'atMost',
    '>': 'greater',
    '>=': 'atLeast',
  },
  { '|': 'or' },
  { '^': 'xor' },
  { '&': 'and' },
  { '<<': 'shiftLeft', '<<<': 'shiftLeft', '>>': 'shiftRight', '>>>': 'shiftRightSigned' },
  { '+': 'add', '-': 'subtract' },
  { '*': 'multiply', '/': 'divideUnsigned', '//': 'divide', '%': 'remainderUnsigned', '%%': 'remainder' },
]);

/** NASM's names, numbers and expressions. */
export class NasmGrammar implements Grammar {
  readonly operators = OPERATORS;
  /** Inside `struc` or after `absolute`, labels are plain numbers: where they start, and the next one. */
  absolute?: { start: bigint; next: bigint };
  /** The label that local ones belong to. */
  private scope = '';
  private readonly assembly: Assembly;

  constructor(assembly: Assembly) {
    this.assembly = assembly;
  }

  split(code: string): Token[][] {
    return splitAtCommas(tokenize(code, LEXICON, this.assembly.budget));
  }

  parse(tokens: Token[] = []): Expression {
    return parseExpression(tokens, this);
  }

  /** Reads text that holds one expression. */
  parseText(code: string): Expression {
    return this.parse(tokenize(code, LEXICON, this.assembly.budget));
  }

  constant(code: string): bigint {
    return this.assembly.constant(this.parseText(code));
  }

  bytesOf(literal: string): number[] {
    return bytesOfString(literal);
  }

  atom({ kind, text }: Token): Expression {
    const { assembly, absolute } = this;
    if (kind === 'number') return number(parseNumber(text));
    if (kind === 'string') {
      const bytes = this.bytesOf(text);
      if (bytes.length > 8) throw new InputError(`${shown(text)} is too long for a number`);
      return number(bytes.reduceRight((value, byte) => (value << 8n) | BigInt(byte), 0n));
    }
    if (text === '$') return absolute ? number(absolute.next) : assembly.addressOf(assembly.position());
    if (text === '$$') return absolute ? number(absolute.start) : assembly.sectionStart();
    const register = findRegister(text);
    return register ? { kind: 'register', register } : assembly.symbols.refer(this.fullName(text), assembly.place);
  }

  /** `.next` after `strlen:` is `strlen.next`. A leading `$` only says that a word is a name. */
  fullName(written: string): string {
    const name = written.replace(/^\$/, '');
    if (!/^\.(?!\.)/.test(name)) return name;
    this.assembly.budget.spend('expandedText', this.scope.length);
    return this.scope + name;
  }

  defineConstant(written: string, value: Expression): void {
    if (value.kind === 'register') throw new InputError('equ cannot name a register; use %define');
    const name = this.newName(written);
    const earlier = this.assembly.symbols.byName.get(name)?.value;
    const isRepeated = earlier?.kind === 'number' && earlier.value === this.assembly.evaluator.constant(value);
    if (!isRepeated) this.assembly.assign(name, value, false);
  }

  defineLabel(written: string): SourceSymbol {
    const name = this.newName(written);
    const symbol = this.absolute
      ? this.assembly.assign(name, number(this.absolute.next), false)
      : this.assembly.label(name);
    symbol.temporary = name.startsWith('..@');
    if (!/^\$?\./.test(written)) this.scope = name;
    return symbol;
  }

  private newName(written: string): string {
    if (findRegister(written)) throw new InputError(`${written} is a register, so it cannot be a label`);
    return this.fullName(written);
  }
}
