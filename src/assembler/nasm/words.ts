import { InputError } from '../../errors.ts';
import { checkLimit } from '../limits.ts';
import { NAME, NUMBER, QUOTED } from './literals.ts';

const WORD = new RegExp(
  `${QUOTED.source}|\\s+|%\\$+[\\w.?@#~]+|%\\+|%\\?\\??|${NUMBER.source}|${NAME.source}|.`,
  'gsu',
);

/** The preprocessor's tokens. Spaces are kept, so that joining the words gives the text back. */
export function wordsOf(text: string): string[] {
  const words = text.match(WORD) ?? [];
  checkLimit('tokens', words.length);
  return words;
}

export const isSpace = (word: string): boolean => /^\s/.test(word);

export const solidWordsOf = (text: string): string[] => wordsOf(text).filter((word) => !isSpace(word));

export const withoutBraces = (text: string): string => (/^\{.*\}$/s.test(text) ? text.slice(1, -1).trim() : text);

/** Splits a list at the commas outside strings and braces. Part number `most` takes all the rest. */
export function splitList(text: string, most = Number.POSITIVE_INFINITY): string[] {
  const parts = text ? [''] : [];
  let depth = 0;
  for (const word of wordsOf(text)) {
    depth += Number(word === '{') - Number(word === '}');
    if (word === ',' && depth === 0 && parts.length < most) parts.push('');
    else parts[parts.length - 1] += word;
  }
  if (depth !== 0) throw new InputError('the braces do not match');
  return parts.map((part) => withoutBraces(part.trim()));
}
