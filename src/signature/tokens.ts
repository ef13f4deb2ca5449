import { InputError } from '../errors.ts';

const TOKEN = /\/\*.*?\*\/|[A-Za-z_]\w*|\d\w*|'(?:\\.\w*|[^'\\])'|<<|>>|[<>=!]=|&&|\|\||->|\.\.\.|\S/gs;
const LONGEST = 4096;

export const isName = (token: string): boolean => /^[A-Za-z_]/.test(token);

/** The words and signs of some C text, read from left to right. */
export class Tokens {
  position = 0;
  private readonly source: string;
  private readonly all: { text: string; start: number }[];

  constructor(source: string) {
    if (source.length > LONGEST) throw new InputError(`this is over the limit of ${LONGEST} characters`);
    this.source = source;
    this.all = Array.from(source.matchAll(TOKEN), (match) => ({ text: match[0], start: match.index })).filter(
      ({ text }) => !text.startsWith('/*'),
    );
  }

  /** Empty at the end. */
  peek(ahead = 0): string {
    return this.all[this.position + ahead]?.text ?? '';
  }

  next(): string {
    return this.all[this.position++]?.text ?? '';
  }

  take(...wanted: string[]): boolean {
    const isNext = wanted.includes(this.peek());
    if (isNext) this.position++;
    return isNext;
  }

  expect(wanted: string): void {
    if (!this.take(wanted)) this.refuse(wanted ? `"${wanted}"` : 'the end');
  }

  refuse(expected: string): never {
    throw new InputError(`expected ${expected} ${this.peek() ? `where "${this.peek()}" is` : 'at the end'}`);
  }

  /** Moves past the bracket that closes one just taken, and gives the text between the two. */
  skipTo(open: string, close: string): string {
    const from = this.all[this.position - 1].start + 1;
    for (let depth = 1; depth > 0; this.position++) {
      if (this.peek() === '') this.refuse(`"${close}"`);
      depth += Number(this.peek() === open) - Number(this.peek() === close);
    }
    return this.source.slice(from, this.all[this.position - 1].start).trim();
  }
}
