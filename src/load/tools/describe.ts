import { guessSyntax, type RoughStatement, roughStatements } from '../../assembler/detect.ts';
import {
  C_FILE,
  isInclude,
  nameDefinedBy,
  type OtherLanguage,
  otherLanguageOf,
  preprocessorLines,
} from '../../assembler/foreign.ts';
import { errorAt } from '../../assembler/statement.ts';
import { readLines } from '../../assembler/text.ts';
import type { Bits } from '../../x86/registers.ts';
import { identifiersIn, macroName } from '../open/defines.ts';
import type { BuildOptions } from '../open/options.ts';

export interface Source {
  file: string;
  content: string | Uint8Array;
}

/** What must be known about a source to choose an installed tool and its flags. */
export interface SourceKind {
  /** `preprocessed` is GNU assembly that goes through the C preprocessor, and `darwin` has directives for Mach-O. */
  language: OtherLanguage | 'preprocessed' | 'gnu' | 'darwin' | 'nasm';
  bits: Bits;
  /** Intel syntax with no `.intel_syntax` to say so. */
  isBareIntel?: boolean;
}

/** From the strongest sign of a mode to the weakest. 64-bit code uses eax too, but seldom as an address. */
const MODE_SIGNS: [RegExp, Bits][] = [
  [/^(\[ ?)?(bits |use|\.code)64\b/i, 64],
  [/^(\[ ?)?(bits |use|\.code)32\b|^\.(model |[3-6]86)/i, 32],
  [/\br([a-d]x|[sd]i|[sbi]p|([89]|1[0-5])[bwd]?)\b/i, 64],
  [/\besp\b|[[(] ?%?e([a-d]x|[sd]i|bp)\b|^(push|pop)l? %?e\w\w$/i, 32],
];
const SIXTEEN_BITS = /^(\[ ?)?(bits |use|\.code)16(gcc)?\b/i;

const DARWIN_DIRECTIVE = /^\.(section __TEXT ?,|subsections_via_symbols\b)/;
const PREPROCESSED_FILE = /\.(S|sx)$/;

/** Whether GNU assembly would lose something that its code relies on, if it skipped the C preprocessor. */
export function reliesOnPreprocessor(
  file: string,
  statements: RoughStatement[],
  { defines = {}, cflags }: BuildOptions,
): boolean {
  if (cflags && PREPROCESSED_FILE.test(file)) return true;
  const directives = preprocessorLines(statements.map(({ place }) => place));
  const textMacros = Object.keys(defines).filter((key) => typeof defines[key] === 'string');
  const macros = [...directives.flatMap((line) => nameDefinedBy(line) ?? []), ...textMacros.map(macroName)];
  if (macros.length + directives.length === 0) return false;
  const inCode = new Set(statements.flatMap(({ code }) => identifiersIn(code)));
  const inDirectives = new Set(directives.flatMap(({ text }) => identifiersIn(text)));
  return (
    macros.some((name) => inCode.has(name)) || Object.keys(defines).some((key) => inDirectives.has(macroName(key)))
  );
}

/** In a `.s` file, lines that start with # are comments to the real tools. Some projects preprocess it all the same. */
function gnuLanguages(file: string, statements: RoughStatement[], given: BuildOptions): SourceKind['language'][] {
  const directives = preprocessorLines(statements.map(({ place }) => place));
  if (PREPROCESSED_FILE.test(file) || reliesOnPreprocessor(file, statements, given)) return ['preprocessed'];
  if (directives.length === 0)
    return statements.some(({ code }) => DARWIN_DIRECTIVE.test(code)) ? ['darwin', 'gnu'] : ['gnu'];
  if (!file.endsWith('.s')) return ['preprocessed'];
  const isLikelyMeant = given.assembler === 'system' || directives.some(isInclude);
  return isLikelyMeant ? ['preprocessed', 'gnu'] : ['gnu', 'preprocessed'];
}

/** The ways in which a source may be meant to be built, the most likely first. */
export function describeSource({ file, content }: Source, given: BuildOptions & { bits?: Bits }): SourceKind[] {
  // A source that does not tell its mode may still build in only one of them.
  const modes = (told?: Bits): Bits[] => (told ? [told] : [64, 32]);
  const asC = modes(given.bits).map((bits): SourceKind => ({ language: 'c', bits }));
  if (C_FILE.test(file)) return asC;
  const statements = roughStatements(readLines(content, file));
  const other = otherLanguageOf(statements, file)?.language;
  if (other === 'c') return asC;

  const find = (pattern: RegExp) => statements.find(({ code }) => pattern.test(code));
  const narrow = find(SIXTEEN_BITS);
  if (narrow && !MODE_SIGNS.slice(0, 2).some(([sign]) => find(sign))) {
    throw errorAt(narrow.place, '16-bit code is not supported: code must be 32-bit or 64-bit');
  }
  const bits = modes(given.bits ?? MODE_SIGNS.find(([sign]) => find(sign))?.[1]);
  const syntax = given.syntax ?? guessSyntax(statements, file);
  const isBareIntel = syntax === 'intel' && !find(/^\.intel_syntax\b/i);
  const only = other ?? (syntax === 'nasm' ? syntax : undefined);
  const languages = only ? [only] : gnuLanguages(file, statements, given);
  return languages.flatMap((language) => bits.map((each) => ({ language, bits: each, isBareIntel })));
}
