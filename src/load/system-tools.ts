import { spawnSync } from 'node:child_process';
import { dirname } from 'node:path';
import { InputError } from '../errors.ts';
import type { Bits } from '../link/object.ts';
import type { Syntax } from '../source/assemble.ts';
import type { Defines } from './options.ts';

export interface Job {
  /** Safe to pass as an argument. */
  file: string;
  /** `cpp` is assembly that needs the C preprocessor. */
  language: 'c' | 'cpp' | 'assembly';
  syntax: Syntax;
  bits: Bits;
  defines: Defines;
  /** Where the object goes, and the make rule that lists what was read. */
  output: string;
  dependencies: string;
}

const TIMEOUT_SECONDS = 30;

const INSTALL_HINTS: Record<string, string> = { cc: 'gcc or clang', as: 'binutils', nasm: 'nasm' };

/** Keeps GCC from replacing a copying loop with a call to memcpy. Clang rejects it, and -fno-builtin is enough there. */
const GCC_ONLY = '-fno-tree-loop-distribute-patterns';
const BARE_INTEL = ['-msyntax=intel', '-mnaked-reg'];

function commandFor({ file, language, syntax, bits, defines, output, dependencies }: Job): string[] {
  const pairs = Object.entries(defines).map(([name, value]) => `${name}=${value}`);
  const macros = pairs.map((pair) => `-D${pair}`);
  const files = ['-o', output, file];
  if (language !== 'assembly') {
    const flags =
      language === 'c'
        ? ['-O2', '-fno-builtin', GCC_ONLY, '-U_FORTIFY_SOURCE']
        : ['-x', 'assembler-with-cpp', `-Wa,-I${dirname(file)}`, ...(syntax === 'intel' ? [`-Wa,${BARE_INTEL}`] : [])];
    return ['cc', '-c', '-g', `-m${bits}`, ...flags, ...macros, '-MMD', '-MF', dependencies, ...files];
  }
  if (syntax === 'nasm') {
    return [
      'nasm',
      '-f',
      `elf${bits}`,
      '-g',
      '-F',
      'dwarf',
      '-i',
      `${dirname(file)}/`,
      ...macros,
      '-MD',
      dependencies,
      ...files,
    ];
  }
  const flags = [...(syntax === 'intel' ? BARE_INTEL : []), ...pairs.flatMap((pair) => ['--defsym', pair])];
  return ['as', `--${bits}`, '-g', '-I', dirname(file), ...flags, '--MD', dependencies, ...files];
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
  runSystemTool(job, [tool, ...args.filter((each) => each !== GCC_ONLY)]);
}
