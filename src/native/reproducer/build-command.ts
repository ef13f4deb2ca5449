/** The shell command that builds a reproducer with its routine, and runs it. */
import { basename, dirname, extname } from 'node:path';
import { join as shellLine } from 'shlex';
import { InputError } from '../../errors.ts';
import { standInsOf } from '../../harness/stand-ins/names.ts';
import type { Subject } from '../../harness/subject.ts';
import { DefineUse } from '../../load/build/defines.ts';
import { type BuildOptions, isForWindows, safePath } from '../../load/build/options.ts';
import type { Input } from '../../load/inputs.ts';
import { openInput } from '../../load/open/input.ts';
import { readUserFile } from '../../load/read-file.ts';
import { commandFor, GCC_ONLY, type Job, toolFor } from '../../load/tools/commands.ts';
import { describeSource, isC } from '../../load/tools/describe.ts';
import { binaryFormat } from '../../objects/format.ts';
import { HIGH_IMAGE_BASE } from '../../objects/program.ts';
import type { Routine } from '../../objects/routine.ts';
import { inputFilesOf, SHARED_OBJECT } from '../input-files.ts';
import { type Host, hostFor, toolOnHost } from './host.ts';

const FOR_CC: Record<string, string | undefined> = { '.s': 'gnu', '.S': 'preprocessed' };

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

interface Setting {
  subject: Subject;
  options: BuildOptions;
  host: Host;
}

/** How a source is made into an object that this machine can link. */
async function jobFor(file: string, input: Input, output: string, { subject, options, host }: Setting): Promise<Job> {
  const { abi, routine } = subject;
  const source = { file, content: readUserFile(file) };
  const recipe = input.recipe ?? {
    ...options,
    ...(await describeSource(source, { ...options, bits: abi.bits }, async () => undefined))[0],
  };
  if (recipe.language === 'masm')
    throw new InputError('--emit-c writes for Linux and macOS, which cannot link MASM code', { file });
  const renamed = recipe.language === 'nasm' && !host.isApple ? linuxNames(routine) : {};
  const format = host.isApple && !isC(recipe) ? 'macho' : undefined;
  return { ...recipe, format, defines: { ...renamed, ...recipe.defines }, input: file, folder: dirname(file), output };
}

async function commandLineFor(job: Job, { cc }: Host): Promise<string> {
  const needed = toolFor(job);
  const tool = needed === 'cc' ? cc : await toolOnHost(needed);
  const { args, env = {} } = commandFor(job, tool);
  const settings = Object.entries(env).map(([name, value]) => `${name}=${shellLine([value])}`);
  // Whoever runs the command may have clang.
  return [...settings, shellLine([tool.name, ...args.filter((each) => each !== GCC_ONLY)])].join(' ');
}

/** The commands that make an object of a file. None if `cc` can take the file as it is. */
async function stepsFor(file: string, input: Input, output: string, setting: Setting): Promise<string[]> {
  const { subject, host } = setting;
  const { symbol, name } = subject.routine;
  // The program needs the host's printf and mmap, so another C library gives only the routine.
  if (isLibc(file) && !isGlibc(file)) {
    if (SHARED_OBJECT.test(file))
      throw new InputError("--emit-c cannot load a second C library beside the host's; name its libc.a", { file });
    return [shellLine([host.cc.name, `-m${subject.abi.bits}`, '-r', '-nostdlib', '-u', symbol, file, '-o', output])];
  }
  if (binaryFormat(readUserFile(file), file)) return [];
  const job = await jobFor(file, input, output, setting);
  const isLocal = file === safePath(name) && !input.library.find(symbol);
  if (isLocal && isC(job)) {
    // A static function is compiled only if its address is taken.
    const exporter = `void *fencepost_kept = (void *)${symbol}; __asm__(".globl ${host.isApple ? '_' : ''}${symbol}");`;
    const cflags = `${job.cflags ?? ''} ${shellLine(['-include', file])}`;
    const compile = await commandLineFor({ ...job, keepsAll: false, cflags, input: '/dev/stdin' }, host);
    return [`${shellLine(['echo', exporter])} | ${compile}`];
  }
  const { defines = {}, includes = [], buildFlags = [], cflags, abi, language, isBareIntel } = job;
  const hasOptions =
    Object.keys(defines).length + includes.length + buildFlags.length > 0 ||
    cflags ||
    isForWindows(abi) ||
    job.keepsAll;
  if (FOR_CC[extname(file)] === language && !isBareIntel && !hasOptions && !isLocal) return [];
  const exporting = isLocal ? [shellLine(['objcopy', `--globalize-symbol=${symbol}`, output])] : [];
  return [await commandLineFor(job, host), ...exporting];
}

/** The user's files may have a `main` of their own, and may use symbols on paths that the routine does not take. */
function leniencyFor(inputs: Input[], { subject: { routine }, host }: Setting): string[] {
  const { program } = routine;
  const known = [...program.symbols, ...standInsOf(program).values()].map(({ name }) => name);
  const own = inputs
    .flatMap(({ library }) => (library.isFallback ? [] : library.objects()))
    .flatMap(({ symbols }) => symbols);
  const isMissing = (name: string) =>
    !['', '_GLOBAL_OFFSET_TABLE_', ...known].includes(name) && !inputs.some(({ library }) => library.find(name));
  const lacksSymbols = own.some(({ name, section }) => section === 'undefined' && isMissing(name));
  const hasMain = own.some(({ name, binding }) => /^(main|_start)$/.test(name) && binding === 'global');
  if (host.isApple) return lacksSymbols ? ['-Wl,-undefined,dynamic_lookup'] : [];
  return [
    ...(lacksSymbols ? ['-no-pie', '-Wl,--unresolved-symbols=ignore-all'] : []),
    ...(hasMain ? ['-Wl,-z,muldefs'] : []),
  ];
}

export async function buildCommand(subject: Subject, program: string, options: BuildOptions): Promise<string> {
  const { abi, routine } = subject;
  const host = await hostFor(abi.bits);
  const setting = { subject, options, host };
  const files = inputFilesOf(routine);
  const [steps, objects, inputs]: [string[], string[], Input[]] = [[], [], []];
  for (const [index, file] of files.entries()) {
    const isNamesake = files.findIndex((each) => basename(each) === basename(file)) < index;
    const object = safePath(`${basename(file)}${isNamesake ? `.${index}` : ''}.o`);
    const input = await openInput(file, options, abi.bits, new DefineUse());
    const making = await stepsFor(file, input, object, setting);
    inputs.push(input);
    steps.push(...making);
    objects.push(making.length > 0 ? object : file);
  }
  const placing = files.some(isGlibcArchive)
    ? ['-static']
    : needsFixedAddress(subject) && !host.isApple
      ? ['-no-pie']
      : [];
  const flags = new Set([...placing, ...leniencyFor(inputs, setting)]);
  const link = [host.cc.name, ...host.mode, ...flags, safePath(program), ...objects];
  return [...steps, shellLine(link), shellLine(host.run)].join(' && ');
}
