import { legacyHookDecode } from '@exodus/bytes/encoding-lite.js';
import { checkLimit } from './limits.ts';
import { at, FinalError, type Line, NeedsTool } from './statement.ts';

export const textOf = (content: string | Uint8Array): string =>
  typeof content === 'string' ? content : legacyHookDecode(content);

/** What stands in the text for a byte that is not UTF-8, such as an accent in Latin-1. */
const UNDECODED = '\ufffd';

/** Byte-order marks, zero-width spaces and NULs anywhere, and the end-of-file mark of DOS. */
const INVISIBLE = /[\ufeff\u200b\u2060\0]|\cZ$/g;

/** The fence around code that was copied from a page in Markdown. */
const FENCE = /^```[\w-]*[ \t]*(?=\r?$)/gm;

/** The part of a line before any string or comment. */
const PLAIN_START = /^[^"'`;#\n]*/gm;

const blankOut = (text: string, character: string): string =>
  text.includes(character) ? text.replace(PLAIN_START, (start) => start.replaceAll(character, ' ')) : text;

/** The text without what editors and web pages add to it, line for line. */
export function tidy(text: string): string {
  const lines = text.includes('\n') ? text : text.replaceAll('\r', '\n');
  return blankOut(lines.replace(INVISIBLE, '').replace(FENCE, ''), '\u00a0');
}

export function readLines(content: string | Uint8Array, file: string): Line[] {
  return at({ file }, () => {
    checkLimit('sourceBytes', content.length);
    const text = textOf(content);
    if (text.includes('\0\0')) throw new FinalError('this is a binary file, not assembly source');
    // Among code, such a byte is nearly always a non-breaking space.
    const lines = blankOut(tidy(text), UNDECODED).split('\n');
    checkLimit('statements', lines.length);
    return lines.map((each, index) => {
      const continues = each.endsWith('\\') || each.endsWith('\\\r');
      return { file, line: index + 1, text: each.trimEnd(), continues };
    });
  });
}

const utf8 = new TextEncoder();

/** The bytes that a piece of a string literal had in its file. */
export function bytesOfText(text: string): number[] {
  if (text.includes(UNDECODED)) {
    throw new NeedsTool('this string is not UTF-8; write its bytes as numbers, or use --assembler system');
  }
  return Array.from(utf8.encode(text));
}
