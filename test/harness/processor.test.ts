import { describe, expect, it } from 'vitest';
import { checkSource, kindsOf, runSource, STRLEN } from '../support/subjects.ts';

const strlen = (extra: string, options = {}) =>
  runSource(`${extra}; ${STRLEN}; ret`, ['a'], { as: 'strlen', ...options });
const warningsOf = ({ warnings }) => warnings.map(({ kind }) => kind);

describe('the state that a caller relies on', () => {
  const load = (value: number) => `mov dword ptr [rsp - 8], ${value}; ldmxcsr [rsp - 8]`;

  it.each([
    ['a changed rounding mode', load(0x7f80), {}, ['abi-violation']],
    ['a changed exception flag', load(0x1f81), {}, []],
    ['the default MXCSR, for a caller that flushes to zero', load(0x1f80), { junk: 4 }, ['abi-violation']],
    ['a restored MXCSR', `stmxcsr [rsp - 4]; ${load(0x7f80)}; ldmxcsr [rsp - 4]`, { junk: 4 }, []],
    ['the alignment-check flag', 'pushfq; or dword ptr [rsp], 0x40000; popfq', {}, ['abi-violation']],
    ['the flag that tests for cpuid', 'pushfq; xor dword ptr [rsp], 0x200000; popfq', {}, []],
  ])('%s', async (_, extra, options, kinds) => {
    expect(kindsOf(await strlen(extra, options))).toEqual(kinds);
  });

  it('a non-temporal store needs a fence after it', async () => {
    expect((await strlen('sfence; movnti [rsp - 8], rax')).warnings).toMatchObject([
      { kind: 'unfenced-store', line: 6 },
    ]);
    expect((await strlen('movnti [rsp - 8], rax; sfence')).warnings).toEqual([]);
  });

  it('the canary can be read through gs', async () => {
    expect((await strlen('mov rax, gs:[0x28]')).verdict).toBe('pass');
  });

  it('the count of an endless call includes its repeats', async () => {
    const { findings } = await strlen('mov rdx, rdi; 2: mov rsi, rdx; mov ecx, 2; rep lodsb; jmp 2b');
    expect(findings[0].message).toMatch(/after [\d,]+ instructions and [\d,]+ repeats/);
  });
});

describe('a large frame', () => {
  const framed = (size: number, probe = '') =>
    `${probe}; sub rsp, ${size}; mov [rsp], rcx; ${STRLEN.replace('rdi', 'rcx')}; add rsp, ${size}; ret`;

  it.each([
    ['a page deep needs no probe', framed(4104), []],
    ['any deeper does', framed(4112), ['abi-violation']],
    ['may be touched a page at a time', framed(8200, 'test [rsp - 4104], al'), []],
    [
      'may not be touched out of order',
      framed(8200, 'test [rsp - 8200], al; test [rsp - 4104], al'),
      ['abi-violation'],
    ],
    ['may be probed by __chkstk', framed(65544, 'mov eax, 65544; call __chkstk'), []],
    ['may not be larger than was probed', framed(65544, 'mov eax, 8192; call ___chkstk_ms'), ['abi-violation']],
  ])('under win64 %s', async (_, body, kinds) => {
    expect(kindsOf(await runSource(body, ['a'], { as: 'strlen', abi: 'win64' }))).toEqual(kinds);
  });

  it('is judged in a sweep by what each call has touched, not by what others did', async () => {
    const body = framed(5000, 'test cl, 7; jz 2f; sub rsp, 1000; mov [rsp], al; add rsp, 1000; 2:');
    expect(kindsOf(await checkSource(body, { as: 'strlen', abi: 'win64', depth: 'quick' }))).toEqual(['abi-violation']);
  });

  it('needs no probe under System V', async () => {
    expect((await strlen('sub rsp, 65544; mov [rsp], rdi; add rsp, 65544')).verdict).toBe('pass');
  });
});

describe('the place where the code lives', () => {
  const TABLE = '.section .rodata; t: .quad 0; .text';

  it('an address cut to 32 bits points at nothing', async () => {
    const { findings } = await strlen(`lea edx, [rip + t]; mov al, [rdx]; ${TABLE}`);
    expect(findings).toMatchObject([{ kind: 'read-fault', cause: expect.stringContaining('cut to 32 bits') }]);
  });

  it('code with an absolute address passes, with a note that names the line', async () => {
    const { verdict, notes } = await strlen(`mov edx, offset t; mov al, [rdx]; ${TABLE}`);
    expect([verdict, notes.join()]).toEqual(['pass', expect.stringMatching(/not position-independent: routine\.s:5/)]);
  });

  it.each([
    ['mov rdx, [rip + t]', []],
    ['mov rdx, [rip + t + 1]', ['outside-own-data']],
    ['mov dl, [rip + t - 128]', ['outside-own-data']],
  ])('%s, of a table of 8 bytes', async (load, warnings) => {
    const seen = await strlen(`${load}; ${TABLE}`);
    expect([seen.verdict, warningsOf(seen)]).toEqual(['pass', warnings]);
  });

  it('a result that needs zeros after the table is wrong', async () => {
    const { findings } = await runSource(`${STRLEN}; add rax, [rip + t + 4]; ret; ${TABLE}`, ['a'], { as: 'strlen' });
    expect(findings).toMatchObject([{ kind: 'wrong-result', cause: expect.stringContaining('if zeros lie there') }]);
  });
});
