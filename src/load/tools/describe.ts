import type { Syntax } from '../../assembler/assemble.ts';
import { guessSyntax, roughStatements } from '../../assembler/detect.ts';
import { refuseOtherLanguages } from '../../assembler/foreign.ts';
import { readLines } from '../../assembler/text.ts';
import type { Bits } from '../../x86/registers.ts';
import { C_FILE } from '../open-options.ts';

/** What must be known about a source to choose a system tool and its flags. */
export interface SourceKind {
  /** `preprocessed` is GNU assembly that needs the C preprocessor. */
  language: 'c' | 'preprocessed' | 'gnu' | 'nasm';
  bits: Bits;
  /** Intel syntax with no `.intel_syntax` to say so. */
  isBareIntel: boolean;
}

const CPP_DIRECTIVE = /^\s*#\s*(include\s*["<]|ifn?def\s+\w+$|define\s+[A-Z_][A-Z\d_]+\b)|^#(define\s+\w|if\s)/;

/** From the strongest sign of a mode to the weakest. 64-bit code uses eax too, but seldom as an address. */
const MODE_SIGNS: [RegExp, Bits][] = [
  [/^(\[ ?)?(bits |use|\.code)64\b/i, 64],
  [/^(\[ ?)?(bits |use|\.code)32\b/i, 32],
  [/\br([a-d]x|[sd]i|[sbi]p|([89]|1[0-5])[bwd]?)\b/i, 64],
  [/\besp\b|[[(] ?%?e([a-d]x|[sd]i|bp)\b|^(push|pop)l? %?e\w\w$/i, 32],
];

export function describeSource(file: string, bytes: Uint8Array, given: { syntax?: Syntax; bits?: Bits }): SourceKind {
  if (C_FILE.test(file)) return { language: 'c', bits: given.bits ?? 64, isBareIntel: false };
  const lines = readLines(bytes, file);
  const statements = roughStatements(lines);
  refuseOtherLanguages(statements, file);
  const mentions = (pattern: RegExp) => statements.some(({ code }) => pattern.test(code));
  const bits = given.bits ?? MODE_SIGNS.find(([sign]) => mentions(sign))?.[1] ?? 64;
  const syntax = given.syntax ?? guessSyntax(statements, file);
  if (syntax === 'nasm') return { language: 'nasm', bits, isBareIntel: false };
  const needsCpp = /\.(S|sx)$/.test(file) || lines.some(({ text }) => CPP_DIRECTIVE.test(text));
  return {
    language: needsCpp ? 'preprocessed' : 'gnu',
    bits,
    isBareIntel: syntax === 'intel' && !mentions(/^\.intel_syntax\b/i),
  };
}
