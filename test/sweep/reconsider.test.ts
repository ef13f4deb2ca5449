import { describe, expect, it } from 'vitest';
import { check } from '../../src/index.ts';
import { projectMaker, routine } from '../load/find/support.ts';
import { describeWith } from '../support/system.ts';

const make = projectMaker();
const scan = (from, to = 'rax') => `or ${to}, -1; .next: inc ${to}; cmp byte [${from} + ${to}], 0; jne .next`;
const COPY = '.next: lodsb; stosb; test al, al; jnz .next';
const checked = (file, source, options = {}) =>
  check(`${make({ [file]: source })}/${file}`, { depth: 'quick', ...options });
const checkedAsm = (name, body, options = {}) => checked('a.asm', routine(name, body), options);

describe('a routine that passes under another reading', () => {
  it.each([
    ['strlen', `${scan('rsi')}; ret`, { arguments: 'rsi' }],
    ['strlen', `${scan('rax', 'rbx')}; ret`, { arguments: 'rax', result: 'rbx' }],
    ['strlen', `mov rbx, [rsp + 8]; ${scan('rbx')}; ret`, { arguments: 'rsp+8', clobbers: 'rbx' }],
    ['strlen', `mov edx, [esp + 4]; ${scan('edx', 'eax')}; ret 4`, { abi: 'stdcall' }],
    ['memcpy', 'mov rdi, rax; mov rsi, rbx; rep movsb; ret', { arguments: 'rax,rbx,rcx' }],
    ['lab_strcpy', 'mov rcx, rdx; rep movsb; ret', { as: 'memcpy', result: 'none' }],
    ['CopyStr', `${COPY}; ret`, { result: 'none' }],
  ])('%s: %s', async (name, body, options) => {
    const { verdict, results } = await checkedAsm(name, body);
    const words = Object.entries(options).map(([option, value]) => `--${option} ${value}`);
    expect([verdict, results[0].findings]).toEqual(['inconclusive', []]);
    expect(results[0].inconclusive[0].message).toContain(`passes a quick check with ${words.join(' ')}.`);
    expect((await checkedAsm(name, body, options)).verdict).toBe('pass');
  });

  it.each([{ as: 'strlen' }, { abi: 'sysv64' }, { require: 'strlen' }])('still fails under %o', async (options) => {
    const { verdict, results } = await checkedAsm('strlen', `${scan('rsi')}; ret`, options);
    expect(verdict).toBe('fail');
    expect(results[0].notes.join()).toContain('--arguments rsi');
  });
});

it('an everyday name is not failed for taking more arguments', async () => {
  const { verdict, text } = await checkedAsm('StringLength', `${scan('rdi')}; mov [rsi], rax; ret`);
  expect([verdict, text]).toEqual(['inconclusive', expect.stringMatching(/values\s+from\s+rdi\s+and\s+rsi/)]);
});

it.each([
  ['a memmove that is a memcpy', 'memmove', 'mov rax, rdi; mov rcx, rdx; rep movsb; ret'],
  ['a memcpy that is a mempcpy', 'memcpy', 'mov rcx, rdx; rep movsb; mov rax, rdi; ret'],
  ['a strncpy that is a strcpy', 'strncpy', `push rdi; ${COPY}; pop rax; ret`],
  ['a result that is left in rcx', 'strlen', `${scan('rdi', 'rcx')}; ret`],
  ['a counter that is never set', 'strlen', '.next: inc rax; cmp byte [rdi + rax], 0; jne .next; ret'],
  ['a miscounted offset', 'strlen', `mov edx, [esp + 8]; ${scan('edx', 'eax')}; ret`],
  [
    'a reversed sign',
    'strcmp',
    '.next: movzx eax, byte [rsi]; movzx ecx, byte [rdi]; inc rdi; inc rsi; sub eax, ecx; jnz .out; test ecx, ecx; jnz .next; .out: ret',
  ],
])('%s is a fault, and no other reading', async (_, name, body) => {
  expect((await checkedAsm(name, body)).verdict).toBe('fail');
});

describeWith(['gcc'], 'a prototype', () => {
  const LOOP = 'for (; n > 0; n--, a++, b++) if (*a != *b || !*a) return *a - *b; return 0;';

  it.each([
    'char *memchr2(char *s, int a, int b, unsigned long n) { return s; }',
    'int my_strchr(const char *s, int c) { return -1; }',
    '_Bool my_strcmp(const char *a, const char *b) { return 0; }',
    'unsigned long strlen16(const unsigned short *s) { return 0; }',
  ])('%s is skipped, unless the user says what it is', async (source) => {
    const { results, skipped } = await check(make({ 'a.c': source }));
    expect([results, skipped.map(({ reason }) => reason)]).toEqual([[], [expect.stringMatching(/^it is declared as/)]]);
    expect((await checked('a.c', source, { as: 'memcmp' })).verdict).toBe('fail');
  });

  it('with no result is judged by what is written', async () => {
    const source = (step) =>
      `void my_memset(char *d, int c, unsigned long n) { for (unsigned long i = ${step}; i < n; i++) d[i] = c; }`;
    expect((await checked('a.c', source(0))).verdict).toBe('pass');
    expect((await checked('a.c', source(1))).verdict).toBe('fail');
  });

  it('with an int for a size is not failed for a size that no caller can pass', async () => {
    const source = (type) => `int my_strncmp(const ${type} *a, const ${type} *b, int n) { ${LOOP} }`;
    const { verdict, text } = await checked('a.c', source('unsigned char'));
    expect([verdict, text]).toEqual(['inconclusive', expect.stringContaining('declares n as int')]);
    expect((await checked('a.c', source('signed char'))).verdict).toBe('fail');
  });
});
