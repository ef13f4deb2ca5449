import { execSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { listPitfalls } from '../../src/load/catalogue/files.ts';
import { findingOfKind } from '../findings/causes/findings.ts';
import { faults } from '../findings/causes/samples.ts';
import { fencepost } from '../support/command.ts';
import { STRLEN } from '../support/subjects.ts';
import { describeWith, scratchFolder } from '../support/system.ts';
import { emit, sourceIn } from './reproducer.ts';

const SYMPTOMS = {
  'read-fault': /page fault at/,
  'write-out-of-bounds': /holds|page fault at/,
  'wrong-result': /holds/,
  'abi-violation': /not preserved|entry_sp|direction flag/,
  'cpu-exception': /general-protection/,
  'no-return': /does not return/,
};
const SAME_VALUE_STORES = ['10-memset', 'pitfalls/memset-tail-rewrite'];

const replayOf = async (target, kind, options = {}) => (await findingOfKind(target, kind, options)).reproduce;

describeWith(['gcc', 'gcc-multilib', 'libunicorn2'], 'the emitted C on the host CPU', () => {
  const folder = scratchFolder();

  function expectToShow({ limits, runWith }, name, kind, file) {
    const isHidden = SAME_VALUE_STORES.includes(name);
    expect(limits).toEqual(isHidden ? [expect.stringMatching(/^Hardware cannot show this write-out-of-bounds/)] : []);
    expect(runWith([file])).toEqual(
      isHidden ? { status: 0, stdout: 'all is right\n' } : { status: 1, stdout: expect.stringMatching(SYMPTOMS[kind]) },
    );
  }

  it.each(faults)('$id fails with its $kind, and passes once mended', async ({ id, options, kind }) => {
    const [bad, good] = ['bad', 'good'].map((twin) => `fixtures/faults/${id}.${twin}.s`);
    const emitted = emit(await replayOf(bad, kind, options), folder);
    expectToShow(emitted, id, kind, bad);
    expect(emitted.runWith([good])).toEqual({ status: 0, stdout: 'all is right\n' });
    expect(readFileSync(emitted.source, 'utf8').split('\n').length).toBeLessThan(300);
  });

  it.each(listPitfalls())('$routine fails with its $finding', async ({ routine, finding, file }) => {
    expectToShow(emit(await replayOf(routine, finding), folder), routine, finding, file);
  });

  const COUNT = 'or eax, -1; 1: inc eax; cmp byte ptr [esi + eax], 0; jne 1b';
  const FILL = '1: sub rcx, 1; jb 2f; mov [rax + rcx], bl; jmp 1b; 2: ret';
  const WIDE_COPY = 'mov rax, rdi; movups xmm0, [rsi]; movups [rdi], xmm0; ret';

  it.each([
    ['a private convention', 'strlen', `${COUNT}; ret`, 'abc --abi cdecl --arguments esi', /all is right/],
    ['no result', 'memset', FILL, '_ x 5 --arguments rax,rbx,rcx --result none', /all is right/],
    [
      'stdcall',
      'strlen',
      `push esi; mov esi, [esp + 8]; ${COUNT}; pop esi; ret 4`,
      'abc --abi stdcall',
      /all is right/,
    ],
    [
      'a missing ret 4',
      'strlen',
      `push esi; mov esi, [esp + 8]; ${COUNT}; pop esi; ret`,
      'abc --abi stdcall',
      /stack pointer/,
    ],
    ['a register that is set', 'strlen', `${STRLEN}; add rax, r9; ret`, 'abc --set r9=2', /holds 0x5;/],
    ['a flag that is set', 'strlen', 'mov eax, 0; adc eax, 3; ret', 'abc --set cf=1', /holds 0x4;/],
    ['a stack word that is set', 'strlen', 'mov rax, [rsp - 24]; ret', 'abc --set rsp-24=7', /holds 0x7;/],
    ['filler copied over filler', 'memcpy', WIDE_COPY, '_ abc 3', /d\+3 holds/],
    ['a store to an input', 'strlen', `or byte ptr [rdi], 0; ${STRLEN}; ret`, 'abc', /page fault at s\+0/],
    ['a missing emms', 'strlen', `${STRLEN}; pxor mm0, mm0; ret`, 'abc --engine unicorn', /x87 stack/],
    ['a reset MXCSR', 'strlen', `${STRLEN}; push 0x1f80; ldmxcsr [rsp]; pop rcx; ret`, 'abc --junk 4', /MXCSR/],
  ])('follows %s', (_, symbol, body, words, expected) => {
    const file = sourceIn(folder, `${symbol}.s`, symbol, body);
    const { report, limits, runWith } = emit(['run', file, ...words.split(' ')], folder);
    expect(limits).toEqual([]);
    expect(runWith([file])).toEqual({
      status: Number(report.verdict === 'fail'),
      stdout: expect.stringMatching(expected),
    });
  });

  it.each([
    ['strcat/byte', 'abc de'],
    ['strdup/sse2', 'hello'],
    ['wcsncmp/unit', 'ab ac 2'],
    ['memmove/byte', 'at:s+3 fill:100000:616263 90000'],
  ])('passes %s, built as the command says', (routine, words) => {
    const { report, source } = emit(['run', routine, ...words.split(' ')], folder);
    const command = report.reproducer.command.replace(' && ./a.out', ` -o ${source}.out && ${source}.out`);
    expect(execSync(command, { encoding: 'utf8' })).toBe('all is right\n');
    expect(readFileSync(source).length).toBeLessThan(10_000);
  });

  it.each([
    ['a read policy', 'strlen', `mov cl, [rdi - 1]; ${STRLEN}; ret`, 'abc --reads exact', /cannot show this over-read/],
    ['a stand-in', 'my_strlen', 'call strlen; ret', 'abc', /may not show this abi-violation: the emulator's strlen/],
    [
      'an undefined flag',
      'strlen',
      'mov eax, 0; bsf ecx, edi; adc eax, 3; ret',
      'abc --set undefined-cf=1',
      /may not show.*undefined/,
    ],
  ])('says that the host may miss what rests on %s', (_, symbol, body, words, expected) => {
    const file = sourceIn(folder, `${symbol}.s`, symbol, body);
    expect(emit(['run', file, ...words.split(' ')], folder).limits).toEqual([expect.stringMatching(expected)]);
  });

  it("does not link the C library's function in place of a missing routine", () => {
    const file = sourceIn(folder, 'strlen.s', 'strlen', 'xor eax, eax; ret');
    expect(() => emit(['run', file, 'abc'], folder).runWith([])).toThrow(/strlen/);
  });
});

describeWith(['gcc-multilib', 'libc6-dev', 'libc6-dev-i386', 'musl-dev'], 'the emitted C for a C library', () => {
  const cwd = scratchFolder();

  it.each([
    ['/usr/lib/x86_64-linux-gnu/libc.a', '__strcasecmp_sse2', 'Hi hI'],
    ['/usr/lib32/libc.a', '__strnlen_sse2', 'hi 5'],
    ['/usr/lib/x86_64-linux-musl/libc.a', 'strchr', 'hi i'],
  ])('passes with %s, built as the command says', (archive, symbol, words) => {
    const { report } = emit(['run', archive, '--symbol', symbol, ...words.split(' ')], cwd);
    expect(execSync(report.reproducer.command, { cwd, encoding: 'utf8' })).toBe('all is right\n');
  });

  it('is refused for a shared one that cannot be loaded beside glibc', () => {
    const words = ['run', '/usr/lib/x86_64-linux-musl/libc.so', 'hi', '--symbol', 'strlen', '--emit-c', 'a.c'];
    expect(fencepost(words, { cwd })).toMatchObject({ status: 2, stderr: expect.stringContaining('name its libc.a') });
  });
});

describeWith(['gcc', 'nasm'], 'the command that builds the emitted C', () => {
  const cwd = scratchFolder();
  const viaStrlen = (name: string) => `extern ${name}\nglobal my_strlen\nmy_strlen: jmp ${name}\n`;

  it.each([
    ['NASM in a .S file, with a plain call of the C library', 'a.S', viaStrlen('strlen')],
    ['NASM for macOS', 'b.s', viaStrlen('_strlen')],
    [
      'code that is not position-independent',
      'c.s',
      `.intel_syntax noprefix; .globl my_strlen; my_strlen: mov ecx, offset 9f; jmp rcx; 9: ${STRLEN}; ret\n`,
    ],
  ])('takes %s', (_, name, source) => {
    writeFileSync(`${cwd}/${name}`, source);
    const { report } = emit(['run', `${cwd}/${name}`, 'hi'], cwd);
    expect(execSync(report.reproducer.command, { cwd, encoding: 'utf8', stdio: 'pipe' })).toBe('all is right\n');
  });
});

describeWith(['clang'], 'the emitted C under clang', () => {
  const folder = scratchFolder();

  it('shows the same fault', () => {
    const { runWith } = emit(['run', 'pitfalls/memcpy-clobbers-rbx', '_', 'abc', '3'], folder);
    expect(runWith(['asm/pitfalls/memcpy-clobbers-rbx.s'], 'clang').stdout).toBe('wrong: rbx is not preserved\n');
  });
});
