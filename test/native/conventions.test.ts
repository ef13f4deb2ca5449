import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { CONTRACTS } from '../../src/contracts/known.ts';
import { describeWith, scratchFolder } from '../support/system.ts';
import { type Folder, routinesIn } from './catalogue.ts';

const FOLDERS: Folder[] = ['x86-64', 'x86', 'pitfalls'];
const EXTENSIONS: Record<string, string> = {
  avx2: '+avx2+bmi+bmi2',
  sse42: '+sse4.2',
  pshufb: '+ssse3',
  sse2: '+sse2',
};
const functionsIn = (folder: Folder) => new Set(routinesIn(folder).map((routine) => routine.function));

describe('the catalogue', () => {
  it.each(FOLDERS)('opens each file in %s with its signature, and keeps to 80 columns', (folder) => {
    for (const routine of routinesIn(folder)) {
      expect(routine.text, routine.name).toMatch(
        new RegExp(`^# [\\w ]+ \\*?${routine.function}\\(.*\\): .+\\.\\r?\\n`),
      );
      expect(routine.text, routine.name).not.toMatch(/^.{81}/m);
    }
  });

  it('has an x86-64 routine for every function with a contract, and for nothing else', () => {
    expect(functionsIn('x86-64')).toEqual(new Set(CONTRACTS.keys()));
  });
});

describeWith(['binutils'], 'the catalogue under GNU binutils', () => {
  const scratch = scratchFolder();
  const run = (program: string, ...args: string[]) => execFileSync(program, args, { cwd: scratch, encoding: 'utf8' });

  it.each(FOLDERS)('%s links into a shared object with one global a file and no text relocations', (folder) => {
    const [mode, cpu, emulation] =
      folder === 'x86' ? ['--32', 'i686', 'elf_i386'] : ['--64', 'generic64', 'elf_x86_64'];
    const objects = routinesIn(folder).map(({ name, path, symbol }) => {
      const object = join(scratch, `${symbol}.o`);
      // The assembler refuses any instruction that the variant's name does not promise.
      run('as', mode, `-march=${cpu}${EXTENSIONS[name.split('/')[1]] ?? ''}`, '--fatal-warnings', path, '-o', object);
      expect(run('nm', '--extern-only', '--defined-only', object)).toMatch(new RegExp(`^0+ T ${symbol}\n$`));
      return object;
    });
    const flags = ['-shared', '-z', 'text', '-z', 'defs', '--ignore-unresolved-symbol=malloc'];
    run('ld', '-m', emulation, ...flags, ...objects, '-o', 'catalogue.so');
    expect(run('readelf', '--wide', '--program-headers', 'catalogue.so')).toMatch(/GNU_STACK.* RW /);
  });
});
