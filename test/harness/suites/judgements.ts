import { expect, it } from 'vitest';
import { kindsOf, runSource, STRLEN } from '../../support/subjects.ts';

export function judgements(engine: string) {
  const strlen = async (extra: string, options = {}) =>
    runSource(`${extra}; ${STRLEN}; ret`, ['a'], { as: 'strlen', engine, ...options });

  it.each([
    ['a 16-byte load 15 bytes before a guard page faults', 'movdqu xmm0, [rdi]', { guard: 'end-13' }, ['read-fault']],
    ['a 16-byte load 16 bytes before a guard page does not', 'movdqu xmm0, [rdi]', { guard: 'end-14' }, []],
    ['a load just before the first page faults', 'mov al, [rdi - 1]', { guard: 'start' }, ['read-fault']],
    ['a prefetch is no access', 'prefetcht0 [rdi + 64]', { guard: 'end', reads: 'exact' }, []],
    [
      'aligned passes an aligned load that includes a byte',
      'movdqa xmm0, [rdi - 5]',
      { align: 5, reads: 'aligned' },
      [],
    ],
    ['aligned fails an unaligned over-read', 'movdqu xmm0, [rdi]', { align: 5, reads: 'aligned' }, ['over-read']],
    [
      'aligned fails an aligned load that includes no byte',
      'movdqa xmm0, [rdi + 16]',
      { reads: 'aligned' },
      ['over-read'],
    ],
    ['exact fails one byte too many', 'mov al, [rdi + 2]', { reads: 'exact' }, ['over-read']],
    ['storing the value that is there is a write', 'or byte ptr [rdi], 0', {}, ['write-out-of-bounds']],
    ['a store to static data is a write', 'mov [rip + v], al; .data; v: .byte 0; .text', {}, ['write-out-of-bounds']],
    ['its own data may be read', 'mov al, [rip + v]; .data; v: .byte 0; .text', { reads: 'exact' }, []],
    ['a pointer cut to 32 bits faults', 'mov edi, edi', {}, ['read-fault']],
    ['a misaligned movdqa is an exception', 'movdqa xmm0, [rdi]', { align: 8 }, ['cpu-exception']],
    ['division by zero is an exception', 'xor ecx, ecx; div ecx', {}, ['cpu-exception']],
    ['ud2 is an exception', 'ud2', {}, ['cpu-exception']],
    ['hlt is an exception', 'hlt', {}, ['cpu-exception']],
    ['a wild jump is an exception', 'jmp rdi', {}, ['cpu-exception']],
    ['a missing pop is harm to the stack, and a wild jump', 'push rdi', {}, ['cpu-exception', 'abi-violation']],
    ['the stack pointer must come back', 'pop rcx; push rcx; push rcx', {}, ['abi-violation']],
    ["the caller's frame must not be written", 'mov byte ptr [rsp + 8], 0', {}, ['abi-violation']],
    ['the upper half of a saved register counts', 'mov r15d, r15d', {}, ['abi-violation']],
    ['the direction flag must be clear', 'std', {}, ['abi-violation']],
    ['scratch registers may change', 'xor r11d, r11d; pxor xmm6, xmm6', {}, []],
    ['an endless loop does not return', '2: jmp 2b', {}, ['no-return']],
  ])('%s', async (_, extra, options, kinds) => {
    expect(kindsOf(await strlen(extra, options))).toEqual(kinds);
  });

  const WIN64 = STRLEN.replace('rdi', 'rcx');
  const CDECL = 'mov ecx, [esp + 4]; mov eax, -1; 1: inc eax; cmp byte ptr [ecx + eax], 0; jne 1b';
  it.each([
    ['win64', 'may use its shadow space', `mov [rsp + 32], rax; ${WIN64}; ret`, []],
    ['win64', 'may not write above that', `mov [rsp + 40], al; ${WIN64}; ret`, ['abi-violation']],
    ['win64', 'must keep rdi', `mov rdi, rcx; ${STRLEN}; ret`, ['abi-violation']],
    ['win64', 'must keep xmm15', `pxor xmm15, xmm15; ${WIN64}; ret`, ['abi-violation']],
    ['win64', 'may change xmm5', `pxor xmm5, xmm5; ${WIN64}; ret`, []],
    ['cdecl', 'may write its arguments', `${CDECL}; mov [esp + 4], eax; ret`, []],
    ['cdecl', 'may not write past them', `${CDECL}; mov [esp + 8], al; ret`, ['abi-violation']],
    ['cdecl', 'must leave them for the caller to pop', `${CDECL}; ret 4`, ['abi-violation']],
  ])('under %s a routine %s', async (abi, _, body, kinds) => {
    expect(kindsOf(await runSource(body, ['a'], { as: 'strlen', abi, engine }))).toEqual(kinds);
  });

  it('warns of data below the red zone, and not within it', async () => {
    expect((await strlen('mov [rsp - 128], rax')).warnings).toEqual([]);
    expect(await strlen('mov [rsp - 129], al')).toMatchObject({
      verdict: 'pass',
      warnings: [{ kind: 'below-red-zone', line: 5 }],
    });
  });

  it('cannot tell what a system call or a missing function does', async () => {
    expect(await strlen('syscall')).toMatchObject({ verdict: 'inconclusive', inconclusive: [{ line: 5 }] });
    expect((await strlen('call helper')).inconclusive[0].message).toMatch(/helper/);
  });
}
