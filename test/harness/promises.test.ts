/** A routine gets only what its caller promises, in a sweep and in a proof alike. */
import { describe, expect, it } from 'vitest';
import { proveSource } from '../prove/support/proofs.ts';
import { checkSource, kindsOf, STRLEN } from '../support/subjects.ts';

/** The kinds of finding, or else the verdict, from each. */
async function judged(body: string, given = {}) {
  const options = { as: 'strlen', ...given };
  const results = [await checkSource(body, { depth: 'quick', ...options }), await proveSource(body, options)];
  return results.map((each) => kindsOf(each).join() || each.verdict);
}
const RIGHT = ['pass', 'proved'];
const both = (kind: string) => [kind, kind];

describe("the caller's control registers", () => {
  const mxcsr = (change: string) => `stmxcsr [rsp - 4]; ${change}; ldmxcsr [rsp - 4]`;
  const x87 = (change: string) => `sub rsp, 520; fxsave [rsp]; ${change}; fxrstor [rsp]; add rsp, 520`;

  it.each([
    ['a rounding bit of MXCSR', mxcsr('and dword ptr [rsp - 4], ~0x4000')],
    ['its denormals-are-zero bit', mxcsr('and dword ptr [rsp - 4], ~0x40')],
    ['one of its exception masks', mxcsr('or dword ptr [rsp - 4], 0x200')],
    ['the x87 control word', x87('mov word ptr [rsp], 0x37f')],
  ])('resetting %s is a finding', async (_, code) => {
    expect(await judged(`${code}; ${STRLEN}; ret`)).toEqual(both('abi-violation'));
  });

  it('may be saved and restored, and lose their record of exceptions', async () => {
    expect(await judged(`${mxcsr('and dword ptr [rsp - 4], ~0x3f')}; ${x87('')}; ${STRLEN}; ret`)).toEqual(RIGHT);
  });
});

describe("a section's alignment", () => {
  const loading = (instruction: string, data: string) => `${instruction}, [rip + v]; ${STRLEN}; ret; ${data}; .zero 64`;

  it.each([
    ['movdqa xmm0', '.section .rodata; v:'],
    ['movdqa xmm0', '.data; .balign 8; .quad 1; v:'],
    ['movdqa xmm0', '.data; .balign 4; .long 1, 2, 3; v:'],
    ['pxor xmm0', '.bss; .zero 15; v:'],
    ['vmovdqa ymm0', '.section .rodata; .balign 16; .zero 16; v:'],
  ])('is no more than it declares, so %s faults after %j', async (instruction, data) => {
    expect(await judged(loading(instruction, data))).toEqual(both('cpu-exception'));
  });

  it('is named as the cause', async () => {
    const { findings } = await checkSource(loading('movdqa xmm0', '.data; v:'), { as: 'strlen', depth: 'quick' });
    expect(findings[0].cause).toContain('Nothing aligns v to 16 bytes');
  });

  it('is no less', async () => {
    expect(await judged(loading('movdqa xmm0', '.data; .byte 1; .balign 16; v:'))).toEqual(RIGHT);
  });
});

describe('memory below the red zone', () => {
  const keeping = (store: string, load: string) => `${store}; xor edi, edi; ${load}; ${STRLEN}; ret`;

  it.each([
    ['mov [rsp - 136], rdi', 'mov rdi, [rsp - 136]'],
    ['mov [rsp - 132], rdi', 'mov rdi, [rsp - 132]'],
    ['mov [rsp - 8000], rdi', 'mov rdi, [rsp - 8000]'],
    ['mov [rsp - 256], rdi', 'sub rsp, 256; mov rdi, [rsp]; add rsp, 256'],
    ['sub rsp, 256; mov [rsp], rdi; add rsp, 256', 'mov rdi, [rsp - 256]'],
  ])('may not be read back after %s, by %s', async (store, load) => {
    expect(await judged(keeping(store, load))).toEqual(both('abi-violation'));
  });

  it.each([
    ['mov [rsp - 128], rdi', 'mov rdi, [rsp - 128]'],
    ['mov [rsp - 256], rax; sub rsp, 256; mov [rsp], rdi', 'mov rdi, [rsp]; add rsp, 256'],
    [
      'sub rsp, 4096; mov [rsp], rdi; add rsp, 4096; mov rsi, rdi',
      `${'or qword ptr [rsp - 4096], 0;'.repeat(3)} mov rdi, rsi`,
    ],
  ])('is no concern in %s, and then %s', async (store, load) => {
    expect(await judged(keeping(store, load))).toEqual(RIGHT);
  });
});

describe('NULL with a length of 0', () => {
  const COPY = 'mov rax, rdi; mov rcx, rdx; rep movsb; ret';

  it('may change the result, with a warning', async () => {
    const body = `xor eax, eax; test rsi, rsi; jnz 1f; ret; 1: ${COPY}`;
    for (const result of [
      await checkSource(body, { as: 'memcpy', depth: 'quick' }),
      await proveSource(body, { as: 'memcpy' }),
    ]) {
      expect(result).toMatchObject({ findings: [], inconclusive: [], warnings: [{ kind: 'null-changes-result' }] });
    }
  });

  it('excuses no wrong result for a real pointer', async () => {
    const body = `xor eax, eax; test rdx, rdx; jnz 1f; ret; 1: ${COPY}`;
    expect(await judged(body, { as: 'memcpy' })).toEqual(both('wrong-result'));
  });

  it('may not be read, by the promise of C2y', async () => {
    const body = `test rsi, rsi; jnz 1f; mov al, [rsi]; 1: ${COPY}`;
    const { findings } = await checkSource(body, { as: 'memcpy', depth: 'quick' });
    expect(findings).toMatchObject([{ kind: 'read-fault', cause: expect.stringContaining('rests on C2y') }]);
  });

  it('is never given to strndup', async () => {
    const body = 'test rdi, rdi; jnz strndup; ud2';
    expect((await checkSource(body, { as: 'strndup', depth: 'quick' })).verdict).toBe('pass');
  });
});

describe('a limit', () => {
  it('may be RSIZE_MAX exactly', async () => {
    const body = 'mov rax, 0x7fffffffffffffff; cmp rsi, rax; jne memmove_s; mov eax, 22; ret';
    expect(kindsOf(await checkSource(body, { as: 'memmove_s', depth: 'quick' }))).toEqual(['wrong-result']);
  });

  it("beyond the object is glibc's promise for wmemchr, and the finding says so", async () => {
    const body = `lea rdx, [rdi + 4 * rdx]; mov rax, rdi; 1: cmp rax, rdx; jae 2f; cmp [rax], esi; je 3f; add rax, 4; jmp 1b
      2: xor eax, eax; 3: ret`;
    const { findings } = await checkSource(body, { as: 'wmemchr', depth: 'quick' });
    expect(findings).toMatchObject([{ cause: expect.stringContaining("rests on glibc's practice") }]);
  });
});

describe('the stack of 32-bit Windows', () => {
  const COUNT = 'mov ecx, [esp + 4]; mov eax, -1; 1: inc eax; cmp byte ptr [ecx + eax], 0; jne 1b';

  it('is aligned only to 4, where that of Linux is aligned to 16', async () => {
    const body = `sub esp, 28; movaps [esp], xmm0; add esp, 28; ${COUNT}; ret`;
    expect(await judged(`${body} 4`, { abi: 'stdcall' })).toEqual(both('cpu-exception'));
    expect(await judged(body, { abi: 'cdecl' })).toEqual(RIGHT);
  });

  it.each([
    [4096, RIGHT],
    [4100, both('abi-violation')],
  ])('may end a page just below any push, so a frame of %i gives %j', async (size, expected) => {
    const body = `push ebx; push ebx; sub esp, ${size}; mov [esp], eax; add esp, ${size + 8}; ${COUNT}; ret 4`;
    expect(await judged(body, { abi: 'stdcall' })).toEqual(expected);
  });
});
