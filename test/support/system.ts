import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, it } from 'vitest';

const onPath = (program) => spawnSync(program, ['--version']).error === undefined;
const x86Linux = process.platform === 'linux' && process.arch === 'x64';
const library = (name) => x86Linux && existsSync(`/usr/lib/${name}`);

/** Debian's name for each package that a test may need, and how to tell that it is here. */
const PACKAGES = {
  binutils: () => x86Linux && onPath('as'),
  gcc: () => x86Linux && onPath('gcc'),
  'gcc-multilib': () => x86Linux && onPath('gcc') && existsSync('/usr/lib32/crt1.o'),
  clang: () => x86Linux && onPath('clang'),
  nasm: () => onPath('nasm'),
  bsdutils: () => process.platform === 'linux' && onPath('script'),
  fasm: () => onPath('fasm'),
  llvm: () => onPath('llvm-ar') || onPath('llvm-ar-14'),
  'firefox-esr': () => onPath('firefox-esr'),
  lld: () => onPath('ld.lld'),
  'libc6-dbg': () => x86Linux && spawnSync('dpkg', ['-s', 'libc6-dbg']).status === 0,
  git: () => onPath('git'),
  chromium: () => onPath('chromium'),
  libunicorn2: () => Boolean(process.env.FENCEPOST_UNICORN) || library('x86_64-linux-gnu/libunicorn.so.2'),
  'libc6-dev': () => library('x86_64-linux-gnu/libc.a'),
  'libc6-dev-i386': () => x86Linux && existsSync('/usr/lib32/libc.a'),
  'musl-dev': () => library('x86_64-linux-musl/libc.a'),
};

/** A suite that needs system packages: skipped by name without them, but a failure in CI. */
export function describeWith(packages: (keyof typeof PACKAGES)[], name, body) {
  const missing = packages.filter((each) => !PACKAGES[each]()).join(', ');
  if (!missing) return describe(name, body);
  if (!process.env.CI) {
    console.warn(`skipped "${name}": needs ${missing}`);
    return it.skip(`${name} (needs ${missing})`, () => {});
  }
  return it(name, () => {
    throw new Error(`CI must install ${missing}`);
  });
}

/** A fresh folder, removed after the enclosing suite. Call it at the top of a file or a suite. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'fencepost-'));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}
