import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { CLI, fencepost } from '../support/command.ts';
import { describeWith, scratchFolder } from '../support/system.ts';
import { reportOf, strlenFile } from './support.ts';

const folder = scratchFolder();

describe('fencepost trace', () => {
  it.each([
    [0, ['strlen/sse2', 'hello']],
    [1, ['pitfalls/strlen-unaligned', 'hi', '--guard', 'end']],
    [3, [strlenFile(folder, 'x87.s', 'fld1', 'ret'), 'hi']],
  ])('ends as run does, with status %i', (status, words) => {
    const [trace, run] = ['trace', 'run'].map((command) => fencepost([command, ...words]));
    expect([trace.status, run.status]).toEqual([status, status]);
    expect(trace.stdout.endsWith(reportOf(run).slice(run.stdout.indexOf('\n\n')))).toBe(true);
  });

  it('gives the steps as JSON', () => {
    const json = fencepost(['trace', 'strlen/sse2', 'hello', '--align', '5', '--json']).json();
    expect(json).toMatchObject({ schema: 1, result: 5, truncated: false, instructions: json.steps.length });
    expect(json.steps.find(({ accesses }) => accesses.length > 0)).toMatchObject({
      instruction: 'pcmpeqb xmm0, [rax]',
      registers: { xmm0: '00000000000000000000ff0000000000' },
      accesses: [{ kind: 'load', buffer: 's', offset: -5, size: 16, bytes: 'eeeeeeeeee68656c6c6f00eeeeeeeeee' }],
    });
    expect(json.steps.find(({ mask }) => mask).mask.bits).toBe('0000000000100000');
  });

  it('refuses to step without a terminal', () => {
    const { status, stdout, stderr } = fencepost(['trace', 'strlen/sse2', 'hi', '--step']);
    expect([status, stdout]).toEqual([2, '']);
    expect(stderr).toContain('--step needs a terminal');
  });
});

describeWith(['binutils'], 'a trace of an object file', () => {
  it('shows offsets from the symbol, and disassembles', () => {
    const object = join(folder, 'strlen.o');
    execFileSync('as', [strlenFile(folder, 'two.s', 'mov eax, 2', 'jmp 1f', '1: ret'), '-o', object]);
    expect(fencepost(['trace', object, 'hi']).stdout).toMatch(
      /strlen:\n +1 +\+0x0 mov eax, 0x2 +rax = 2\n +2 +\+0x5 jmp \+0x7\n +3 +\+0x7 ret/,
    );
  });
});

describeWith(['bsdutils'], 'fencepost trace --step in a terminal', () => {
  it('goes forward and back, then restores the terminal and gives the verdict', async () => {
    const command = '"$NODE" "$CLI" trace pitfalls/strlen-unaligned hi --guard end --step; echo "status $?"; stty -a';
    const env = { ...process.env, NODE: process.execPath, CLI, SHELL: '/bin/sh', TERM: 'xterm', NO_COLOR: '1' };
    const child = spawn('script', ['-qc', command, '/dev/null'], { env, timeout: 60_000 });
    let output = '';
    child.stdout.on('data', (data) => {
      const wasDrawn = output.includes('step 0 of');
      output += data;
      if (!wasDrawn && output.includes('step 0 of')) child.stdin.write('\x1b[C\x1b[C\x1b[DGq');
    });
    await once(child, 'close');
    expect(output.match(/(?<=step )\d(?= of 4)/g)).toEqual(['0', '1', '2', '1', '4']);
    const [, afterwards] = output.split('\x1b[?25h\x1b[?1049l');
    expect(afterwards).toMatch(/read-fault.*status 1.* icanon .* echo /s);
  });
});
