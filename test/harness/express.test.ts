import { describe, expect, it } from 'vitest';
import { parseCase } from '../../src/arguments/parse-case.ts';
import { stackTop, usualAddress } from '../../src/harness/addresses.ts';
import { Express } from '../../src/harness/express/express.ts';
import { Harness, withHarness } from '../../src/harness/harness.ts';
import { defineContract } from '../../src/index.ts';
import { catalogueFiles } from '../../src/load/catalogue.ts';
import { loadSubject } from '../../src/load/subjects.ts';
import { sweep } from '../../src/sweep/runner.ts';
import { NEVER } from '../../src/sweep/tally.ts';
import { STRLEN, subjectOfSource } from '../support/subjects.ts';
import { describeWith } from '../support/system.ts';

const SLICE = { index: 2, count: 1000 };

/** Every outcome of a slice of a normal sweep in turn, and its tally. */
function outcomesOf(subject, share = SLICE) {
  const outcomes: number[] = [];
  const onCase = (_, outcome) => void outcomes.push(outcome);
  const tally = sweep(subject, { depth: 'normal', seed: 1, share, onCase });
  return {
    outcomes: outcomes.join(''),
    failures: outcomes.filter(Boolean).length,
    tally: { ...tally, covered: tally.covered.sort() },
  };
}

const withoutExpress = (subject) => ({
  ...subject,
  engine: (...parts) => Object.defineProperty(subject.engine(...parts), 'seal', { value: undefined }),
});

/** Compares the two ways, and says how many calls failed and what share of them all took the short cut. */
function expectSameBothWays(subject, share = SLICE) {
  const { call } = Harness.prototype;
  let judged = 0;
  Harness.prototype.call = function (each) {
    judged++;
    return call.call(this, each);
  };
  const fast = outcomesOf(subject, share);
  Harness.prototype.call = call;
  expect(fast.tally.cases).toBeGreaterThan(200);
  expect(fast).toEqual(outcomesOf(withoutExpress(subject), share));
  return { failures: fast.failures, hurried: 1 - judged / fast.tally.cases };
}

/** A right routine, with a fault at one alignment in four: so a call that passes has moves that do not. */
const sysv = (name: string, fault: string) =>
  `push rdi; call fp_${name}; pop rdi; lea ecx, [rdi + 4]; test cl, 12; jnz 1f; ${fault}; 1: ret`;
const WIN64_STRLEN = 'mov rax, -1; 2: inc rax; cmp byte ptr [rcx + rax], 0; jne 2b; test cl, 12; jnz 1f';
const CDECL_STRLEN =
  'mov ecx, [esp + 4]; mov eax, -1; 2: inc eax; cmp byte ptr [ecx + eax], 0; jne 2b; test cl, 12; jnz 1f';

describe('a call and its moves come to the same by the short cut as in the harness', () => {
  it.each([
    ['a size', 'strlen', sysv('strlen_sse2', 'bts rax, 32'), {}],
    ['a pointer', 'memchr', sysv('memchr_sse2', 'mov eax, eax'), {}],
    ['a sign', 'memcmp', sysv('memcmp_sse2', 'neg eax'), {}],
    ['an int', 'memeqzero', sysv('memeqzero_sse2', 'add eax, eax'), {}],
    ['a status', 'memcpy_s', sysv('memcpy_s_plain', 'xor eax, eax'), {}],
    ['a byte', 'mtf', sysv('mtf_pshufb', 'or al, 1'), {}],
    ['a byte written in place', 'mtf', sysv('mtf_pshufb', 'inc byte ptr [rdi + 255]'), {}],
    ['a wide output', 'wcpcpy', sysv('wcpcpy_sse2', 'mov byte ptr [rax + 3], 1'), {}],
    [
      'an output left unwritten',
      'memset',
      'lea ecx, [rdi + 4]; test cl, 12; jnz fp_memset_sse2; mov rax, rdi; ret',
      {},
    ],
    ['an overlap', 'memmove', 'lea ecx, [rdi + 4]; test cl, 12; jnz fp_memmove_sse2; jmp fp_memcpy_byte', {}],
    ['a store past the end', 'stpecpy', sysv('stpecpy_sse2', 'or byte ptr [rax + 1], 0'), {}],
    ['a store before the start', 'memset', sysv('memset_sse2', 'or byte ptr [rdi - 1], 0'), {}],
    ['a store to the input', 'strlen', sysv('strlen_sse2', 'or byte ptr [rdi], 0'), {}],
    ['a store to the thread block', 'strlen', sysv('strlen_sse2', 'mov rcx, fs:[0x28]; mov fs:[0x28], rcx'), {}],
    ['a load past the thread block', 'strlen', sysv('strlen_sse2', 'mov rcx, fs:[0x28]; mov rcx, fs:[0x29]'), {}],
    ['a load from the next page', 'strlen', sysv('strlen_sse2', 'mov cl, [rdi + rax + 16]'), {}],
    ['a load from the page before', 'strlen', sysv('strlen_sse2', 'mov cl, [rdi - 13]'), {}],
    ['an over-read', 'strlen', sysv('strlen_byte', 'mov cl, [rdi - 1]'), { reads: 'exact' }],
    ['a neighbour', 'strlen', sysv('strlen_sse2', 'cmp byte ptr [rdi - 1], 1; adc rax, 0'), {}],
    ['junk on the stack', 'strlen', sysv('strlen_sse2', 'bt dword ptr [rsp - 100], 0; adc rax, 0'), {}],
    [
      'junk deep in the stack',
      'strlen',
      sysv('strlen_sse2', 'sub rsp, 4096; bt dword ptr [rsp], 0; adc rax, 0; add rsp, 4096'),
      {},
    ],
    ['junk in a vector', 'strlen', sysv('strlen_sse2', 'movd ecx, xmm9; shr ecx, 1; adc rax, 0'), {}],
    ['junk above an int', 'memchr', 'mov rcx, rsi; shr rcx, 62; cmp ecx, 2; jne fp_memchr_sse2; ud2', {}],
    ['a saved register', 'strlen', sysv('strlen_sse2', 'inc r12'), {}],
    ['the direction flag', 'strlen', sysv('strlen_sse2', 'std'), {}],
    ['the stack pointer', 'strlen', sysv('strlen_sse2', 'ret 8'), {}],
    ['the return address', 'strlen', sysv('strlen_sse2', 'inc qword ptr [rsp]'), {}],
    ["the caller's frame", 'strlen', sysv('strlen_sse2', 'or byte ptr [rsp + 8], 0'), {}],
    ['an exception', 'strlen', sysv('strlen_sse2', 'ud2'), {}],
    ['a saved vector', 'strlen', `${WIN64_STRLEN}; pxor xmm15, xmm15; 1: ret`, { abi: 'win64' }],
    ['its upper half', 'strlen', `${WIN64_STRLEN}; movq xmm6, xmm6; 1: ret`, { abi: 'win64' }],
    ['a 32-bit frame', 'strlen', `${CDECL_STRLEN}; or byte ptr [esp + 8], 0; 1: ret`, { abi: 'cdecl' }],
  ])('when the fault is in %s', async (_, as, body, options) => {
    const { failures, hurried } = expectSameBothWays(await subjectOfSource(body, { as, ...options }));
    expect(failures).toBeGreaterThan(20);
    expect(hurried).toBeGreaterThan(0.1);
  });

  it.each([
    ['the stack pointer is never moved', `${STRLEN}; jmp [rsp]`, {}],
    [
      'no register could hold the right size',
      'mov rax, -1; ret',
      {
        as: 'minus',
        contract: defineContract({
          name: 'minus',
          parameters: [{ name: 's', type: 'string' }],
          returns: 'size',
          reference: () => -1,
        }),
      },
    ],
  ])('when %s', async (_, body, options) => {
    expect(expectSameBothWays(await subjectOfSource(body, { as: 'strlen', ...options })).hurried).toBeLessThanOrEqual(
      0,
    );
  });

  it.each([
    ['a missing vzeroupper', 'vpor ymm0, ymm0, ymm0', 'dirtyReturn'],
    ['a store below the red zone', 'mov [rsp - 129], al', 'belowRedZone'],
  ])('when it earns a warning for %s', async (_, fault, warning) => {
    // The deep frame makes the stack's junk reach past the red zone.
    const body = `sub rsp, 512; mov [rsp], al; add rsp, 512; ${sysv('strlen_sse2', fault)}`;
    const subject = await subjectOfSource(body, { as: 'strlen' });
    expect(expectSameBothWays(subject).hurried).toBeGreaterThan(0.1);
    expect(outcomesOf(subject).tally[warning]).toBeLessThan(NEVER);
  });

  it.each([
    ['clean', 'vzeroupper'],
    ['dirty too', 'nop'],
  ])('when most calls return without a vzeroupper, and a rare, earlier ret is %s', async (_, ending) => {
    const body = `vpor ymm0, ymm0, ymm0; ${STRLEN}; lea ecx, [rdi + rax]; cmp cl, 77; jne 8f; ${ending}; ret; 8: ret`;
    expect(expectSameBothWays(await subjectOfSource(body, { as: 'strlen' })).hurried).toBeGreaterThan(0.99);
  });

  it.each([
    ['right', 'nop', false],
    ['wrong at one of them', 'xor eax, 1', true],
  ])('when it jumps into the midst of straight code, and is %s', async (_, first, fails) => {
    const jump = 'lea rcx, [rip + 8f]; mov edx, edi; not edx; and edx, 15; lea rcx, [rcx + 4 * rdx]; jmp rcx';
    const body = `${STRLEN}; ${jump}; .p2align 2; 8: nop; .p2align 2; ${first}; .p2align 2; .rept 60; nop; .endr; ret`;
    const subject = await subjectOfSource(body, { as: 'strlen' });
    const { failures, hurried } = expectSameBothWays(subject, { index: 2, count: 20 });
    expect(failures > 0).toBe(fails);
    expect(hurried).toBeGreaterThan(0.7);
  });

  it('when it reads where the buffer of an earlier call lay', async () => {
    const subject = await subjectOfSource(sysv('strlen_sse2', 'mov cl, [0x7fffffff]'), { as: 'strlen' });
    expect(expectSameBothWays(subject, { index: 0, count: 5 }).failures).toBeGreaterThan(20);
  });

  it.each(catalogueFiles().flatMap((entry, index) => (index % 3 ? [] : { ...entry, slice: index % 80 })))(
    'for $routine, $abi, and nearly all take it',
    async ({ routine, abi, slice }) => {
      expect(
        expectSameBothWays(await loadSubject(routine, { abi }), { ...SLICE, index: slice }).hurried,
      ).toBeGreaterThan(0.85);
    },
  );

  describeWith(['libc6-dev'], 'for glibc', () => {
    it.each([
      ['masked loads', '__memcmp_evex_movbe'],
      ['masked stores', '__memset_evex_unaligned'],
      ['a jump table', '__strcpy_sse2_unaligned'],
      ['the stack protector', '__strpbrk_generic'],
    ])('with %s', async (_, symbol) => {
      const subject = await loadSubject('/usr/lib/x86_64-linux-gnu/libc.a', { symbols: [symbol] });
      expect(expectSameBothWays(subject).hurried).toBeGreaterThan(0.85);
    });
  });
});

const helloAt = (subject, address: number) => parseCase(subject, ['hello'], { at: [`${address}`] });

/** Gives a function that says whether "hello" at an address passes by the short cut. */
function shortCutOf(harness) {
  const express = Express.through(harness, [], []);
  return (address: number) => {
    const call = helloAt(harness.subject, address);
    harness.expectation.form(call);
    return express.call(call, { first: 0, count: 0, isReversed: false }) === 1;
  };
}

it("a buffer that would take over the stack's windows is left to the harness", async () => {
  withHarness(await loadSubject('strlen/byte', { abi: 'cdecl' }), (harness) => {
    const addresses = [usualAddress(0, 32), stackTop(32) + 8192, usualAddress(0, 32)];
    expect(addresses.map(shortCutOf(harness))).toEqual([true, false, true]);
  });
});

it('the windows that the harness opened for one call do not serve the next', async () => {
  const subject = await subjectOfSource(`mov cl, [0x70000000]; ${STRLEN}; ret`, { as: 'strlen' });
  withHarness(subject, (harness) => {
    expect(harness.call(helloAt(subject, 0x7000_0000))).toBe(0);
    expect([usualAddress(0, 64), 0x7000_0000].map(shortCutOf(harness))).toEqual([false, true]);
  });
});
