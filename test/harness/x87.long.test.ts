import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { fencepost } from '../support/command.ts';
import { intel, kindsOf, runSource, STRLEN } from '../support/subjects.ts';
import { describeWith, scratchFolder } from '../support/system.ts';

const folder = scratchFolder();
const TRUNCATE = 'push 0xf7f; fldcw [rsp]; pop rcx';
const BODIES: [string, string[]][] = [
  ['pxor mm0, mm0', ['returns with the x87 stack not empty']],
  ['pxor mm0, mm0; emms', []],
  ['emms; movd ecx, mm3', ['returns with the x87 stack not empty']],
  ['movq2dq xmm0, mm1', ['returns with the x87 stack not empty']],
  ['fld1', ['returns with the x87 stack not empty']],
  ['fld1; fldz; faddp; fstp st(0)', []],
  ['fld1; ffree st(0)', []],
  [TRUNCATE, ['returns with the x87 control word changed']],
  [`fnstcw [rsp - 16]; ${TRUNCATE}; fldcw [rsp - 16]`, []],
];

/** Exits with 1 if the call harms the sum of eight long doubles, which takes all the registers, or the rounding. */
const CALLER = `
unsigned long f(const char *);
int main(void) {
  long long sum, rounded;
  long double half = 1.5;
  f("hello");
  __asm__ volatile(".rept 8; fld1; .endr; .rept 7; faddp; .endr; fistpll %0" : "=m"(sum));
  __asm__ volatile("fldt %1; fistpll %0" : "=m"(rounded) : "m"(half));
  return sum != 8 || rounded != 2;
}`;

describeWith(['libunicorn2', 'gcc'], 'the x87 unit on return', () => {
  it.each(BODIES)('after %s, is a finding just if a real caller suffers', (body, messages) => {
    const [source, caller, program] = ['strlen.s', 'caller.c', 'caller'].map((name) => join(folder, name));
    writeFileSync(source, intel(`${body}; ${STRLEN}; ret`));
    writeFileSync(caller, CALLER);
    expect(spawnSync('gcc', [source, caller, '-o', program]).status).toBe(0);
    const { status, json } = fencepost(['run', source, 'hello', '--engine', 'unicorn', '--json']);
    expect(json().findings).toMatchObject(messages.map((message) => ({ kind: 'abi-violation', message })));
    expect([status, spawnSync(program).status]).toEqual([messages.length, messages.length]);
  });

  it('is judged in a sweep, on the one path that lacks emms', () => {
    const source = join(folder, 'mmx-strlen.s');
    writeFileSync(source, intel(`pxor mm0, mm0; ${STRLEN}; cmp eax, 3; je 8f; emms; 8: ret`));
    const options = ['--engine', 'unicorn', '--depth', 'quick', '--shard', '1/40', '--json'];
    const [result] = fencepost(['check', source, ...options]).json().results;
    expect(kindsOf(result)).toEqual(['abi-violation']);
    const replay = fencepost([...result.findings[0].reproduce, '--json']);
    expect([replay.status, replay.json().result]).toEqual([1, 3]);
  });

  it.each([
    ['cdecl', 'pxor mm0, mm0', ['abi-violation']],
    ['win64', 'pxor mm0, mm0', []],
    ['win64', TRUNCATE, ['abi-violation']],
  ])('under %s, after %s, gives %j', async (abi, body, kinds) => {
    const result = await runSource(`${body}; xor eax, eax; ret`, [''], { as: 'strlen', engine: 'unicorn', abi });
    expect(kindsOf(result)).toEqual(kinds);
  });
});
