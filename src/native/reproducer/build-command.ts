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
import { inputFilesOf } from '../input-files.ts';

/** The command that makes an object of a source, unless `cc` can take the file as it is. */
function stepFor(file: string, output: string, { abi, routine }: Subject, options: BuildOptions): string | undefined {
  const content = readUserFile(file);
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
  const inputs = inputFilesOf(subject.routine).map((file, index, files) => {
    const isNamesake = files.findIndex((each) => basename(each) === basename(file)) < index;
    const object = safePath(`${basename(file)}${isNamesake ? `.${index}` : ''}.o`);
    const step = stepFor(file, object, subject, options);
    if (step) steps.push(step);
    return step ? object : file;
  });
  const link = ['cc', ...(subject.abi.bits === 32 ? ['-m32'] : []), safePath(program), ...inputs];
  return [...steps, shellLine(link), './a.out'].join(' && ');
}
