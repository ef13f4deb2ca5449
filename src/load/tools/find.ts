import { accessSync, constants, readdirSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { InputError } from '../../errors.ts';

/** The names that each tool goes by, the best first, and the package that has it in Debian. */
const TOOLS = {
  cc: { names: ['cc', 'gcc', 'clang'], debian: 'gcc' },
  clang: { names: ['clang'], debian: 'clang' },
  as: { names: ['as', 'x86_64-linux-gnu-as'], debian: 'binutils' },
  nasm: { names: ['nasm'], debian: 'nasm' },
  fasm: { names: ['fasm'], debian: 'fasm' },
  'llvm-ml': { names: ['llvm-ml'], debian: 'llvm' },
};

export type Tool = keyof typeof TOOLS;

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

/** The name to run a tool by: a plain one, or else its newest with a version, such as `llvm-ml-14`. */
export function findTool(tool: Tool, file: string): string {
  const { names, debian } = TOOLS[tool];
  const folders = (process.env.PATH ?? '').split(delimiter).filter(Boolean);
  const suffix = process.platform === 'win32' ? '.exe' : '';
  const isInstalled = (name: string) => folders.some((folder) => isExecutable(join(folder, name + suffix)));
  const versioned = (name: string) =>
    folders
      .flatMap(filesIn)
      .filter((each) => each.startsWith(name) && /^-\d[\d.]*$/.test(each.slice(name.length)))
      .sort((a, b) => b.localeCompare(a, 'en', { numeric: true }));
  const found = names.find(isInstalled) ?? names.flatMap(versioned).find(isInstalled);
  if (found) return found;
  const advice = `install ${debian} (on Debian or Ubuntu: sudo apt install ${debian})`;
  throw new InputError(`building this needs ${tool}; ${advice}`, { file });
}
