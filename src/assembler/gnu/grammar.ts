import { InputError } from '../../errors.ts';
import { didYouMean } from '../../suggest.ts';
import type { Assembly } from '../assembly.ts';
import { unescapeString } from '../escapes.ts';
import { type Expression, type Grammar, number, parseExpression, rankOperators } from '../expression.ts';
import { FinalError, shown } from '../statement.ts';
import { keyword, lexicon, sign, splitAtCommas, type Token, tokenize } from '../tokens.ts';
import { findRegister, REGISTERS } from '../x86/registers.ts';
import { STRING } from './statements.ts';

/** An `@` starts a modifier, except in Windows's `_f@8`, `__xmm@ff00…` and `@feat.00`. */
export const NAME = /(?:[\p{L}_.][\p{L}\p{N}_.$]*(?:@(?:[\da-f]{8,}|\d+))?|@feat\.00)/u;

const LEXICON = lexicon({
  string: STRING,
  number: /\d+\.\d*(?:[eE][-+]?\d+)?|\d+[eE][-+]\d+|\d\w*/u,
  name: NAME,
  sign: /<<|>>|<=|>=|==|!=|<>|&&|\|\||[-+*/%&|^~!<>=()[\],:@$]/u,
});

const OPERATORS = rankOperators([
  { '||': 'either' },
  { '&&': 'both' },
  {
    '==': 'equalMask',
    '!=': 'unequalMask',
    '<>': 'unequalMask',
    '<': 'lessMask',
    '<=': 'atMostMask',
    '>': 'greaterMask',
    '>=': 'atLeastMask',
  },
  { '+': 'add', '-': 'subtract' },
  { '|': 'or', '&': 'and', '^': 'xor', '!': 'orNot' },
  { '*': 'multiply', '/': 'divide', '%': 'remainder', '<<': 'shiftLeft', '>>': 'shiftRight' },
]);

/** Intel syntax also spells operators as words. */
const WORD_OPERATORS = new Map(
  'and & or | xor ^ not ~ shl << shr >> mod % eq == ne != lt < le <= gt > ge >='
    .split(/ (?=[a-z])/)
    .map((pair) => pair.split(' ') as [string, string]),
);

function parseNumber(text: string): bigint {
  const digits = text.toLowerCase().replace(/u?l{0,2}$/, '');
  if (digits.length <= 130) {
    if (/^(0x[\da-f]+|0b[01]+|[1-9]\d*)$/.test(digits)) return BigInt(digits);
    if (/^0[0-7]*$/.test(digits)) return BigInt(`0o${digits}`);
    if (/^[\da-f]+h$/.test(digits)) return BigInt(`0x${digits.slice(0, -1)}`);
  }
  throw new InputError(`${shown(text)} is not a number`);
}

/** GNU as's names, numbers and expressions, in whichever syntax is selected. */
export class GnuGrammar implements Grammar {
  readonly operators = OPERATORS;
  isIntel: boolean;
  /** How far into the statement `.` lies, in a list of data. */
  dotOffset = 0;
  private readonly assembly: Assembly;
  /** How often each numeric label has been defined. */
  private readonly numericLabels = new Map<string, number>();

  constructor(assembly: Assembly, isIntel: boolean) {
    this.assembly = assembly;
    this.isIntel = isIntel;
  }

  /** The tokens of each comma-separated part. `%rax` is one token. */
  split(code: string): Token[][] {
    const tokens: Token[] = [];
    const raw = tokenize(code, LEXICON, this.assembly.budget);
    for (const [index, token] of raw.entries()) {
      const word = this.isIntel && raw.length > 1 ? WORD_OPERATORS.get(keyword(token)) : undefined;
      const before = raw[index - 2];
      const isRemainder = before && (before.kind === 'number' || before.text === ')' || before.kind === 'name');
      if (token.kind === 'name' && raw[index - 1]?.text === '%' && (!isRemainder || findRegister(token.text))) {
        tokens[tokens.length - 1] = { kind: 'name', text: `${this.isIntel ? '' : '%'}${token.text}` };
      } else if (token.text === '$' && this.isIntel) {
        if (raw[index + 1]?.kind === 'number') throw new InputError('$ marks a number only in AT&T syntax');
        tokens.push({ kind: 'name', text: '.' });
      } else tokens.push(word ? sign(word) : token);
    }
    return splitAtCommas(tokens);
  }

  parse(tokens: Token[] = []): Expression {
    return parseExpression(tokens, this);
  }

  constant(tokens: Token[] | undefined): bigint {
    return this.assembly.constant(this.parse(tokens));
  }

  bytesOf({ text }: Token): number[] {
    const body =
      text.startsWith('"') || (text.length > 2 && /[^\\]'$|^'\\\\'$/.test(text)) ? text.slice(1, -1) : text.slice(1);
    return unescapeString(body);
  }

  atom(token: Token): Expression {
    const { text, kind } = token;
    if (text.startsWith("'")) {
      // Unlike a string, a character constant knows only \b, \f, \n, \r and \t.
      if (/^'\\[\dxvae]/.test(text)) {
        throw new FinalError(`GNU as reads ${shown(text)} as the character ${text[2]}; write the number instead`);
      }
      const bytes = this.bytesOf(token);
      if (bytes.length !== 1) throw new InputError(`${shown(text)} is not one byte`);
      return number(bytes[0]);
    }
    if (kind === 'number') return /^\d+[bf]$/.test(text) ? this.numericReference(text) : number(parseNumber(text));
    if (text === '.') {
      const { fragment, offset } = this.assembly.position();
      return this.assembly.addressOf({ fragment, offset: offset + this.dotOffset });
    }
    const isMarked = text.startsWith('%');
    const register = isMarked || this.isIntel ? findRegister(text.slice(Number(isMarked))) : undefined;
    if (register) return { kind: 'register', register };
    if (isMarked) throw unknownRegister(text);
    return this.refer(nameOf(token));
  }

  defineLabel(name: string): void {
    if (!/^\d/.test(name)) this.assembly.label(name).temporary = name.startsWith('.L');
    else {
      const digits = name.replace(/^0+(?=\d)/, '');
      const count = this.numericLabels.get(digits) ?? 0;
      this.numericLabels.set(digits, count + 1);
      this.assembly.label(`${digits}:${count}`).temporary = true;
    }
  }

  private refer(name: string): Expression {
    const reference = this.assembly.symbols.refer(name, this.assembly.place);
    if (reference.kind === 'symbol' && name.startsWith('.L')) reference.symbol.temporary = true;
    return reference;
  }

  private numericReference(text: string): Expression {
    const digits = text.slice(0, -1).replace(/^0+(?=\d)/, '');
    const index = (this.numericLabels.get(digits) ?? 0) - Number(text.endsWith('b'));
    if (index < 0) throw new InputError(`there is no label ${shown(digits)}: before this line`);
    const symbol = this.assembly.symbols.named(`${digits}:${index}`, this.assembly.place);
    return { kind: 'symbol', symbol: Object.assign(symbol, { name: text, temporary: true, used: true }) };
  }
}

/** A symbol's name, which may be quoted. */
export const nameOf = ({ kind, text }: Token): string => (kind === 'string' ? text.slice(1, -1) : text);

function unknownRegister(text: string): InputError {
  const names = [...REGISTERS.keys()].map((name) => `%${name}`);
  return new InputError(`unknown register ${shown(text)}${didYouMean(text, names)}`);
}
