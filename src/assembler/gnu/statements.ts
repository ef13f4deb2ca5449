import { errorAt, FinalError, type Line, type SourceStatement } from '../statement.ts';

export const STRING = /"[^"\\]*(?:\\.[^"\\]*)*"|'(?:\\[0-7]{1,3}'|\\x[\da-fA-F]{1,2}'|\\?.'?)/u;

/** Strings and character constants are matched so that the marks inside them are passed over. */
const MARKS = new RegExp(`${STRING.source}|/\\*|//|[#;"]`, 'gu');

/** Drops the comments, and splits lines at semicolons. */
export function splitStatements(lines: Line[]): SourceStatement[] {
  const statements: SourceStatement[] = [];
  let openComment: Line | undefined;
  for (const place of lines) {
    const { text } = place;
    let code = '';
    let position = 0;
    const finish = (): void => {
      if (code.trim()) statements.push({ place, code: code.trim() });
      code = '';
    };
    if (!openComment && /^\s*\/(?!\*)/.test(text)) continue;
    while (position < text.length) {
      if (openComment) {
        const end = text.indexOf('*/', position);
        if (end < 0) break;
        [openComment, position] = [undefined, end + 2];
      }
      MARKS.lastIndex = position;
      const match = MARKS.exec(text);
      if (!match || match[0] === '"') {
        code += text.slice(position);
        break;
      }
      const [mark] = match;
      code += text.slice(position, match.index);
      position = match.index + mark.length;
      if (mark === '#' || mark === '//') break;
      if (mark === ';') finish();
      else if (mark === '/*') [openComment, code] = [place, `${code} `];
      else code += mark;
    }
    finish();
  }
  if (openComment) throw errorAt(openComment, 'this comment is never closed with */', FinalError);
  return statements;
}
