/** Finds an installed tool that can make x86 code, whatever processor this machine has. */
import { accessSync, constants, readdirSync } from 'node:fs';
import { delimiter, resolve } from 'node:path';
import { InputError } from '../../errors.ts';
import { runChild } from './child.ts';
import { inScratchFolder } from './clean-up.ts';

/** The names that each tool goes by, the best first, and its package in Debian: on x86, and on other processors. */
const TOOLS = {
  cc: {
    names: ['cc', 'gcc', 'x86_64-linux-gnu-gcc', 'x86_64-elf-gcc', 'clang'],
    debian: 'gcc',
    cross: 'gcc-x86-64-linux-gnu',
  },
  as: {
    names: ['as', 'x86_64-linux-gnu-as', 'x86_64-elf-as', 'clang', 'cc'],
    debian: 'binutils',
    cross: 'binutils-x86-64-linux-gnu',
  },
  clang: { names: ['clang', 'cc'], debian: 'clang' },
  nasm: { names: ['nasm'], debian: 'nasm' },
  fasm: { names: ['fasm'], debian: 'fasm' },
  'llvm-ml': { names: ['llvm-ml'], debian: 'llvm' },
};

export type Tool = keyof typeof TOOLS;

export interface Installed {
  /** The name to run it by: a plain one, or else its newest with a version, such as `llvm-ml-14`. */
  name: string;
  isClang: boolean;
  /** What it makes code for unless it is told otherwise, such as `arm64-apple-darwin23`. */
  target: string;
}

const USUAL_TARGET = 'x86_64-linux-gnu';
const PROBE_SECONDS = 10;

export const isForX86 = ({ target }: Installed): boolean => /^(x86_64|amd64|i[3-6]86)/.test(target);

export const isForApple = ({ target }: Installed): boolean => target.includes('-apple-');

/** What a tool is taken to be where none can be asked. */
export const usualTool = (name: string): Installed => ({ name, isClang: name === 'clang', target: USUAL_TARGET });

function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

function filesIn(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch {
    return [];
  }
}

const foldersOfPrograms = (): string[] => (process.env.PATH ?? '').split(delimiter).filter(Boolean);

export const pathOfProgram = (name: string): string | undefined =>
  foldersOfPrograms()
    .map((folder) => resolve(folder, process.platform === 'win32' ? `${name}.exe` : name))
    .find(isExecutable);

function* installedAmong(names: string[]): Generator<string> {
  const isInstalled = (name: string) => pathOfProgram(name) !== undefined;
  yield* names.filter(isInstalled);
  const files = foldersOfPrograms().flatMap(filesIn);
  for (const name of names) {
    yield* files
      .filter((each) => each.startsWith(name) && /^-\d[\d.]*$/.test(each.slice(name.length)) && isInstalled(each))
      .sort((a, b) => b.localeCompare(a, 'en', { numeric: true }));
  }
}

const isGnuAs = (name: string): boolean => /(^|-)as(-|$)/.test(name);

async function ask(name: string): Promise<Installed> {
  const question = isGnuAs(name) ? '--version' : '-v';
  const { stdout, stderr } = await inScratchFolder((scratch) =>
    runChild([name, question], { seconds: PROBE_SECONDS, scratch }),
  );
  const [, target = USUAL_TARGET] = /(?:^Target: |for a target of `)([\w.-]+)/m.exec(stdout + stderr) ?? [];
  return { name, target, isClang: /clang version/.test(stdout + stderr) };
}

/** Clang makes code for any processor. On macOS, `as` is a front for it that takes other options. */
function canServe(tool: Tool, found: Installed): boolean {
  if (isGnuAs(found.name)) return !found.isClang && isForX86(found);
  return found.isClang || (tool === 'cc' && isForX86(found));
}

/** The tool, or else what to do about it. */
async function search(tool: Tool): Promise<Installed | string> {
  const { names, debian, cross }: { names: string[]; debian: string; cross?: string } = TOOLS[tool];
  const install = (what: string) => `install ${what} (on Debian or Ubuntu: sudo apt install ${what})`;
  let foreign: Installed | undefined;
  for (const name of installedAmong(names)) {
    if (!['cc', 'as', 'clang'].includes(tool)) return usualTool(name);
    const found = await ask(name);
    if (canServe(tool, found)) return found;
    if (!isForX86(found)) foreign ??= found;
  }
  return foreign && cross
    ? `${foreign.name} makes code for ${foreign.target}, and this needs x86 code; ${install(cross)}, or clang`
    : `building this needs ${tool}; ${install(debian)}`;
}

const searches = new Map<string, Promise<Installed | string>>();

/** `file` is what it is needed for. */
export async function findTool(tool: Tool, file: string): Promise<Installed> {
  const key = `${tool} ${process.env.PATH}`;
  if (!searches.has(key)) searches.set(key, search(tool));
  const found = (await searches.get(key)) as Installed | string;
  if (typeof found !== 'string') return found;
  // The user may install it while --watch runs.
  searches.delete(key);
  throw new InputError(found, { file });
}
