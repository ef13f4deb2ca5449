type Tint = (text: string) => string;

/** Colour is never the only signal. */
export interface Style {
  bold: Tint;
  dim: Tint;
  good: Tint;
  bad: Tint;
  caution: Tint;
  accent: Tint;
}

const tint =
  (on: number, off = 39): Tint =>
  (text) =>
    text.trim() === '' ? text : `\x1b[${on}m${text}\x1b[${off}m`;
const same: Tint = (text) => text;

export const COLOURED: Style = {
  bold: tint(1, 22),
  dim: tint(2, 22),
  good: tint(32),
  bad: tint(31),
  caution: tint(33),
  accent: tint(36),
};
export const PLAIN: Style = { bold: same, dim: same, good: same, bad: same, caution: same, accent: same };

export const WIDTH = 80;

/** Controls, and the invisible characters that reorder text or break lines. */
const UNSAFE = /[\p{Cc}\p{Cf}\p{Cs}\p{Zl}\p{Zp}]/gu;

function escaped(character: string): string {
  const code = character.codePointAt(0) as number;
  return code < 0x80 ? `\\x${code.toString(16).padStart(2, '0')}` : `\\u{${code.toString(16)}}`;
}

/** Users' text, made harmless for a terminal. */
export const safe = (text: string): string =>
  text.replace(UNSAFE, (character) => (character === '\t' ? ' ' : escaped(character)));

/** Breaks at spaces. Later lines get the same indent as the first, unless given their own. */
export function wrap(text: string, indent = '', laterIndent = indent): string[] {
  const lines: string[] = [];
  for (const word of safe(text).split(' ')) {
    const last = lines.at(-1);
    if (last !== undefined && last.length + 1 + word.length <= WIDTH) lines[lines.length - 1] = `${last} ${word}`;
    else lines.push((last === undefined ? indent : laterIndent) + word);
  }
  return lines;
}

function quoted(word: string): string {
  if (/^[\w@%+=:,./-]+$/.test(word)) return word;
  if (word.search(UNSAFE) < 0) return `'${word.replaceAll("'", "'\\''")}'`;
  const bytesOf = (character: string): string[] =>
    Array.from(new TextEncoder().encode(character), (byte) => `\\x${byte.toString(16).padStart(2, '0')}`);
  return `$'${word.replace(/['\\]/g, '\\$&').replace(UNSAFE, (character) => bytesOf(character).join(''))}'`;
}

/** A command to paste into a POSIX shell. */
export const commandLine = (words: readonly string[]): string => ['fencepost', ...words.map(quoted)].join(' ');

/** JSON in which no character needs hiding from a terminal. */
export const jsonText = (value: unknown): string =>
  JSON.stringify(value, null, 2).replace(UNSAFE, (character) =>
    character === '\n'
      ? character
      : character
          .split('')
          .map((half) => `\\u${half.charCodeAt(0).toString(16).padStart(4, '0')}`)
          .join(''),
  );

/** Groups of lines, with a blank line between those that have any. */
export const paragraphs = (...groups: string[][]): string[] =>
  groups.filter((group) => group.length > 0).flatMap((group, index) => (index > 0 ? ['', ...group] : group));
