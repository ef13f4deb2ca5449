import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, expect, it, vi } from 'vitest';
import { loadUnicornEngine } from '../../../src/engines/unicorn/engine.ts';
import { installAdvice, libraryCandidates } from '../../../src/engines/unicorn/locate.ts';
import { refusal } from '../../objects/workshop.ts';
import { describeWith, scratchFolder } from '../../support/system.ts';
import { using } from '../support/machines.ts';

const folder = scratchFolder();
afterEach(() => void vi.unstubAllEnvs());

it("the system's loader is asked first, and then conda's and Homebrew's folders", () => {
  const candidates = libraryCandidates({ CONDA_PREFIX: '/env' }, 'darwin');
  expect(candidates.slice(0, 2)).toEqual(['libunicorn.2.dylib', join('/env', 'lib', 'libunicorn.2.dylib')]);
  expect(candidates).toContain(join('/opt/homebrew', 'lib', 'libunicorn.2.dylib'));
});

it('FENCEPOST_UNICORN is the only place tried', () => {
  expect(libraryCandidates({ FENCEPOST_UNICORN: '/my/unicorn.so' }, 'linux')).toEqual(['/my/unicorn.so']);
});

it.each([
  ['linux', 'sudo apt install libunicorn2'],
  ['darwin', 'brew install unicorn'],
  ['win32', 'conda install -c conda-forge unicorn'],
])('the advice on %s is %s', (platform, command) => {
  expect(installAdvice(platform)).toContain(command);
});

describeWith(['libunicorn2'], 'loading libunicorn', () => {
  it('a missing library gets one line with the install command', async () => {
    vi.stubEnv('FENCEPOST_UNICORN', join(folder, 'absent.so'));
    const message = await refusal(loadUnicornEngine);
    expect(message).toMatch(/^the unicorn engine needs libunicorn 2, and FENCEPOST_UNICORN=.*absent\.so is not it.*$/);
    expect(message).toContain(installAdvice(process.platform));
  });

  it('some other library is refused', async () => {
    vi.stubEnv('FENCEPOST_UNICORN', 'libm.so.6');
    expect(await refusal(loadUnicornEngine)).toMatch(/libm\.so\.6 is not it.*uc_version/);
  });

  it('FENCEPOST_UNICORN finds it under any name', async () => {
    const path = join(folder, 'renamed.so');
    symlinkSync(process.env.FENCEPOST_UNICORN ?? '/usr/lib/x86_64-linux-gnu/libunicorn.so.2', path);
    vi.stubEnv('FENCEPOST_UNICORN', path);
    const engine = await loadUnicornEngine();
    await using(() => engine)('ret', (rig) => expect(rig.call().run(9)).toBe('left'));
  });
});
