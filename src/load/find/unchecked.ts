/** Lists the routines that a project's text holds and its build did not give, each with the way forward. */
import { InputError } from '../../errors.ts';
import { C_FILE, HEADER_FILE } from '../build/options.ts';
import type { LoadOptions } from '../options.ts';
import { FunctionNames } from '../select/names.ts';
import { matchesSymbol, ruleFor } from '../select/rules.ts';
import type { Skipped } from '../select/selection.ts';
import { INCLUDED_ASSEMBLY, OTHER_LANGUAGE, routinesWrittenIn, type Written } from './definitions.ts';
import { sourceText } from './includes.ts';
import type { Opened } from './opener.ts';
import type { Project } from './project.ts';

const CONDITIONAL = /^[ \t]*[#%.]?[ \t]*(?:(if\w*)|(el(?:se|if)\w*)|endif)\b[^;/\n]*/i;
const BUILDERS = { rs: 'rustc --crate-type=lib -O --emit=obj', zig: 'zig build-obj -O ReleaseFast' };

/** The innermost condition that a line lies under, as it is written. */
function conditionAt(text: string, line: number): string | undefined {
  const open: string[] = [];
  for (const each of text.split('\n', line)) {
    const [directive, opens, continues] = CONDITIONAL.exec(each) ?? [];
    if (!directive || !/^\s*([#%.]|IF|ELSE|ENDIF)/.test(directive)) continue;
    const written = directive.trim().replace(/\s+/g, ' ').slice(0, 60);
    const earlier = opens ? undefined : open.pop();
    if (opens || continues) open.push(/else$/i.test(written) && earlier ? `the ${written} of ${earlier}` : written);
  }
  // An include guard holds the first time.
  return open.findLast((each) => !/ifndef _*\w+_(H|HPP|INC|INCLUDED)_*$/i.test(each));
}

function reasonFor(file: string, { line }: Written, builds: Opened[], leftOutFor: string | undefined): string {
  const [, language] = OTHER_LANGUAGE.exec(file) ?? [];
  if (language)
    return `fencepost does not build this language; export it as a C function, make an object with ${BUILDERS[language as keyof typeof BUILDERS]}, and check that`;
  if (builds.length === 0) {
    const way = INCLUDED_ASSEMBLY.test(file)
      ? 'no file that is checked includes its file'
      : leftOutFor && `its file is left out (${leftOutFor})`;
    return `${way ?? 'its file was not built'}; to check it, name that file as a target`;
  }
  if (builds.every(({ input }) => !input)) {
    const { error } = builds.find((each) => each.file === file) ?? builds[0];
    return HEADER_FILE.test(file) && error instanceof InputError
      ? `its header does not build alone (${error.message}); check a C file that includes it and exports it`
      : 'its file did not build';
  }
  const condition = conditionAt(sourceText(file), line);
  if (condition)
    return `it lies under ${condition}, and was not built; ${C_FILE.test(file) || condition.includes('#') ? '--define or --cflags' : '--define'} chooses what is`;
  return C_FILE.test(file)
    ? 'the compiler made no function of it; check a C file that exports it'
    : 'it is not in the object, as when a macro that holds it is never used';
}

/** `files` are all that may hold a routine, and `opened` those of them that were built or tried. */
export function uncheckedAmong(
  files: readonly string[],
  opened: Opened[],
  project: Project,
  options: LoadOptions,
): Skipped[] {
  const names = new FunctionNames(options.functions);
  const reported = [...project.routines.map((each) => ({ ...each, routine: each.name })), ...project.skipped];
  const isAsked = ({ symbol, function: name }: Written) =>
    options.symbols?.length
      ? options.symbols.some((pattern) => matchesSymbol(symbol, pattern))
      : name === (options.as ?? name);
  return files.flatMap((file) => {
    const text = sourceText(file);
    const written = routinesWrittenIn(file, text, names).filter(isAsked);
    if (written.length === 0) return [];
    const builds = opened.filter((each) => each.file === file || each.includes.files.includes(file));
    const known = reported.filter(({ routine }) => builds.some((each) => each.file === routine));
    const labels = builds
      .flatMap(({ input }) => input?.library.objects() ?? [])
      .flatMap(({ symbols }) => symbols.filter(({ section }) => section !== 'undefined'));
    const seen = new Set(known.map((each) => each.function));
    const leftOutFor = project.leftOut.find((each) => each.file === file)?.reason;
    return written.flatMap((each): Skipped | [] => {
      const { symbol, function: name } = each;
      const isC = C_FILE.test(file);
      const isBuilt = labels.some((label) => (isC ? label.name.includes(symbol) : label.name === symbol));
      // A macro may have renamed it, and in assembly a second name for one function is mostly a label in the first.
      const mayBeAnother = isC && !isBuilt && /[a-z]/.test(symbol) && conditionAt(text, each.line) !== undefined;
      if (seen.has(name) ? !mayBeAnother : !isC && isBuilt) return [];
      if (known.some((other) => other.symbol.includes(symbol))) return [];
      const { exclude } = ruleFor(options.rules, symbol);
      const reason = exclude ?? reasonFor(file, each, builds, leftOutFor);
      if (!isC && seen.has(name + reason)) return [];
      seen.add(name + reason);
      return { routine: file, symbol, reason, isExcluded: exclude !== undefined, looksLikeStringRoutine: true };
    });
  });
}
