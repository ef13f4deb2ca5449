import { relative } from 'node:path';
import { split } from 'shlex';
import { InputError } from '../../errors.ts';
import { numbersOf } from '../open/defines.ts';
import { type BuildOptions, safePath } from '../open/options.ts';
import type { SourceKind } from './describe.ts';
import type { Tool } from './find.ts';

export interface Job extends SourceKind, Pick<BuildOptions, 'abi' | 'defines' | 'includes' | 'cflags'> {
  /** The file that the tool reads, and the folder of the user's source, which differ when it reads a copy. */
  input: string;
  folder: string;
  /** Where the object goes, and any make rule that lists what was read. */
  output: string;
  dependencies?: string;
}

export interface Command {
  tool: Tool;
  args: string[];
  env?: Record<string, string>;
}

/** Keeps GCC from replacing a copying loop with a call to memcpy. Clang rejects it, and -fno-builtin is enough there. */
export const GCC_ONLY = '-fno-tree-loop-distribute-patterns';
/** Keeps glibc's headers from turning a call, such as one of tolower, into a use of glibc's own insides. */
const PLAIN_CALLS = ['-U_FORTIFY_SOURCE', '-D__NO_CTYPE'];
const WINDOWS = ['-mabi=ms', '-fshort-wchar'];
const BARE_INTEL = ['-msyntax=intel', '-mnaked-reg'];
/** In KiB. FASM's default is too little for large macros. */
const FASM_MEMORY = '262144';

function splitFlags(cflags = ''): string[] {
  try {
    return split(cflags);
  } catch {
    throw new InputError('--cflags has a quote that is never closed, or ends in a backslash');
  }
}

export function commandFor(job: Job): Command {
  const { language, bits, abi, defines = {}, includes = [], output, dependencies } = job;
  const [input, folder, ...given] = [job.input, job.folder, ...includes].map(safePath);
  const folders = [folder, ...given];
  const pairs = (values: object) => Object.entries(values).map(([name, value]) => `${name}=${value}`);
  const each = (flag: string, values: string[]) => values.flatMap((value) => [flag, value]);
  const macros = pairs(defines).map((pair) => `-D${pair}`);
  const syntax = job.isBareIntel ? BARE_INTEL : [];
  const files = (...ruleFlags: string[]) => [
    ...(dependencies ? [...ruleFlags, dependencies] : []),
    '-o',
    output,
    input,
  ];
  // The user's flags come after ours, so that they win.
  const cc = (flags: string[]): Command => ({
    tool: 'cc',
    args: ['-c', '-g', `-m${bits}`, ...flags, ...macros, ...splitFlags(job.cflags), ...files('-MMD', '-MF')],
  });
  switch (language) {
    case 'c': {
      const plain = ['-O2', '-fno-builtin', GCC_ONLY, ...PLAIN_CALLS, ...(abi === 'win64' ? WINDOWS : [])];
      const kind = /\.(cc|cpp|cxx)$/.test(input) ? 'c++' : 'c';
      return cc(['-x', kind, ...plain, '-iquote', folder, ...each('-I', given)]);
    }
    case 'preprocessed':
      return cc(['-x', 'assembler-with-cpp', ...each('-I', folders), ...syntax.map((flag) => `-Wa,${flag}`)]);
    case 'gnu': {
      const symbols = each('--defsym', pairs(numbersOf(defines)));
      return { tool: 'as', args: [`--${bits}`, '-g', ...each('-I', folders), ...syntax, ...symbols, ...files('--MD')] };
    }
    case 'darwin': {
      const target = `--target=${bits === 64 ? 'x86_64' : 'i386'}-apple-macos`;
      const symbols = pairs(numbersOf(defines)).map((pair) => `-Wa,-defsym,${pair}`);
      const flags = [...each('-I', folders), ...(job.isBareIntel ? ['-masm=intel'] : []), ...symbols];
      return { tool: 'clang', args: ['-c', '-x', 'assembler', target, ...flags, '-o', output, input] };
    }
    case 'nasm': {
      const search = folders.map((path) => `-I${path}/`);
      return { tool: 'nasm', args: ['-f', `elf${bits}`, '-g', '-F', 'dwarf', ...search, ...macros, ...files('-MD')] };
    }
    case 'fasm': {
      const env = { INCLUDE: [...folders, process.env.INCLUDE ?? '.'].join(';') };
      return { tool: 'fasm', args: ['-m', FASM_MEMORY, ...each('-d', pairs(defines)), input, output], env };
    }
    case 'masm': {
      // To llvm-ml, a path that starts with a slash may be an option.
      const args = [`-m${bits}`, '/c', ...each('/I', folders), ...each('/D', pairs(defines)), '/Fo', output];
      return { tool: 'llvm-ml', args: [...args, `./${relative('.', input)}`] };
    }
  }
}
