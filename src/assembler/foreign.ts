/** Recognises the languages that only an installed tool can build. */
import { errorAt, type Line, NeedsTool, type SourceStatement } from './statement.ts';

/** C or C++, a header too. */
export const C_FILE = /\.(c|cc|cpp|cxx|c\+\+|h|hh|hpp|hxx)$/;

/** A GNU comment can look like a directive (`# if zero, stop`), so only the unmistakable forms count. */
const INCLUDE = /^\s*#\s*include\s*(<[\w./-]+>|"[^"]+")/;
const DEFINE = /^\s*#(?:define\s+|\s+define\s+(?=[A-Z_][A-Z\d_]+\b|\w+\())(\w+)/;
const CONDITIONAL = /^\s*#\s*(if|ifn?def|elif)\b/;
const END_OF_CONDITIONAL = /^\s*#(endif\b|\s+endif\s*($|\/[*/]))/;

export const isInclude = ({ text }: Line): boolean => INCLUDE.test(text);

export const nameDefinedBy = ({ text }: Line): string | undefined => DEFINE.exec(text)?.[1];

/** The lines that are meant for the C preprocessor: includes, definitions and conditions. */
export function preprocessorLines(lines: Line[]): Line[] {
  const mentions = (pattern: RegExp) => lines.some(({ text }) => pattern.test(text));
  const hasConditions = mentions(/^\s*#(endif\b|ifn?def\s)/) && mentions(END_OF_CONDITIONAL);
  return lines.filter(
    (line) => isInclude(line) || nameDefinedBy(line) || (hasConditions && CONDITIONAL.test(line.text)),
  );
}

/** To GNU as these lines are comments, so ignoring them might assemble something else than the author meant. */
export function refusePreprocessor(lines: Line[]): void {
  const [line] = preprocessorLines(lines);
  if (line) throw errorAt(line, 'this needs the C preprocessor; use --assembler system', NeedsTool);
}

export type OtherLanguage = 'c' | 'fasm' | 'masm';

const SIGNS: [OtherLanguage, RegExp][] = [
  [
    'c',
    /^(?:(?:static|inline|extern|const|unsigned|signed)\s+){0,4}(?:void|char|int|long|size_t|wchar_t|u?int\d+_t)\b[\s*]+(?:const[\s*]+)?\w+\s*\(/,
  ],
  ['fasm', /^format (elf|ms|pe|coff)/i],
  [
    'masm',
    /^(?!(?:j\w+|call|\.?globa?l|extern)\s)(?:\.(?:model\s|code$|[3-6]86p?$)|[\w@?$]+\s+(?:proc|endp)(?:\s|$)|option\s+casemap|includelib\s)/i,
  ],
];

/** A comment or a directive that C has no use for. */
const ASSEMBLY_LINE = /^\s*(;\s*\w|%[a-z]|\.(text|globa?l|section)\b)/;

/** The language of a source that is not for GNU as or NASM, and the line that shows it. */
export function otherLanguageOf(
  statements: SourceStatement[],
  file: string,
): { language: OtherLanguage; place?: Line } | undefined {
  const isAssembly = file.endsWith('.S') || statements.some(({ place }) => ASSEMBLY_LINE.test(place.text));
  for (const [language, sign] of SIGNS) {
    // Assembly may hold C too, behind a condition.
    if (language === 'c' && isAssembly) continue;
    const place = statements.find(({ code }) => sign.test(code))?.place;
    if (place) return { language, place };
  }
  if (C_FILE.test(file)) return { language: 'c' };
  const extension = /\.([fm]asm)$/i.exec(file)?.[1].toLowerCase();
  return extension ? { language: extension as OtherLanguage } : undefined;
}

export function refuseOtherLanguages(statements: SourceStatement[], file: string): void {
  const { language, place = { file } } = otherLanguageOf(statements, file) ?? {};
  if (!language) return;
  const reason = `this is ${language.toUpperCase()}, which the built-in assembler cannot read; use --assembler system`;
  throw errorAt(place, reason, NeedsTool);
}
