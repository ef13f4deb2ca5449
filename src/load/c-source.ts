/** A rough reading of C and C++ text, for what an object does not tell. */

const COMMENT_OR_LITERAL = /\/\/.*|\/\*[\s\S]*?(?:\*\/|$)|"(?:\\[\s\S]|[^"\\\n])*"|'(?:\\.[^'\n]{0,8}|[^'\\\n])'/g;
/** A name, perhaps in brackets, with its parameters and what follows up to a body or a semicolon. */
const FUNCTION_HEAD =
  /\b([A-Za-z_]\w*)\)?\s{0,80}\((?=((?:[^;{}()]|\([^;{}()]{0,200}\)){0,600})\)\s{0,80}(\w[^;{}=?|]{0,200})?([;{]))/g;
const KEYWORD = /^(if|for|while|switch|catch|return|sizeof|__attribute__)$/;
const AFTER_TYPE = /[\w*&>)]\s*\(?$/;
const AFTER_STATEMENT = /\b(?:return|else|case|do|if|while)\s*\(?$/;
const OLD_STYLE_PARAMETERS = /^\s*\w+(\s*,\s*\w+)*\s*$/;
const ASM_START = /\b(?:asm|__asm|__asm__)\b[\w\s]{0,40}\(/g;
const LONGEST_STATEMENT = 50_000;
const STRING_INSTRUCTION = /\b(?:movs|stos|lods|scas|cmps)[bwlqd]?\b/;
/** AT&T's `(%0)` or `8(%[p], %1)`, or Intel's `[%0]` or `[rdi]`. */
const MEMORY_OPERAND = /\(\s*,?\s*%|(?<!%\w?)\[\s*(?:%|[er][a-z\d]{1,2}\b)/;
const TOUCHES_NOTHING = /\b(?:lea|prefetch|nop)\w*[^;\n]*/g;

const blank = (text: string): string => text.replace(/[^\n]/g, ' ');

/** With comments and the insides of literals turned to spaces, so that every offset stays. */
export const withoutComments = (source: string): string =>
  source.replace(COMMENT_OR_LITERAL, (found) => (found[0] === '"' ? `"${blank(found.slice(1, -1))}"` : blank(found)));

/** `isHidden` is for a static or inline function, of which a compiler need make no code. */
export function functionsDefinedIn(source: string): { name: string; index: number; isHidden: boolean }[] {
  const code = withoutComments(source);
  return [...code.matchAll(FUNCTION_HEAD)].flatMap(({ 1: name, 2: parameters, 3: rest = '', 4: end, index }) => {
    const hasBody = end === '{' || (OLD_STYLE_PARAMETERS.test(parameters) && /^\w+[\s*]+\w/.test(rest));
    if (!hasBody || KEYWORD.test(name)) return [];
    const lead = code
      .slice(Math.max(0, index - 200), index)
      .split(/[;{}]/)
      .at(-1) as string;
    // Old C leaves out the type of a function that gives an int.
    const isHead = (AFTER_TYPE.test(lead) || lead.endsWith('\n')) && !AFTER_STATEMENT.test(lead);
    return isHead ? { name, index, isHidden: /static|inline/i.test(lead) } : [];
  });
}

/** The offsets of the colons of an `asm` statement, and of its closing bracket. */
function dividersOf(code: string, start: number): number[] {
  const dividers: number[] = [];
  for (let at = start, depth = 1; at < Math.min(code.length, start + LONGEST_STATEMENT); at++) {
    depth += Number(code[at] === '(') - Number(code[at] === ')');
    if (depth === 0) return [...dividers, at];
    if (depth === 1 && code[at] === ':') dividers.push(at);
  }
  return [];
}

/** The lines of each `asm` statement that reads or writes memory, and has neither a memory operand nor that clobber. */
export function asmHidingMemory(source: string): { first: number; last: number }[] {
  if (!source.includes('asm')) return [];
  const code = withoutComments(source);
  const literalsIn = (from: number, to: number): string[] =>
    Array.from(code.slice(from, to).matchAll(/"[^"]*"/g), ({ 0: { length }, index }) =>
      source.slice(from + index + 1, from + index + length - 1),
    );
  const lineOf = (offset: number) => code.slice(0, offset).split('\n').length;
  return [...code.matchAll(ASM_START)].flatMap(({ 0: head, index }) => {
    const dividers = dividersOf(code, index + head.length);
    // With no colon, the compiler assumes that it may touch any memory.
    if (dividers.length < 2) return [];
    const [colon, , clobbers] = dividers;
    const end = dividers[dividers.length - 1];
    const template = literalsIn(index, colon)
      .join('')
      .replace(/\\[nt]/g, '\n')
      .replace(TOUCHES_NOTHING, '');
    const touches = STRING_INSTRUCTION.test(template) || MEMORY_OPERAND.test(template);
    const mayBeInMacro = dividers.length > 3 && /\w/.test(code.slice(clobbers, end));
    const declares =
      mayBeInMacro || literalsIn(colon, end).some((each) => each === 'memory' || /^[=+&]*[moV]$/.test(each));
    return touches && !declares ? { first: lineOf(index), last: lineOf(end) } : [];
  });
}
