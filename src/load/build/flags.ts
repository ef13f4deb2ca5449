/** The compiler flags that a file which may be a stranger's can give. */

import type { Bits } from '../../x86/registers.ts';
import { parseDefine } from './defines.ts';
import { type BuildOptions, C_FILE } from './options.ts';

/** Other flags can load a plug-in or start a program. */
const HARMLESS_FLAG =
  /^-([DUI][^\s'"\\]+|O\w*|std=[\w+]+|m(arch|tune)=[\w-]+|m(?!llvm)[\w.-]+|f(?!plugin)[\w-]+|W[\w=-]*|w|nostdinc)$/;
/** Warnings change no code. The rest would give no machine code, or code that calls a tool's runtime or writes files. */
const UNWANTED_FLAG =
  /^-(W|w$|fentry$|mfentry|mrecord-mcount|mnop-mcount|f(lto|whole-program|syntax-only|profile|test-coverage|coverage|sanitize|instrument|xray|dump|stack-usage|callgraph|save|time|module|pch|split-stack|(color-)?diagnostics))/;
/** Without these, the builds for a static and a shared library give the same code, which is then checked once. */
const POSITION_FLAG = /^-fpi[ce]$/i;
const WITH_MACRO = /^(-[DU])(.*)$/s;
const WITH_PATH = /^(-I|-isystem|-iquote|-idirafter|-include|-imacros)(.*)$/s;
/** The next word belongs to these, however much it looks like a flag. */
const WITH_OTHER_WORD = /^-(X\w+|mllvm|o|M[FTQ]|x|f|include-pch|imultilib|isysroot)$/;

export const isHarmless = (flag: string): boolean => HARMLESS_FLAG.test(flag);

/** The flags of a compiler's command that shape its code. `locate` gives the path that one in the command means. */
export function flagsAmong(words: readonly string[], locate: (path: string) => string): string[] {
  const flags: string[] = [];
  for (let at = 0; at < words.length; at++) {
    const word = words[at];
    const [macro, path] = [WITH_MACRO.exec(word), WITH_PATH.exec(word)];
    if (WITH_OTHER_WORD.test(word)) at++;
    else if (macro) flags.push(macro[1] + (macro[2] || (words[++at] ?? '')));
    else if (path) flags.push(path[1], locate(path[2] || (words[++at] ?? '.')));
    else if (isHarmless(word) && !UNWANTED_FLAG.test(word) && !POSITION_FLAG.test(word)) flags.push(word);
  }
  return flags.filter((flag) => !/^-[DU]$/.test(flag));
}

/** An assembler that has no C preprocessor takes only the folders and the defines. The user's own options win. */
export function withBuildFlags<T extends BuildOptions & { bits?: Bits }>(options: T, flags: string[], file: string): T {
  const mode = flags.findLast((flag) => /^-m(32|64)$/.test(flag));
  const bits = options.bits ?? (mode ? (Number(mode.slice(2)) as Bits) : undefined);
  if (C_FILE.test(file) || /\.(S|sx)$/.test(file)) return { ...options, bits, buildFlags: flags };
  const defines = flags.filter((flag) => /^-D[A-Za-z_]\w*(=.*)?$/.test(flag)).map((flag) => parseDefine(flag.slice(2)));
  return {
    ...options,
    bits,
    includes: [...(options.includes ?? []), ...flags.filter((_, at) => /^-(I|isystem)$/.test(flags[at - 1]))],
    defines: Object.assign({}, ...defines, options.defines),
  };
}
