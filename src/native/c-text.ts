/** Pieces of C source. Whatever a user's text holds, it stays inside its literal or its comment. */
import { hexOf, isPrintable } from '../arguments/text.ts';

const LITERAL_WIDTH = 64;

export const cNumber = (value: number | bigint): string => (value < 10 ? `${value}` : `0x${value.toString(16)}`);

/** A question mark could start a trigraph. */
const isPlain = (byte: number): boolean => isPrintable(byte) && !'"\\?'.includes(String.fromCharCode(byte));

/** A string literal, in several pieces if it is long. */
export function cBytes(bytes: Uint8Array, indent = '    '): string {
  const pieces = [''];
  let followsEscape = false;
  for (const byte of bytes) {
    if (pieces[pieces.length - 1].length >= LITERAL_WIDTH) pieces.push('');
    const letter = String.fromCharCode(byte);
    // A hex escape would swallow a hex digit that follows it.
    followsEscape = !isPlain(byte) || (followsEscape && /[\da-f]/i.test(letter));
    pieces[pieces.length - 1] += followsEscape ? `\\x${hexOf(byte, 2)}` : letter;
  }
  return pieces.map((piece) => `"${piece}"`).join(`\n${indent}`);
}

export const cString = (text: string): string => cBytes(new TextEncoder().encode(text));

/** One line that cannot end a comment or start another. */
const commentLine = (text: string): string =>
  text.replace(/[^ -~]/gu, (letter) => (letter === '…' ? '...' : '_')).replace(/\*(?=\/)|\/(?=\*)|\?(?=\?)/g, '$& ');

export const cComment = (text: string): string => `/* ${commentLine(text)} */`;

export const cBlockComment = (lines: readonly string[]): string =>
  ['/*', ...lines.map((line) => ` * ${commentLine(line)}`.trimEnd()), ' */'].join('\n');

export const indented = (lines: readonly string[]): string => lines.map((line) => line && `  ${line}`).join('\n');
