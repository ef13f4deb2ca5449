import type { SourceStatement } from '../statement.ts';

/** Compiler Explorer shows a listing with its names demangled and most directives left out. No assembler takes that. */

const DEMANGLED =
  /(?<![\w.$:])"?([A-Za-z_][\w:]{0,200})\([^()"]{0,200}\)(?: const)?((?: \[clone [.\w]+\]| \([.\w]+\))*)"?/g;
const CONSTANT_LABEL = /^\.LC(PI\d+_)?\d+:/;
const PLACES_DATA = /^\.(section|text|data|p2align|b?align)\b/;

/** `"ns::my_strlen(char const*)"` becomes `ns.my_strlen`, wherever the file has a label like that. */
function withPlainNames(statements: SourceStatement[]): SourceStatement[] {
  const labels = statements.filter(({ code }) => /[)\]t]"?:$/.test(code)).map(({ code }) => code.slice(0, -1));
  const demangled = new Set(labels.filter((label) => label.match(DEMANGLED)?.[0] === label));
  if (!demangled.size) return statements;
  const plain = (whole: string, name: string, clone: string): string =>
    demangled.has(whole) ? name.replaceAll('::', '.') + clone.replace(/\[clone|[^.\w]/g, '') : whole;
  return statements.map(({ place, code }) => ({ place, code: code.replace(DEMANGLED, plain) }));
}

/** The compiler had aligned its constants, and loads them with instructions that need that. */
function withAlignedConstants(statements: SourceStatement[]): SourceStatement[] {
  if (statements.some(({ code }) => PLACES_DATA.test(code))) return statements;
  return statements.flatMap((statement) =>
    CONSTANT_LABEL.test(statement.code) ? [{ ...statement, code: '.balign 32' }, statement] : statement,
  );
}

export const restoreListing = (statements: SourceStatement[]): SourceStatement[] =>
  withAlignedConstants(withPlainNames(statements));
