import type { Syntax } from './assemble.ts';
import { nameDefinedBy } from './foreign.ts';
import type { Line, SourceStatement } from './statement.ts';
import { readLines } from './text.ts';

/** Strings, and every dialect's way to open a comment. A `#` inside a name is NASM's. */
const COMMENT_MARKS = /"[^"]{0,200}"|'[^']{0,8}'|\/\*|\/\/|#|;/g;

export interface RoughStatement extends SourceStatement {
  /** The mark that ended the code. */
  comment: string;
}

/** Each line's code, read without knowing the dialect: no labels, no strings, no comments of any kind. */
export function roughStatements(lines: Line[]): RoughStatement[] {
  let inComment = false;
  return lines.map((place) => {
    let text = place.text.slice(0, 1000);
    let [code, comment] = ['', ''];
    while (text) {
      if (inComment) {
        const end = text.indexOf('*/');
        inComment = end < 0 && !place.text.includes('*/', 999);
        text = end < 0 ? '' : text.slice(end + 2);
      }
      COMMENT_MARKS.lastIndex = 0;
      const match = COMMENT_MARKS.exec(text);
      code += text.slice(0, match?.index);
      if (!match) break;
      text = text.slice(match.index + match[0].length);
      if (/^["']/.test(match[0])) code += '""';
      else comment = match[0];
      if (match[0] === '/*') inComment = true;
      else if (!/^["']/.test(match[0])) break;
    }
    return { place, code: code.trim().replace(/\s+/g, ' '), comment };
  });
}

const LABEL = /^[^\s:]+ ?: ?/;
const ATT_REGISTER = /(?<![%\w])%([re]?[abcd]x|[abcd][lh]|[re]?(si|di|sp|bp|ip)l?|r\d+[bwd]?|[xyz]?mm\d+)\b/i;
const ATT_ONLY = /^\w+ \$[-\d(]|^(push|pop)[lq] |^(ret|leave|(movs|cmps|stos|lods|scas))l$|^(ret|leave)q$/i;
const INTEL_OPERAND = /\[|^\w+ ([re]?[abcd]x|[abcd][lh]|[re](si|di|sp|bp)|r\d+[bwd]?|[xyz]mm\d+)\b/i;
const GNU_DIRECTIVE =
  /^\.(text|data|bss|section|globa?l|type|size|p2align|b?align|equ|set|macro|rept|irp|if|include|byte|long|quad|asci[iz]|string|code(32|64)|file|cfi_\w+)( |$)/i;
const NASM_DIRECTIVE =
  /^(\[ ?)?(section|segment|global|extern|bits|default|use32|use64|cpu|struc|align|times) ?(?!:)( |$)|^%[a-z]|^(\S+ )?(equ|d[bwdq]|res[bwdq]) /i;
const NASM_OPERAND = /\b(byte|[dqoy]?word) ?\[|\[ ?rel /i;
/** Weaker signs: `0FFh`, backquotes, and a label with no colon. */
const NASM_HABIT = /\b\d[\da-f]*h\b|`|^(?!rep|lock|j|call|loop )\w+ (mov|cmp|inc|dec|add|sub|xor|test|ret)\b/i;
const GNU_OPERAND = /\b(ptr|offset) |\brip\b|^j\w+ \d+[bf]$/i;

export function guessSyntax(statements: RoughStatement[], file: string): Syntax {
  const macros = new Set(statements.flatMap(({ place }) => nameDefinedBy(place) ?? []));
  // A macro of the C preprocessor may have the name of one of NASM's directives, as ALIGN(4) has.
  const isMacroCall = (code: string) => macros.has(/^\w*/.exec(code)?.[0] ?? '') || /^[A-Z_]+ ?\(/.test(code);
  const codes = statements.map(({ code }) => code.replace(LABEL, '')).filter((code) => code && !isMacroCall(code));
  const count = (pattern: RegExp): number => codes.filter((code) => pattern.test(code)).length;
  const header = codes.findIndex((code) => /^\.(intel|att)_syntax\b/i.test(code));
  const att = codes.findIndex((code) => ATT_REGISTER.test(code) || ATT_ONLY.test(code));
  if (header >= 0) return /intel/i.test(codes[header]) && (att < 0 || att > header) ? 'intel' : 'att';
  const [gnu, nasm] = [count(GNU_DIRECTIVE), count(NASM_DIRECTIVE)];
  if (nasm > gnu + count(ATT_REGISTER)) return 'nasm';
  if (att >= 0) return 'att';
  if (gnu > 0) return count(INTEL_OPERAND) ? 'intel' : 'att';
  // A bare snippet. A semicolon is taken for a comment: running one as code would be far worse than the reverse.
  const comments = new Set(statements.map(({ comment }) => comment));
  if (count(NASM_OPERAND) || (comments.has(';') && !count(/^j\w+ \d+[bf]$/))) return 'nasm';
  if (count(GNU_OPERAND) || comments.has('#') || comments.has('//') || comments.has('/*')) return 'intel';
  const locals = statements.flatMap(({ code }) => /^\.\w+(?= ?:)/.exec(code) ?? []);
  const hasScopedLabels = locals.some((name) => !name.startsWith('.L')) || new Set(locals).size < locals.length;
  return /\.n?asm$/i.test(file) || hasScopedLabels || count(NASM_HABIT) ? 'nasm' : 'intel';
}

/** Tells the syntax from the content. The file's name only breaks a tie. */
export function detectSyntax(content: string | Uint8Array, file = ''): Syntax {
  return guessSyntax(roughStatements(readLines(content, file)), file);
}
