import { execFileSync, spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { beforeAll, expect, it } from 'vitest';
import { describeWith, scratchFolder } from '../support/system.ts';
import { type Routine, routinesIn } from './catalogue.ts';

const DRIVER = ['main.c', 'arena.c'].map((file) => fileURLToPath(new URL(file, import.meta.url)));
const CPU_FEATURES: Record<string, string> = { avx2: 'avx2', sse42: 'sse4.2', pshufb: 'ssse3' };
const UNSUPPORTED = 3;

/** Guard pages and a comparison of bytes can show these findings, and no others. */
const SYMPTOMS: Record<string, RegExp> = { 'read-fault': /^fault/, 'wrong-result': /^wrong/ };

/** Builds the driver before the enclosing suite. The function returned sweeps one routine. */
function driverFor(mode: string, routines: Routine[]) {
  const folder = scratchFolder();
  const program = join(folder, 'driver');
  beforeAll(() => {
    const rows = routines.map((routine) => {
      const feature = CPU_FEATURES[routine.name.split('/')[1]] ?? 'sse2';
      return `ROUTINE(${routine.function}, ${routine.symbol}, "${feature}")\n`;
    });
    writeFileSync(join(folder, 'routines.inc'), rows.join(''));
    const flags = [mode, '-O1', '-fno-builtin', '-Wall', '-Werror', '-I', folder];
    execFileSync('gcc', [...flags, ...DRIVER, ...routines.map(({ path }) => path), '-o', program]);
  });
  return (routine: Routine) => spawnSync(program, [routine.symbol], { encoding: 'utf8', timeout: 60_000 });
}

function expectAllToPass(routines: Routine[], sweep: ReturnType<typeof driverFor>) {
  for (const routine of routines) {
    it(`${routine.name} agrees with plain C between guard pages`, ({ skip }) => {
      const { status, stdout } = sweep(routine);
      skip(status === UNSUPPORTED, 'this CPU lacks the instructions');
      expect(stdout).toMatch(/^pass/);
    });
  }
}

describeWith(['gcc'], 'the x86-64 catalogue on the host CPU', () => {
  const routines = routinesIn('x86-64');
  const pitfalls = routinesIn('pitfalls');
  const sweep = driverFor('-m64', [...routines, ...pitfalls]);
  expectAllToPass(routines, sweep);

  for (const pitfall of pitfalls) {
    const finding = pitfall.text.match(/^# Finding: (\S+)$/m)?.[1] ?? '';
    if (!(finding in SYMPTOMS)) continue;
    it(`pitfalls/${pitfall.name} really suffers its ${finding}`, () => {
      expect(sweep(pitfall).stdout).toMatch(SYMPTOMS[finding]);
    });
  }

  it('a store of the value already there escapes guard pages and canaries', () => {
    const [rewriter] = pitfalls.filter(({ name }) => name === 'memset-tail-rewrite');
    expect(sweep(rewriter).stdout).toMatch(/^pass/);
  });
});

describeWith(['gcc-multilib'], 'the x86 catalogue on the host CPU', () => {
  const routines = routinesIn('x86');
  expectAllToPass(routines, driverFor('-m32', routines));
});
