import { spawnSync } from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { fencepost } from '../support/command.ts';
import { describeWith, scratchFolder } from '../support/system.ts';
import { emit, sourceIn } from './reproducer.ts';

describeWith(['gcc'], 'run --emit-c', () => {
  const folder = scratchFolder();

  it('prints a command that shows the fault, and replaces only its own files', () => {
    const words = ['run', 'pitfalls/strlen-unaligned', 'hi', '--guard', 'end'];
    expect(fencepost(words).stdout.match(/--emit-c/g)).toHaveLength(1);
    const { status, stdout } = fencepost([...words, '--emit-c', 'repro.c'], { cwd: folder });
    const command = stdout.match(/^ {2}(cc .*)$/m)[1];
    const shown = spawnSync(command, { shell: true, cwd: folder, encoding: 'utf8' });
    expect([status, shown.status, shown.stdout]).toEqual([1, 1, 'wrong: a page fault at s+3\n']);

    writeFileSync(join(folder, 'mine.c'), 'int kept;');
    expect(fencepost([...words, '--emit-c', 'mine.c'], { cwd: folder }).stderr).toContain('would overwrite');
    expect(readFileSync(join(folder, 'mine.c'), 'utf8')).toBe('int kept;');
  });

  it('builds a source with the includes and defines that it was checked with', () => {
    mkdirSync(join(folder, 'my headers'));
    writeFileSync(join(folder, 'my headers/step.h'), '#define STEP (1 + EXTRA)\n');
    const loop = 'unsigned long my_strlen(const char *s) { unsigned long n = 0; while (*s++) n += STEP; return n; }';
    writeFileSync(join(folder, 'len.c'), `#include "step.h"\n${loop}\n`);
    const words = ['run', 'len.c', 'abc', '-I', 'my headers', '--define', 'EXTRA=1', '--emit-c', 'len-repro.c'];
    const { command } = fencepost([...words, '--json'], { cwd: folder }).json().reproducer;
    const shown = spawnSync(command, { shell: true, cwd: folder, encoding: 'utf8' });
    expect(shown.stdout).toBe('wrong: the result register holds 0x6; expected 3\n');
  });

  it("keeps a user's text as text", () => {
    const file = sourceIn(folder, 'x* ??"é.s', 'strlen', 'xor eax, eax; ret');
    const text = '*/ #error \\\\" ??/ %n /*\\x01f\\n';
    expect(emit(['run', file, text], folder).runWith([file])).toEqual({
      status: 1,
      stdout: 'wrong: the result register holds 0; expected 25\n',
    });
  });
});
