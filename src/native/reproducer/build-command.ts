/** The shell command that builds a reproducer with its routine, and runs it. */
import { basename, dirname } from 'node:path';
import { join as shellLine } from 'shlex';
import { InputError } from '../../errors.ts';
import type { Subject } from '../../harness/subject.ts';
import { type BuildOptions, safePath } from '../../load/open/options.ts';
import { readUserFile } from '../../load/read-file.ts';
import { commandFor, GCC_ONLY } from '../../load/tools/commands.ts';
import { describeSource } from '../../load/tools/describe.ts';
import { binaryFormat } from '../../objects/format.ts';
import { inputFilesOf, SHARED_OBJECT } from '../input-files.ts';

const isLibc = (file: string): boolean => /^(libc(-[\d.]+)?|ld-musl-\w+)\.(a|so(\.\d+)*)$/.test(basename(file));

const isGlibc = (file: string): boolean =>
  isLibc(file) && Buffer.from(readUserFile(file)).includes('gnu_get_libc_version');

/** It works only as the whole C library of a program, and crashes beside the shared one. */
const isGlibcArchive = (file: string): boolean => file.endsWith('.a') && isGlibc(file);

/** The command that makes an object of a file, unless `cc` can take the file as it is. */
function stepFor(file: string, output: string, { abi, routine }: Subject, options: BuildOptions): string | undefined {
  const content = readUserFile(file);
  // The program needs the host's printf and mmap, so another C library gives only the routine.
  if (isLibc(file) && !isGlibc(file)) {
    if (SHARED_OBJECT.test(file))
      throw new InputError("--emit-c cannot load a second C library beside the host's; name its libc.a", { file });
    return shellLine(['cc', `-m${abi.bits}`, '-r', '-nostdlib', '-u', routine.symbol, file, '-o', output]);
  }
  if (binaryFormat(content, file)) return undefined;
  const [kind] = describeSource({ file, content }, { ...options, bits: abi.bits });
  if (kind.language === 'masm')
    throw new InputError('--emit-c writes for Linux and macOS, which cannot link MASM code', { file });
  const { defines = {}, includes = [], cflags } = options;
  const hasOptions = Object.keys(defines).length + includes.length > 0 || cflags;
  const isForCc = (['gnu', 'darwin'].includes(kind.language) && file.endsWith('.s')) || file.endsWith('.S');
  if (isForCc && !kind.isBareIntel && !hasOptions) return undefined;
  const {
    tool,
    args,
    env = {},
  } = commandFor({ ...options, ...kind, abi: routine.abi, input: file, folder: dirname(file), output });
  const settings = Object.entries(env).map(([name, value]) => `${name}=${shellLine([value])}`);
  // Whoever runs the command may have clang.
  return [...settings, shellLine([tool, ...args.filter((each) => each !== GCC_ONLY)])].join(' ');
}

export function buildCommand(subject: Subject, program: string, options: BuildOptions): string {
  const steps: string[] = [];
  const files = inputFilesOf(subject.routine);
  const inputs = files.map((file, index) => {
    const isNamesake = files.findIndex((each) => basename(each) === basename(file)) < index;
    const object = safePath(`${basename(file)}${isNamesake ? `.${index}` : ''}.o`);
    const step = stepFor(file, object, subject, options);
    if (step) steps.push(step);
    return step ? object : file;
  });
  const flags = [...(subject.abi.bits === 32 ? ['-m32'] : []), ...(files.some(isGlibcArchive) ? ['-static'] : [])];
  const link = ['cc', ...flags, safePath(program), ...inputs];
  return [...steps, shellLine(link), './a.out'].join(' && ');
}
