import { InputError } from '../errors.ts';
import type { Budget } from './limits.ts';
import { shown } from './statement.ts';

export interface Token {
  kind: 'name' | 'number' | 'string' | 'sign';
  text: string;
}

/** Builds the pattern that `tokenize` takes from a pattern for each kind. None may capture. */
export function lexicon(kinds: Record<Token['kind'], RegExp>): RegExp {
  const groups = [kinds.string, kinds.number, kinds.name, kinds.sign].map((each) => `(${each.source})`);
  return new RegExp(`\\s*(?:${groups.join('|')}|(\\S))`, 'uy');
}

function strayCharacter(character: string): InputError {
  if ('"\'`'.includes(character)) return new InputError(`the quote ${character} is never closed`);
  const hint = /[\u2010-\u2015\u2018-\u201f\u2212]/.test(character) ? '; retype it as a plain dash or quote' : '';
  return new InputError(`unexpected character ${shown(character)}${hint}`);
}

export function tokenize(code: string, pattern: RegExp, budget: Budget): Token[] {
  const tokens: Token[] = [];
  pattern.lastIndex = 0;
  for (let match = pattern.exec(code); match; match = pattern.exec(code)) {
    if (match[1]) tokens.push({ kind: 'string', text: match[1] });
    else if (match[2]) tokens.push({ kind: 'number', text: match[2] });
    else if (match[3]) tokens.push({ kind: 'name', text: match[3] });
    else if (match[4]) tokens.push({ kind: 'sign', text: match[4] });
    else throw strayCharacter(match[5]);
    budget.spend('tokens');
  }
  return tokens;
}

export const sign = (text: string): Token => ({ kind: 'sign', text });

/** A token's text in lower case, to compare with keywords and signs. */
export const keyword = (token: Token | undefined): string => token?.text.toLowerCase() ?? '';

const CLOSERS = new Map([
  ['(', ')'],
  ['[', ']'],
]);

/** Splits at the commas outside brackets, which must balance. No tokens give no parts. */
export function splitAtCommas(tokens: Token[]): Token[][] {
  const parts: Token[][] = tokens.length ? [[]] : [];
  const awaited: string[] = [];
  for (const token of tokens) {
    const closer = CLOSERS.get(token.text);
    if (closer) awaited.push(closer);
    if (token.text === ')' || token.text === ']') {
      const expected = awaited.pop();
      if (expected !== token.text) throw new InputError(expected ? `missing ${expected}` : `unexpected ${token.text}`);
    }
    if (token.text === ',' && !awaited.length) parts.push([]);
    else parts[parts.length - 1].push(token);
  }
  if (awaited.length) throw new InputError(`missing ${awaited.pop()}`);
  return parts;
}
