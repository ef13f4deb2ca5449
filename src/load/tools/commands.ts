import { relative } from 'node:path';
import { split } from 'shlex';
import { InputError } from '../../errors.ts';
import { numbersOf } from '../build/defines.ts';
import { type BuildOptions, type Confinement, HEADER_FILE, isForWindows, safePath } from '../build/options.ts';
import { isC, type SourceKind } from './describe.ts';
import { type Installed, isForApple, isForX86, type Tool } from './find.ts';

/** How a source is built, wherever it lies. */
export type Recipe = SourceKind & Pick<BuildOptions, 'abi' | 'defines' | 'includes' | 'cflags' | 'buildFlags'>;

export interface Job extends Recipe {
  /** The file that the tool reads, and the folder of the user's source, which differ when it reads a copy. */
  input: string;
  folder: string;
  /** Where the object goes, and any make rule that lists what was read. */
  output: string;
  dependencies?: string;
  /** The output is the text that the C preprocessor gives, and no object. */
  onlyPreprocesses?: boolean;
  confinement?: Confinement;
}

export interface Command {
  args: string[];
  env?: Record<string, string>;
}

/** Keeps GCC from replacing a copying loop with a call to memcpy. In Clang, -fno-builtin is enough. */
export const GCC_ONLY = '-fno-tree-loop-distribute-patterns';
/** Keeps glibc's headers from turning a call, such as one of tolower, into a use of glibc's own insides. */
const PLAIN_CALLS = ['-U_FORTIFY_SOURCE', '-D__NO_CTYPE'];
const BARE_INTEL = ['-msyntax=intel', '-mnaked-reg'];
/** In KiB. FASM's default is too little for large macros. */
const FASM_MEMORY = '262144';
/** The words that a compiler for Windows knows, and GCC for Linux spells as attributes. */
const WINDOWS_WORDS = ['cdecl', 'stdcall', 'fastcall'].map((word) => `-D__${word}=__attribute__((${word}))`);

function splitFlags(cflags = ''): string[] {
  try {
    return split(cflags);
  } catch {
    throw new InputError('--cflags has a quote that is never closed, or ends in a backslash');
  }
}

export function toolFor({ language, format }: SourceKind): Tool {
  if (language === 'nasm' || language === 'fasm') return language;
  if (language === 'masm') return 'llvm-ml';
  if (format) return 'clang';
  return language === 'gnu' ? 'as' : 'cc';
}

/** The system that Clang is to build for, unless its own will do. Assembly is made as ELF, whose lines can be read. */
function systemFor(job: Job, tool: Installed): string | undefined {
  if (job.format) return job.format === 'coff' ? 'w64-windows-gnu' : 'apple-macos';
  if (isC(job) && isForWindows(job.abi)) return 'pc-windows-gnu-elf';
  if (isForApple(tool)) return isC(job) ? 'apple-macos' : 'linux-gnu';
  return isForX86(tool) ? undefined : 'linux-gnu';
}

function targetFlag(job: Job, tool: Installed): string {
  const system = tool.isClang && systemFor(job, tool);
  return system ? `--target=${job.bits === 64 ? 'x86_64' : 'i386'}-${system}` : `-m${job.bits}`;
}

/** What makes a compiler for another system behave as one for Windows does. */
function windowsFlags(job: Job, { isClang }: Installed): string[] {
  if (!isForWindows(job.abi)) return [];
  const macros = job.bits === 64 ? ['-D_WIN32', '-D_WIN64'] : ['-D_WIN32'];
  if (!isC(job)) return [...macros, '-U__linux__', '-U__unix__'];
  if (isClang) return job.abi === 'stdcall' ? ['-mrtd'] : [];
  return [
    ...macros,
    ...WINDOWS_WORDS,
    job.abi === 'win64' ? '-mabi=ms' : '-mrtd',
    '-fshort-wchar',
    '-mstack-arg-probe',
  ];
}

function keepingFlags({ keepsAll, language, input }: Job, { isClang }: Installed): string[] {
  if (!keepsAll) return [];
  const keeping = isClang ? ['-femit-all-decls'] : ['-fkeep-inline-functions', '-fkeep-static-functions'];
  // In C99 a plain `inline` gives no function, and leaves that to another file.
  const plainInline = language === 'c' && HEADER_FILE.test(input) ? ['-fgnu89-inline'] : [];
  return [...keeping, ...plainInline, '-Dalways_inline=used'];
}

export function commandFor(job: Job, tool: Installed): Command {
  const { language, bits, defines = {}, includes = [], buildFlags = [], output, dependencies } = job;
  const [input, folder, ...given] = [job.input, job.folder, ...includes].map(safePath);
  const folders = [folder, ...given];
  const pairs = (values: object) => Object.entries(values).map(([name, value]) => `${name}=${value}`);
  const each = (flag: string, values: string[]) => values.flatMap((value) => [flag, value]);
  const macros = pairs(defines).map((pair) => `-D${pair}`);
  const symbols = pairs(numbersOf(defines));
  const intel = tool.isClang ? ['-masm=intel'] : BARE_INTEL.map((flag) => `-Wa,${flag}`);
  const syntax = job.isBareIntel ? intel : [];
  const files = (...ruleFlags: string[]) => [
    ...(dependencies ? [...ruleFlags, dependencies] : []),
    '-o',
    output,
    input,
  ];
  const start = [job.onlyPreprocesses ? '-E' : '-c', '-g', targetFlag(job, tool)];
  // The project's flags come after ours, and the user's last, so that they win.
  const cc = (flags: string[]): Command => ({
    args: [
      ...start,
      ...flags,
      ...buildFlags,
      ...windowsFlags(job, tool),
      ...macros,
      ...splitFlags(job.cflags),
      ...files('-MMD', '-MF'),
    ],
  });
  switch (language) {
    case 'c':
    case 'c++': {
      const plain = ['-O2', '-fno-builtin', ...(tool.isClang ? [] : [GCC_ONLY]), ...PLAIN_CALLS];
      return cc(['-x', language, ...plain, ...keepingFlags(job, tool), '-iquote', folder, ...each('-I', given)]);
    }
    case 'preprocessed':
      return cc(['-x', 'assembler-with-cpp', ...each('-I', folders), ...syntax]);
    case 'gnu': {
      if (tool.isClang) {
        const flags = [...each('-I', folders), ...syntax, ...symbols.map((pair) => `-Wa,-defsym,${pair}`)];
        return { args: [...start, '-x', 'assembler', ...flags, '-o', output, input] };
      }
      const flags = [...each('-I', folders), ...(job.isBareIntel ? BARE_INTEL : []), ...each('--defsym', symbols)];
      return { args: [`--${bits}`, '-g', ...flags, ...files('--MD')] };
    }
    case 'nasm': {
      const format = job.format
        ? [`${job.format === 'coff' ? 'win' : 'macho'}${bits}`]
        : [`elf${bits}`, '-g', '-F', 'dwarf'];
      // A source picks its registers by the format, so it is told of Windows' even where another is written.
      const told = isForWindows(job.abi) ? ['--before', `%define __?OUTPUT_FORMAT?__ win${bits}`] : [];
      const search = folders.map((path) => `-I${path}/`);
      return { args: ['-f', ...format, ...told, ...search, ...macros, ...files('-MD')] };
    }
    case 'fasm': {
      const env = { INCLUDE: [...folders, (!job.confinement && process.env.INCLUDE) || '.'].join(';') };
      return { args: ['-m', FASM_MEMORY, ...each('-d', pairs(defines)), input, output], env };
    }
    case 'masm': {
      // To llvm-ml, a path that starts with a slash may be an option.
      const args = [`-m${bits}`, '/c', ...each('/I', folders), ...each('/D', pairs(defines)), '/Fo', output];
      return { args: [...args, `./${relative('.', input)}`] };
    }
  }
}
