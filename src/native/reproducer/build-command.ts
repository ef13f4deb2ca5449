/** The shell command that builds a reproducer with its routine, and runs it. */
import { basename, dirname, extname } from 'node:path';
import { join as shellLine } from 'shlex';
import { InputError } from '../../errors.ts';
import { standInsOf } from '../../harness/stand-ins/names.ts';
import type { Subject } from '../../harness/subject.ts';
import { type BuildOptions, safePath } from '../../load/open/options.ts';
import { readUserFile } from '../../load/read-file.ts';
import { commandFor, GCC_ONLY } from '../../load/tools/commands.ts';
import { describeSource } from '../../load/tools/describe.ts';
import { binaryFormat } from '../../objects/format.ts';
import { HIGH_IMAGE_BASE } from '../../objects/program.ts';
import type { Routine } from '../../objects/routine.ts';
import { inputFilesOf, SHARED_OBJECT } from '../input-files.ts';

const FOR_CC: Record<string, string[] | undefined> = { '.s': ['gnu', 'darwin'], '.S': ['preprocessed'] };

const isLibc = (file: string): boolean => /^(libc(-[\d.]+)?|ld-musl-\w+)\.(a|so(\.\d+)*)$/.test(basename(file));

const isGlibc = (file: string): boolean =>
  isLibc(file) && Buffer.from(readUserFile(file)).includes('gnu_get_libc_version');

/** It works only as the whole C library of a program, and crashes beside the shared one. */
const isGlibcArchive = (file: string): boolean => file.endsWith('.a') && isGlibc(file);

/** NASM is told to write ELF, so a source for macOS must call the C library by its names on Linux. */
const linuxNames = ({ program }: Routine): Record<string, string> =>
  Object.fromEntries(
    [...standInsOf(program).values()]
      .filter(({ hasUnderscore }) => hasUnderscore)
      .map(({ name, does }) => [name, does === 'errno' ? '__errno_location' : name.slice(1)]),
  );

/** A PIE cannot hold 32-bit addresses, nor NASM's plain call of a function in a shared library. */
const needsFixedAddress = ({ routine: { program, entry } }: Subject): boolean =>
  (program.bits === 64 && entry < HIGH_IMAGE_BASE) || standInsOf(program).size > 0;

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
  const isForCc = FOR_CC[extname(file)]?.includes(kind.language);
  if (isForCc && !kind.isBareIntel && !hasOptions) return undefined;
  const renamed = kind.language === 'nasm' ? linuxNames(routine) : {};
  const {
    tool,
    args,
    env = {},
  } = commandFor({
    ...options,
    ...kind,
    defines: { ...renamed, ...defines },
    abi: routine.abi,
    input: file,
    folder: dirname(file),
    output,
  });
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
  const flags = [
    ...(subject.abi.bits === 32 ? ['-m32'] : []),
    ...(files.some(isGlibcArchive) ? ['-static'] : needsFixedAddress(subject) ? ['-no-pie'] : []),
  ];
  const link = ['cc', ...flags, safePath(program), ...inputs];
  return [...steps, shellLine(link), './a.out'].join(' && ');
}
