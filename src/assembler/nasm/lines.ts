import type { Line, SourceStatement } from '../statement.ts';
import { QUOTED } from './literals.ts';

const MARKS = new RegExp(`${QUOTED.source}|;`, 'gu');

function withoutComment(text: string): string {
  for (const { 0: mark, index } of text.matchAll(MARKS)) {
    if (mark === ';') return text.slice(0, index);
  }
  return text;
}

/** Joins each line that ends in a backslash to the next, even in a comment as NASM does, and drops the comments. */
export function joinLines(lines: Line[]): SourceStatement[] {
  const statements: SourceStatement[] = [];
  for (let i = 0; i < lines.length; i++) {
    const place = lines[i];
    let text = '';
    while (lines[i].continues && i + 1 < lines.length) text += lines[i++].text.slice(0, -1);
    const code = withoutComment(text + lines[i].text).trim();
    if (code) statements.push({ place, code });
  }
  return statements;
}
