/** The C library and the system give a routine no more than they promise. */
import { describe, expect, it } from 'vitest';
import { check } from '../../src/index.ts';
import { Workshop } from '../objects/workshop.ts';
import { checkSource, kindsOf, STRLEN } from '../support/subjects.ts';
import { describeWith } from '../support/system.ts';

const sweep = (body: string, options = {}) => checkSource(body, { as: 'strlen', depth: 'quick', ...options });
const titlesOf = ({ findings }) => findings.map(({ title }) => title);

describe('a block from malloc', () => {
  /** `use` has the block in rax, and r12 to keep things in. */
  const withBlock = (use: string) =>
    `push rbx; push r12; push r13; mov rbx, rdi; mov edi, 64; call malloc; test rax, rax; jz 9f; ${use}
     9: mov rdi, rbx; ${STRLEN}; pop r13; pop r12; pop rbx; ret`;
  const FREE = 'mov rdi, rax; call free';

  it('must be freed, on the path of a failed allocation too', async () => {
    expect(titlesOf(await sweep(withBlock(FREE)))).toEqual([]);
    expect(titlesOf(await sweep(withBlock('')))).toEqual(['leaks a block']);
    const second = `mov r12, rax; mov edi, 8; call malloc; test rax, rax; jz 9f; ${FREE}; mov rax, r12; ${FREE}`;
    expect((await sweep(withBlock(second))).findings).toMatchObject([
      { title: 'leaks a block', cause: expect.stringContaining('Free it on every path') },
    ]);
  });

  it('is aligned to 16 and no more', async () => {
    expect(kindsOf(await sweep(withBlock(`movdqa [rax], xmm0; ${FREE}`)))).toEqual([]);
    expect(kindsOf(await sweep(withBlock(`vmovdqa [rax], ymm0; ${FREE}`)))).toEqual(['cpu-exception']);
  });

  it('is aligned only to 8 on 32-bit Windows', async () => {
    const body = `sub esp, 8; push 64; call malloc; test eax, eax; jz 9f; movdqa [eax], xmm0; mov [esp], eax; call free
      9: add esp, 12; mov ecx, [esp + 4]; mov eax, -1; 1: inc eax; cmp byte ptr [ecx + eax], 0; jne 1b; ret`;
    expect(kindsOf(await sweep(body, { abi: 'cdecl' }))).toEqual([]);
    expect(kindsOf(await sweep(`${body} 4`, { abi: 'stdcall' }))).toEqual(['cpu-exception']);
  });
});

describe('a stack probe', () => {
  const across = (name: string, register: string) =>
    `mov ${register}, rcx; mov eax, 8200; call ${name}; mov rax, -1; 1: inc rax; cmp byte ptr [${register} + rax], 0; jne 1b; ret`;

  it.each([
    ['__chkstk', 'r10', 'fail'],
    ['__chkstk', 'r11', 'fail'],
    ['__chkstk', 'r9', 'pass'],
    ['___chkstk_ms', 'r10', 'pass'],
  ])('by %s, with the string in %s, gives %s', async (name, register, verdict) => {
    expect((await sweep(across(name, register), { abi: 'win64' })).verdict).toBe(verdict);
  });

  it('changes the flags', async () => {
    const body = `clc; ${across('___chkstk_ms', 'r9').replace('mov rax, -1', 'mov rax, -1; adc r9, 0')}`;
    expect((await sweep(body, { abi: 'win64' })).verdict).toBe('fail');
  });
});

describeWith(['nasm'], 'a misaligned 32-bit call', () => {
  const shop = new Workshop();

  it.each([
    ['macho32', 'fail'],
    ['win32', 'pass'],
  ])('in a %s object gives %s', async (format, verdict) => {
    shop.write(
      'call.asm',
      'section .text\nextern _strlen\nglobal _my_strlen\n_my_strlen: push dword [esp+4]\ncall _strlen\npop ecx\nret\n',
    );
    const { results } = await check(shop.make(`${format}.o`, `nasm -f ${format} call.asm`), { depth: 'quick' });
    expect(results[0].verdict).toBe(verdict);
  });
});

it('an endless loop round a long rep is found and explained', async () => {
  const body = 'sub rsp, 4000000; 1: mov rdi, rsp; mov ecx, 4000000; rep stosb; jmp 1b';
  expect(kindsOf(await sweep(body))).toEqual(['no-return']);
});
