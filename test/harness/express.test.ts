import { describe, expect, it } from 'vitest';
import { sweep } from '../../src/sweep/runner.ts';
import { subjectOfSource } from '../support/subjects.ts';

/** Every outcome of a slice of a normal sweep in turn, and its tally. */
function outcomesOf(subject) {
  const outcomes: number[] = [];
  const onCase = (_, outcome) => void outcomes.push(outcome);
  const tally = sweep(subject, { depth: 'normal', seed: 1, share: { index: 2, count: 1000 }, onCase });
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
    ['a byte', 'mtf', sysv('mtf_pshufb', 'or al, 1'), {}],
    ['a byte written in place', 'mtf', sysv('mtf_pshufb', 'inc byte ptr [rdi + 255]'), {}],
    ['a wide output', 'wcpcpy', sysv('wcpcpy_sse2', 'mov byte ptr [rax + 3], 1'), {}],
    ['a store past the end', 'stpecpy', sysv('stpecpy_sse2', 'or byte ptr [rax + 1], 0'), {}],
    ['a store before the start', 'memset', sysv('memset_sse2', 'or byte ptr [rdi - 1], 0'), {}],
    ['a store to the input', 'strlen', sysv('strlen_sse2', 'or byte ptr [rdi], 0'), {}],
    ['a load from the next page', 'strlen', sysv('strlen_sse2', 'mov cl, [rdi + rax + 16]'), {}],
    ['a load from the page before', 'strlen', sysv('strlen_sse2', 'mov cl, [rdi - 13]'), {}],
    ['an over-read', 'strlen', sysv('strlen_byte', 'mov cl, [rdi - 1]'), { reads: 'exact' }],
    ['a neighbour', 'strlen', sysv('strlen_sse2', 'cmp byte ptr [rdi - 1], 1; adc rax, 0'), {}],
    ['junk on the stack', 'strlen', sysv('strlen_sse2', 'bt dword ptr [rsp - 100], 0; adc rax, 0'), {}],
    ['junk in a vector', 'strlen', sysv('strlen_sse2', 'movd ecx, xmm9; shr ecx, 1; adc rax, 0'), {}],
    ['a saved register', 'strlen', sysv('strlen_sse2', 'inc r12'), {}],
    ["the caller's frame", 'strlen', sysv('strlen_sse2', 'or byte ptr [rsp + 8], 0'), {}],
    ['an exception', 'strlen', sysv('strlen_sse2', 'ud2'), {}],
    ['a saved vector', 'strlen', `${WIN64_STRLEN}; pxor xmm15, xmm15; 1: ret`, { abi: 'win64' }],
    ['a 32-bit frame', 'strlen', `${CDECL_STRLEN}; or byte ptr [esp + 8], 0; 1: ret`, { abi: 'cdecl' }],
  ])('when the fault is in %s', async (_, as, body, options) => {
    const subject = await subjectOfSource(body, { as, ...options });
    const fast = outcomesOf(subject);
    expect(fast.tally.cases).toBeGreaterThan(6000);
    expect(fast.failures).toBeGreaterThan(20);
    expect(fast).toEqual(outcomesOf(withoutExpress(subject)));
  });
});
