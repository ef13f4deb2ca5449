import { InputError } from '../errors.ts';
import { didYouMean } from '../suggest.ts';
import type { Declared } from './declaration.ts';
import { type Expression, number, type Operator } from './expression.ts';
import { leastOf, mostOf } from './integers.ts';
import { isName, Tokens } from './tokens.ts';
import { type Platform, readType, startsType } from './type-names.ts';

/** From the loosest to the tightest. */
const LEVELS = ['||', '&&', '|', '^', '&', '== !=', '< <= > >=', '<< >>', '+ -', '* / %'].map((all) => all.split(' '));
const ESCAPES: Record<string, number> = { a: 7, b: 8, t: 9, n: 10, v: 11, f: 12, r: 13 };
const DEEPEST = 64;
const LIMIT_TYPES: Record<string, string> = { CHAR: 'char', SHRT: 'short', INT: 'int', LONG: 'long' };

/** `step` is the size of what a pointer points at, by which its arithmetic is scaled. */
type Typed = Expression & { step?: number };

const binary = (op: Operator, left: Expression, right: Expression): Expression => ({ op, left, right });

function literalOf(token: string): bigint {
  if (token.startsWith("'")) {
    const [, escaped, body] = /^'(\\?)(.*)'$/s.exec(token) ?? [];
    if (escaped && /^(x[\da-f]+|[0-7]+)$/i.test(body)) return BigInt(/^x/i.test(body) ? `0${body}` : `0o${body}`);
    if (body?.length === 1) return BigInt((escaped && ESCAPES[body]) || body.charCodeAt(0));
  }
  const [, digits] = /^(0x[\da-f]+|0b[01]+|0[0-7]*|[1-9]\d*)[ul]{0,3}$/i.exec(token) ?? [];
  if (!digits) throw new InputError(`${token} is not a whole number`);
  return BigInt(digits.replace(/^0(?=\d)/, '0o'));
}

class ExpressionParser {
  private readonly tokens: Tokens;
  private readonly parameters: readonly Declared[];
  private readonly platform: Platform;
  private depth = 0;

  constructor(tokens: Tokens, parameters: readonly Declared[], platform: Platform) {
    this.tokens = tokens;
    this.parameters = parameters;
    this.platform = platform;
  }

  conditional(): Typed {
    const { tokens } = this;
    const test = this.level(0);
    if (!tokens.take('?')) return test;
    const yes = this.conditional();
    tokens.expect(':');
    return { op: '?', test, yes, no: this.conditional() };
  }

  private level(level: number): Typed {
    if (level === LEVELS.length) return this.unary();
    let left = this.level(level + 1);
    while (LEVELS[level].includes(this.tokens.peek())) {
      const op = this.tokens.next() as Operator;
      const right = this.level(level + 1);
      if (op !== '+' && op !== '-') left = binary(op, left, right);
      else left = op === '+' && right.step ? this.sum(op, right, left) : this.sum(op, left, right);
    }
    return left;
  }

  private sum(op: '+' | '-', left: Typed, right: Typed): Typed {
    const { step = 1 } = left;
    if (step === 1) return binary(op, left, right);
    if (right.step) return binary('/', binary(op, left, right), number(step));
    return { ...binary(op, left, binary('*', right, number(step))), step };
  }

  private unary(): Typed {
    if (++this.depth > DEEPEST) throw new InputError('it is nested too deeply');
    const found = this.operand();
    this.depth--;
    return found;
  }

  private operand(): Typed {
    const { tokens } = this;
    // The manual pages write a dot before a parameter's name.
    if (tokens.take('+', '.')) return this.unary();
    if (tokens.take('-')) return binary('-', number(0), this.unary());
    if (tokens.take('~')) return binary('-', number(-1), this.unary());
    if (tokens.take('!')) return binary('==', this.unary(), number(0));
    if (tokens.take('*')) return this.element(this.buffer(), number(0));
    if (tokens.take('(')) return this.startsType() ? this.cast() : this.closed(this.conditional());
    if (/^[\d']/.test(tokens.peek())) return number(literalOf(tokens.next()));
    if (!isName(tokens.peek())) tokens.refuse('a number or a name');
    if (tokens.take('sizeof')) return number(this.size());
    if (tokens.peek(1) === '(') return this.call();
    if (tokens.peek(1) === '[') return this.indexed();
    if (tokens.peek(1) === '->') throw new InputError('the members of a struct cannot be named');
    const slot = this.parameters.findIndex(({ name }) => name === tokens.peek());
    if (slot < 0) return number(this.constant(tokens.next()));
    tokens.next();
    const { kind, type } = this.parameters[slot];
    return kind === 'buffer' ? { op: 'address', slot, step: type.size } : { op: 'integer', slot };
  }

  private startsType(): boolean {
    const word = this.tokens.peek();
    return startsType(word, this.platform) && !this.parameters.some(({ name }) => name === word);
  }

  private closed<T>(inner: T): T {
    this.tokens.expect(')');
    return inner;
  }

  private cast(): Typed {
    const { name, type, stars } = this.closed(readType(this.tokens, this.platform));
    const of = this.unary();
    if (stars > 0) return { ...of, step: type?.size };
    if (!type?.integer) throw new InputError(`${name} is not an integer type`);
    return { op: 'cast', type: type.integer, of };
  }

  private size(): number {
    const { tokens, platform } = this;
    if (tokens.take('*')) return this.parameters[this.buffer()].type.size;
    tokens.expect('(');
    if (tokens.peek() === '*') return this.closed(this.size());
    const { name, type, stars } = this.closed(readType(tokens, platform));
    if (!type) throw new InputError(`the size of ${name} is not known`);
    return stars > 0 ? platform.pointer : type.size;
  }

  private call(): Expression {
    const { tokens } = this;
    const name = tokens.next();
    tokens.next();
    if (name === 'strlen') return this.closed({ op: 'strlen', slot: this.buffer() });
    if (!/^(min|max)$/i.test(name)) throw new InputError(`the only functions are strlen, min and max, not ${name}`);
    const yes = this.conditional();
    tokens.expect(',');
    const no = this.closed(this.conditional());
    return { op: '?', test: binary(/^min$/i.test(name) ? '<' : '>', yes, no), yes, no };
  }

  private indexed(): Expression {
    const slot = this.buffer();
    this.tokens.next();
    const isEvery = this.tokens.peek(1) === ']' && this.tokens.take('*');
    const index = isEvery ? number(0) : this.conditional();
    this.tokens.expect(']');
    return { ...this.element(slot, index), ...(isEvery && { isEvery }) };
  }

  private element(slot: number, index: Expression): Expression {
    const { name, type } = this.parameters[slot];
    if (!type.integer) throw new InputError(`the elements of ${name} are not integers`);
    return { op: 'element', slot, index };
  }

  private buffer(): number {
    const { tokens } = this;
    tokens.take('.');
    const slot = this.parameters.findIndex(({ name, kind }) => kind === 'buffer' && name === tokens.peek());
    if (slot < 0) tokens.refuse('the name of a buffer');
    tokens.next();
    return slot;
  }

  /** `NULL`, `true`, `false`, and limits such as `INT_MAX` and `UINT16_MAX`. */
  private constant(name: string): bigint {
    if (['NULL', 'false', 'true'].includes(name)) return BigInt(name === 'true');
    const [, unsigned, stem, side] = /^(U?)(\w+)_(MIN|MAX)$/.exec(name) ?? [];
    const spelt = LIMIT_TYPES[stem] ? `${unsigned && 'unsigned '}${LIMIT_TYPES[stem]}` : `${unsigned}${stem}_t`;
    const integer = stem && readType(new Tokens(spelt.toLowerCase()), this.platform).type?.integer;
    if (integer) return side === 'MIN' ? leastOf(integer) : mostOf(integer);
    const names = this.parameters.map((each) => each.name);
    throw new InputError(
      `there is no parameter ${name}${didYouMean(name, names) || `; choose from ${names.join(', ')}`}`,
    );
  }
}

export function parseExpression(text: string, parameters: readonly Declared[], platform: Platform): Expression {
  const tokens = new Tokens(text);
  const expression = new ExpressionParser(tokens, parameters, platform).conditional();
  if (tokens.peek() === '=') throw new InputError('write == to compare');
  tokens.expect('');
  return expression;
}
