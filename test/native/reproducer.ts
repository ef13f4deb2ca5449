import { spawnSync } from 'node:child_process';
import { mkdtempSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fencepost } from '../support/command.ts';

/** Writes the C for a `run` command. The function returned builds it with some files, and runs it. */
export function emit(words: string[], folder: string) {
  const own = mkdtempSync(join(folder, 'emitted-'));
  const [source, program] = [join(own, 'repro.c'), join(own, 'repro')];
  const report = fencepost([...words, '--emit-c', source, '--json']).json();
  const runWith = (files: string[], compiler = 'gcc') => {
    const mode = ['cdecl', 'stdcall'].includes(report.abi) ? '-m32' : '-m64';
    const built = spawnSync(compiler, [mode, '-Wall', '-Wextra', '-Werror', source, ...files, '-o', program], {
      encoding: 'utf8',
    });
    if (built.status !== 0) throw new Error(built.stderr);
    const { status, stdout } = spawnSync(program, { encoding: 'utf8' });
    return { status, stdout };
  };
  return { source, report, limits: report.reproducer.limits, runWith };
}

/** Writes a routine in Intel syntax, in which a semicolon ends a statement. Returns the file's path. */
export function sourceIn(folder: string, name: string, symbol: string, body: string) {
  const file = join(folder, name);
  writeFileSync(file, `.intel_syntax noprefix\n.globl ${symbol}\n${symbol}:\n${body.replaceAll(';', '\n')}\n`);
  return file;
}
