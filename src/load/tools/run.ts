import { spawnSync } from 'node:child_process';
import { dirname } from 'node:path';
import { InputError } from '../../errors.ts';
import type { AbiName } from '../../x86/conventions.ts';
import type { Defines } from '../open-defines.ts';
import type { SourceKind } from './describe.ts';

export interface Job extends SourceKind {
  /** Safe to pass as an argument. */
  file: string;
  defines: Defines;
  abi?: AbiName;
  /** Where the object goes, and the make rule that lists what was read. */
  output: string;
  dependencies: string;
}

const TIMEOUT_SECONDS = 30;

const INSTALL_HINTS: Record<string, string> = { cc: 'gcc or clang', as: 'binutils', nasm: 'nasm' };

/** Keeps GCC from replacing a copying loop with a call to memcpy. Clang rejects it, and -fno-builtin is enough there. */
const GCC_ONLY = '-fno-tree-loop-distribute-patterns';
const WINDOWS = ['-mabi=ms', '-fshort-wchar'];
const BARE_INTEL = ['-msyntax=intel', '-mnaked-reg'];

function commandFor({ file, language, bits, isBareIntel, defines, abi, output, dependencies }: Job): string[] {
  const pairs = Object.entries(defines).map(([name, value]) => `${name}=${value}`);
  const macros = pairs.map((pair) => `-D${pair}`);
  const syntax = isBareIntel ? BARE_INTEL : [];
  const folder = ['-I', `${dirname(file)}/`];
  const files = [dependencies, '-o', output, file];
  const cc = (flags: string[]) => ['cc', '-c', '-g', `-m${bits}`, ...flags, ...macros, '-MMD', '-MF', ...files];
  switch (language) {
    case 'c':
      return cc(['-O2', '-fno-builtin', GCC_ONLY, '-U_FORTIFY_SOURCE', ...(abi === 'win64' ? WINDOWS : [])]);
    case 'preprocessed':
      return cc(['-x', 'assembler-with-cpp', ...folder, ...syntax.map((flag) => `-Wa,${flag}`)]);
    case 'nasm':
      return ['nasm', '-f', `elf${bits}`, '-g', '-F', 'dwarf', ...folder, ...macros, '-MD', ...files];
    case 'gnu':
      return [
        'as',
        `--${bits}`,
        '-g',
        ...folder,
        ...syntax,
        ...pairs.map((pair) => `--defsym=${pair}`),
        '--MD',
        ...files,
      ];
  }
}

/** The first error in a tool's output, with its place if it has one. */
function firstError(tool: string, output: string, file: string): InputError {
  const located = /^(.+?):(\d+):(?:\d+:)? (?:fatal |panic: )?(?:error|fatal): (.*)$/im.exec(output);
  if (located) return new InputError(located[3], { file: located[1], line: Number(located[2]) });
  const lines = output.split('\n').filter((line) => line.trim() !== '');
  const reason = lines.find((line) => /error|fatal/i.test(line)) ?? lines[0] ?? 'it gave no reason';
  return new InputError(`${tool} failed: ${reason}`, { file });
}

/** Runs the installed tool that suits the job, with no shell. */
export function runSystemTool(job: Job, [tool, ...args] = commandFor(job)): void {
  const { file } = job;
  const { error, status, stderr } = spawnSync(tool, args, {
    stdio: ['ignore', 'ignore', 'pipe'],
    encoding: 'utf8',
    timeout: TIMEOUT_SECONDS * 1000,
    killSignal: 'SIGKILL',
    // Errors are parsed, so they must be in English.
    env: { ...process.env, LC_ALL: 'C' },
  });
  const code = (error as NodeJS.ErrnoException | undefined)?.code;
  if (code === 'ENOENT')
    throw new InputError(`--assembler system needs ${tool}; install ${INSTALL_HINTS[tool]}`, { file });
  if (code === 'ETIMEDOUT') throw new InputError(`${tool} did not finish within ${TIMEOUT_SECONDS} seconds`, { file });
  if (status === 0) return;
  if (!args.includes(GCC_ONLY) || !stderr?.includes(GCC_ONLY)) throw firstError(tool, stderr || code || '', file);
  // Clang ignores -mabi=ms without a word.
  if (job.abi === 'win64') throw new InputError('building C for --abi win64 needs GCC as cc', { file });
  runSystemTool(job, [tool, ...args.filter((each) => each !== GCC_ONLY)]);
}
