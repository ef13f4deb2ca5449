import { InputError } from '../errors.ts';
import { checkLimit } from './limits.ts';
import { at, type Line } from './statement.ts';

function utf16Order(bytes: Uint8Array): 'utf-16le' | 'utf-16be' | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  // With no mark, the ASCII that opens a source leaves every other byte zero.
  if (bytes[0] && bytes[1] === 0 && bytes[3] === 0) return 'utf-16le';
  if (bytes[0] === 0 && bytes[1] && bytes[2] === 0) return 'utf-16be';
  return undefined;
}

function decode(content: string | Uint8Array): { text: string; latin1: boolean } {
  if (typeof content === 'string') return { text: content, latin1: false };
  const order = utf16Order(content);
  if (order) return { text: new TextDecoder(order).decode(content), latin1: false };
  try {
    return { text: new TextDecoder('utf-8', { fatal: true }).decode(content), latin1: false };
  } catch {
    const start = content[0] === 0xef && content[1] === 0xbb && content[2] === 0xbf ? 3 : 0;
    return { text: new TextDecoder('utf-16le').decode(Uint16Array.from(content.subarray(start))), latin1: true };
  }
}

export const textOf = (content: string | Uint8Array): string => decode(content).text;

/** Byte-order marks and zero-width spaces anywhere, and the end-of-file mark of DOS. */
const INVISIBLE = /[\ufeff\u200b\u2060]|\cZ$/g;

/** The fence around code that was copied from a page in Markdown. */
const FENCE = /^```[\w-]*$/;

/** The lines of a file in any encoding that editors save. */
export function readLines(content: string | Uint8Array, file: string): Line[] {
  return at({ file }, () => {
    checkLimit('sourceBytes', content.length);
    const { text, latin1 } = decode(content);
    if (text.includes('\0')) throw new InputError('this is a binary file, not assembly source');
    const lines = text.replace(INVISIBLE, '').split(text.includes('\n') ? '\n' : '\r');
    checkLimit('statements', lines.length);
    return lines.map((each, index) => {
      const continues = each.endsWith('\\') || each.endsWith('\\\r');
      return { file, line: index + 1, text: each.trimEnd().replace(FENCE, ''), latin1, continues };
    });
  });
}

const utf8 = new TextEncoder();

/** The bytes that a piece of a string literal had in its file. */
export function bytesOfText(text: string, latin1: boolean): number[] {
  return latin1 ? Array.from(text, (each) => each.charCodeAt(0)) : Array.from(utf8.encode(text));
}
