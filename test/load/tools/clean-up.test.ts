import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { expect, it, vi } from 'vitest';
import { CLI } from '../../support/command.ts';
import { describeWith } from '../../support/system.ts';
import { projectMaker } from '../find/support.ts';

/** Like a real compiler, it makes a temporary file and leaves the work to a child. */
const SLOW_COMPILER = '#!/bin/sh\ntouch "$TMPDIR/cc.s"\nsleep 25 &\necho $! > pid.part && mv pid.part pid\nwait\n';

const isRunning = (pid) => existsSync(`/proc/${pid}`) && !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));

describeWith(['gcc'], 'a signal during a build', () => {
  const project = projectMaker();

  it.each(['SIGINT', 'SIGTERM', 'SIGHUP'])('%s leaves no process and no temporary file', async (signal) => {
    const cwd = project({ 'strlen.c': 'int strlen;', 'cc.sh': SLOW_COMPILER });
    for (const folder of ['bin', 'tmp']) mkdirSync(`${cwd}/${folder}`);
    await once(spawn('install', ['cc.sh', 'bin/cc'], { cwd }), 'close');
    const env = { PATH: `${cwd}/bin:${process.env.PATH}`, TMPDIR: `${cwd}/tmp` };
    const command = spawn(process.execPath, [CLI, 'check', 'strlen.c'], { cwd, env });
    const worker = await vi.waitFor(() => Number(readFileSync(`${cwd}/pid`, 'utf8')), 20_000);
    expect(isRunning(worker)).toBe(true);

    command.kill(signal);
    expect(await once(command, 'close')).toEqual([null, signal]);
    expect(readdirSync(`${cwd}/tmp`)).toEqual([]);
    await vi.waitFor(() => expect(isRunning(worker)).toBe(false), 5000);
  });
});
