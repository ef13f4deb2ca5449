/** Builds a timer with the system's compiler. */
import { writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { InputError } from '../../errors.ts';
import type { Observation } from '../../harness/observe.ts';
import type { Subject } from '../../harness/subject.ts';
import type { BuildOptions } from '../../load/build/options.ts';
import { buildWithSystemTools } from '../../load/open/source.ts';
import { readUserFile } from '../../load/read-file.ts';
import { runChild } from '../../load/tools/child.ts';
import { binaryFormat } from '../../objects/format.ts';
import { SHARED_OBJECT } from '../input-files.ts';
import { plainSymbol } from '../symbol.ts';
import { timerSource } from './program.ts';

/** Something to time. */
export interface Entrant {
  /** Gives the contract and the convention. */
  subject: Subject;
  symbol: string;
  /** Sources, objects and libraries. With none, the symbol is the C library's. */
  files: string[];
  calls: Observation[];
  build?: BuildOptions;
  /** Further arguments for the link. */
  linkFlags?: string[];
}

const TIMEOUT_SECONDS = 60;

async function cc(scratch: string, ...args: string[]): Promise<void> {
  const { trouble, status, stderr } = await runChild(['cc', ...args], { seconds: TIMEOUT_SECONDS, scratch });
  if (trouble) throw new InputError(`cc did not run (${trouble}); install gcc or clang`);
  if (status === 0) return;
  const reason =
    /(undefined reference|required symbol|cannot find|error:|fatal).*/.exec(stderr)?.[0] ?? stderr.split('\n')[0];
  throw new InputError(`cc failed: ${reason}`);
}

/** Joined apart from the C library, so that its function of the same name cannot be timed in the routine's place. */
async function joinedObject({ subject, symbol, files, build }: Entrant, folder: string): Promise<string> {
  const { bits } = subject.abi;
  const objectOf = async (file: string, object: string): Promise<string> => {
    if (binaryFormat(readUserFile(file), file)) return resolve(file);
    writeFileSync(object, (await buildWithSystemTools(file, { ...build, bits, abi: subject.routine.abi })).bytes);
    return object;
  };
  const objects: string[] = [];
  for (const [index, file] of files.entries()) objects.push(await objectOf(file, join(folder, `${index}.o`)));
  const joined = join(folder, 'routine.o');
  await cc(
    folder,
    `-m${bits}`,
    '-r',
    '-nostdlib',
    `-Wl,--require-defined=${plainSymbol(symbol)}`,
    ...objects,
    '-o',
    joined,
  );
  return joined;
}

/** Returns the program's path, in a folder that is the entrant's own. Throws an InputError that says why not. */
export async function buildTimer(entrant: Entrant, folder: string): Promise<string> {
  const { subject, symbol, files, calls, linkFlags = [] } = entrant;
  if (subject.routine.convention) throw new InputError('C cannot call a routine with a private convention');
  if (subject.places.some((place) => 'offset' in place && place.words))
    throw new InputError('the timer cannot pass a 64-bit integer to 32-bit code');
  const [source, program] = [join(folder, 'timer.c'), join(folder, 'timer')];
  writeFileSync(source, timerSource(subject, symbol, calls));
  const isLibrary = files.every((file) => SHARED_OBJECT.test(file));
  const inputs = isLibrary ? files.map((file) => resolve(file)) : [await joinedObject(entrant, folder)];
  // A user's file may have a main of its own, and code that is not position-independent.
  const flags = ['-O2', '-fno-builtin', '-falign-loops=64', '-fPIE', '-no-pie', '-Wl,-z,muldefs'];
  await cc(folder, `-m${subject.abi.bits}`, ...flags, source, ...inputs, ...linkFlags, '-o', program);
  return program;
}
