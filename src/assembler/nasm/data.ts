import { InputError } from '../../errors.ts';
import type { Assembly } from '../assembly.ts';
import { DataList } from '../data.ts';
import { binary, type Expression, number } from '../expression.ts';
import type { Encoded } from '../fragments.ts';
import { keyword, splitAtCommas, type Token } from '../tokens.ts';
import type { NasmGrammar } from './grammar.ts';
import { isFloat } from './literals.ts';

const SIZES: Record<string, number> = { b: 1, w: 2, d: 4, q: 8, t: 10, o: 16, y: 32, z: 64 };

/** `db` and `resb`, and their wider kin. */
export const isDataWord = (word: string): boolean => /^(d|res)[bwdqtoyz]$/.test(word);

/** Writes data statements, and the space that they reserve. */
export class DataWriter {
  private readonly assembly: Assembly;
  private readonly grammar: NasmGrammar;

  constructor(assembly: Assembly, grammar: NasmGrammar) {
    this.assembly = assembly;
    this.grammar = grammar;
  }

  write(word: string, text: string, times?: Expression): void {
    const { assembly, grammar } = this;
    if (word.startsWith('res')) {
      const size = binary('multiply', grammar.parseText(text), number(SIZES[word[3]]));
      this.repeat(times ? binary('multiply', times, size) : size, Uint8Array.of(0));
      return;
    }
    const encoded = this.encode(word, text);
    if (grammar.absolute || (times && !encoded.fields.length)) this.repeat(times ?? number(1), encoded.bytes);
    else if (times) assembly.times(times, () => assembly.emit(encoded));
    else assembly.emit(encoded);
  }

  repeat(count: Expression, pattern: Uint8Array): void {
    const { absolute } = this.grammar;
    if (absolute) absolute.next += this.assembly.constant(count) * BigInt(pattern.length);
    else this.assembly.repeat(count, pattern);
  }

  encode(word: string, text: string): Encoded {
    const list = new DataList(this.assembly);
    this.addItems(list, this.grammar.split(text), SIZES[word[1]]);
    return list.encoded();
  }

  private addItems(list: DataList, items: Token[][], size: number): void {
    // A list may end in a comma.
    for (const tokens of items.at(-1)?.length ? items : items.slice(0, -1)) this.addItem(list, tokens, size);
  }

  private addItem(list: DataList, tokens: Token[], size: number): void {
    const { assembly, grammar } = this;
    const last = tokens.at(-1);
    const dup = tokens.findIndex((token) => keyword(token) === 'dup');
    if (dup > 0) {
      const rest = tokens.slice(dup + 1);
      const items = splitAtCommas(rest[0]?.text === '(' && last?.text === ')' ? rest.slice(1, -1) : rest);
      if (!items.length) throw new InputError('dup needs a value to repeat');
      assembly.times(grammar.parse(tokens.slice(0, dup)), () => {
        assembly.budget.spend(
          'expandedText',
          rest.reduce((sum, { text }) => sum + text.length, size),
        );
        assembly.budget.nested(() => this.addItems(list, items, size));
      });
    } else if (tokens.length === 1 && last?.kind === 'string') {
      const bytes = grammar.bytesOf(last.text);
      list.addBytes(bytes);
      list.addBytes(new Uint8Array((size - (bytes.length % size)) % size));
    } else if (tokens.length === 1 && last?.text === '?') list.addBytes(new Uint8Array(size));
    else if (last && isFloat(last.text)) list.addFloat(tokens, size);
    else if (size > 8) throw new InputError('a whole number takes 8 bytes at most; use dq');
    else list.addInteger(grammar.parse(tokens), size);
  }
}
