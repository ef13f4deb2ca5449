import { guessSyntax, type RoughStatement, roughStatements } from '../../assembler/detect.ts';
import {
  C_FILE,
  isInclude,
  nameDefinedBy,
  type OtherLanguage,
  otherLanguageOf,
  preprocessorLines,
} from '../../assembler/foreign.ts';
import { errorAt, FinalError } from '../../assembler/statement.ts';
import { readLines, textOf } from '../../assembler/text.ts';
import type { Bits } from '../../x86/registers.ts';
import { identifiersIn, macroName } from '../build/defines.ts';
import { type BuildOptions, HEADER_FILE, isForWindows } from '../build/options.ts';
import { hiddenRoutinesIn } from './hidden.ts';

export interface Source {
  file: string;
  content: string | Uint8Array;
}

/** What must be known about a source to choose an installed tool and its flags. */
export interface SourceKind {
  /** `preprocessed` is GNU assembly that goes through the C preprocessor. */
  language: OtherLanguage | 'c++' | 'preprocessed' | 'gnu' | 'nasm';
  bits: Bits;
  /** The kind of object that its directives are for, if that is not ELF. */
  format?: 'coff' | 'macho';
  /** What the tool reads in place of the source. */
  text?: string;
  /** C whose static and inline functions are wanted, even if nothing calls them. */
  keepsAll?: boolean;
  /** Intel syntax with no `.intel_syntax` to say so. */
  isBareIntel?: boolean;
}

export const isC = (kind: SourceKind | undefined): boolean => kind?.language === 'c' || kind?.language === 'c++';

/** From the strongest sign of a mode to the weakest. 64-bit code uses eax too, but seldom as an address. */
const MODE_SIGNS: [RegExp, Bits][] = [
  [/^(\[ ?)?(bits |use|\.code)64\b/i, 64],
  [/^(\[ ?)?(bits |use|\.code)32\b|^\.(model |[3-6]86)/i, 32],
  [/\br([a-d]x|[sd]i|[sbi]p|([89]|1[0-5])[bwd]?)\b/i, 64],
  [/\besp\b|[[(] ?%?e([a-d]x|[sd]i|bp)\b|^(push|pop)l? %?e\w\w$/i, 32],
];
const SIXTEEN_BITS = /^(\[ ?)?(bits |use|\.code)16(gcc)?\b/i;
/** DOS, the BIOS, and addresses that only 16-bit code forms. */
const SIXTEEN_BIT_HABIT =
  /^int \$?(0x(21|1[036])|0?(21|1[036])h)$|^\.model (tiny|small|medium|compact|large|huge)|^\.8086|\[([cdes]s:)?([sd]i|b[xp])\b|\(%([sd]i|b[xp])\b/i;
const WIDE_REGISTER = /\b[er]([a-d]x|[sd]i|[sb]p)\b/i;

const DARWIN_DIRECTIVE = /^\.(section __TEXT ?,|subsections_via_symbols\b|private_extern )/;
const COFF_DIRECTIVE = /^\.(def |seh_proc )/;
/** In an object for Windows, NASM makes code of a section with any other name. */
const UNUSUAL_SECTION = /^\[? ?(section|segment) (?!\.(text|r?o?data|bss)( |]|$))/i;
const CPP_FILE = /\.(cc|cpp|cxx|c\+\+|hh|hpp|hxx)$/;
const PREPROCESSED_FILE = /\.(S|sx)$/;

/** Whether GNU assembly would lose something that its code relies on, if it skipped the C preprocessor. */
export function reliesOnPreprocessor(
  file: string,
  statements: RoughStatement[],
  { defines = {}, cflags, buildFlags }: BuildOptions,
): boolean {
  if ((cflags || buildFlags?.length) && PREPROCESSED_FILE.test(file)) return true;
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
  if (directives.length === 0) return ['gnu'];
  if (!file.endsWith('.s')) return ['preprocessed'];
  const isLikelyMeant = given.assembler === 'system' || directives.some(isInclude);
  return isLikelyMeant ? ['preprocessed', 'gnu'] : ['gnu', 'preprocessed'];
}

const firstWith = (statements: RoughStatement[], pattern: RegExp): RoughStatement | undefined =>
  statements.find(({ code }) => pattern.test(code));

const modeOf = (statements: RoughStatement[]): Bits | undefined =>
  MODE_SIGNS.find(([sign]) => firstWith(statements, sign))?.[1];

/** Some of it builds as 32-bit code too, and would then be blamed for faults that it does not have. */
export function refuseSixteenBits(statements: RoughStatement[]): void {
  const find = (pattern: RegExp) => firstWith(statements, pattern);
  const sign = find(SIXTEEN_BITS) ?? (find(WIDE_REGISTER) ? undefined : find(SIXTEEN_BIT_HABIT));
  if (sign && !MODE_SIGNS.slice(0, 2).some(([declaration]) => find(declaration)))
    throw errorAt(sign.place, '16-bit code is not supported: code must be 32-bit or 64-bit', FinalError);
}

function formatsOf(statements: RoughStatement[], isNasm: boolean, given: BuildOptions): SourceKind['format'][] {
  if (isNasm && !isForWindows(given.abi)) return [undefined];
  if (isNasm) return firstWith(statements, UNUSUAL_SECTION) ? ['coff', undefined] : [undefined, 'coff'];
  if (firstWith(statements, DARWIN_DIRECTIVE)) return ['macho', undefined];
  return firstWith(statements, COFF_DIRECTIVE) ? ['coff', undefined] : [undefined];
}

/** Gives a source's text after the C preprocessor, or nothing if that fails. */
export type Preprocessor = (kind: SourceKind) => Promise<string | undefined>;

/** The ways in which a source may be meant to be built, the most likely first. */
export async function describeSource(
  { file, content }: Source,
  given: BuildOptions & { bits?: Bits },
  preprocess: Preprocessor,
): Promise<SourceKind[]> {
  // A source that does not tell its mode may still build in only one of them.
  const inModes = (kinds: Omit<SourceKind, 'bits'>[], told = given.bits): SourceKind[] =>
    kinds.flatMap((kind) => (told ? [told] : ([64, 32] as const)).map((bits) => ({ ...kind, bits })));
  if (C_FILE.test(file)) {
    const languages = CPP_FILE.test(file)
      ? (['c++'] as const)
      : file.endsWith('.h')
        ? (['c', 'c++'] as const)
        : (['c'] as const);
    // Some inline functions of other headers build only with constant arguments.
    const keeping = HEADER_FILE.test(file) || hiddenRoutinesIn(textOf(content)).length > 0 ? [true, false] : [false];
    return keeping.flatMap((keepsAll) => inModes(languages.map((language) => ({ language, keepsAll }))));
  }
  const written = roughStatements(readLines(content, file));
  const other = otherLanguageOf(written, file)?.language;
  if (other === 'c') return inModes([{ language: 'c' }]);
  refuseSixteenBits(written);
  const writtenMode = given.bits ?? modeOf(written);
  if (other) return inModes([{ language: other }], writtenMode);

  // Macros and includes may hold all the code, so its syntax and mode are told from what they expand to.
  const languages = gnuLanguages(file, written, given);
  const hasDirectives = preprocessorLines(written.map(({ place }) => place)).length > 0;
  const text =
    hasDirectives && languages[0] === 'preprocessed'
      ? await preprocess({ language: 'preprocessed', bits: writtenMode ?? 64 })
      : undefined;
  const expanded = text === undefined ? written : roughStatements(readLines(text, file));
  const syntax = given.syntax ?? guessSyntax(expanded, file);
  const isNasm = syntax === 'nasm';
  const statements =
    isNasm || text === undefined ? expanded : roughStatements(readLines(text.replaceAll(';', '\n'), file));
  const isBareIntel = syntax === 'intel' && !firstWith(statements, /^\.intel_syntax\b/i);
  const kinds = formatsOf(statements, isNasm, given).flatMap((format): Omit<SourceKind, 'bits'>[] =>
    isNasm ? [{ language: 'nasm', format, text }] : languages.map((language) => ({ language, format, isBareIntel })),
  );
  return inModes(kinds, given.bits ?? modeOf(statements) ?? writtenMode);
}
