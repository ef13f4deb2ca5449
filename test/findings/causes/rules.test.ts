import { describe, expect, it } from 'vitest';
import { assemble, run } from '../../../src/index.ts';
import { runSource, STRLEN } from '../../support/subjects.ts';
import { describeWith } from '../../support/system.ts';

// The first instruction of a body is on line 5.
const NO_CAUSE = /show no cause/;
const COPY = '1: mov cl, [rsi]; mov [rdi], cl; inc rsi; inc rdi; test cl, cl; jnz 1b';
const countedLoop = (body) => `mov rax, rdi; xor ecx, ecx; 1: cmp rcx, rdx; je 2f; ${body}; inc rcx; jmp 1b; 2: ret`;
const strchr = (test) =>
  `mov rax, rdi; 1: cmp byte ptr [rax], 0; je 2f; ${test}; je 3f; inc rax; jmp 1b; 2: xor eax, eax; 3: ret`;
const strcmp = (ending) =>
  `xor eax, eax; xor ecx, ecx; 1: mov al, [rdi]; mov cl, [rsi]; inc rdi; inc rsi; cmp al, cl; jne 2f; test al, al; jnz 1b; 2: ${ending}; ret`;
const strdup = (onNull) =>
  `push rdi; call strlen; lea rdi, [rax + 1]; call malloc; ${onNull}; mov rdi, rax; mov rsi, [rsp]; call strcpy; pop rcx; 9: ret`;

async function findingOf(as, body, values, options = {}) {
  return (await runSource(body, values, { as, ...options })).findings[0];
}

function expectCauses(rows) {
  it.each(rows)('%s', async (_, as, body, values, cause, options = {}) => {
    expect((await findingOf(as, body, values, options)).cause).toMatch(cause);
  });
}

describe('something that nothing has set', () => {
  expectCauses([
    [
      'a counter',
      'strlen',
      '1: cmp byte ptr [rdi + rcx], 0; je 2f; inc rcx; jmp 1b; 2: mov rax, rcx; ret',
      ['ab'],
      /^Line 5 reads rcx, which nothing has set\. It holds/,
    ],
    [
      'the count of a rep',
      'memset',
      'mov r8, rdi; mov eax, esi; rep stosb; mov rax, r8; ret',
      ['_', 'a', 2],
      /^Line 7 reads rcx/,
    ],
    [
      'the rest of a register',
      'strcmp',
      'mov al, [rdi]; mov cl, [rsi]; sub eax, ecx; ret',
      ['', ''],
      /^Line 7 reads e[ac]x, but only [ac]l has been set/,
    ],
    [
      'the rest of the result',
      'strcmp',
      'mov al, [rdi]; sub al, [rsi]; ret',
      ['', ''],
      /^Line 6 sets only al, but the result is all of eax/,
    ],
    ['a flag', 'strlen', `setc cl; ${STRLEN}; add al, cl; ret`, ['a'], /^Line 5 reads the flag CF/],
    [
      'a stack slot',
      'strlen',
      `${STRLEN}; add rax, [rsp - 8]; ret`,
      ['a'],
      /^Line 9 reads what was at \[rsp-8] on entry/,
    ],
    [
      'an undefined flag',
      'strlen',
      `${STRLEN}; bsf ecx, edi; adc eax, 0; ret`,
      ['a'],
      /^Line 10 reads the flag CF, which line 9 leaves undefined/,
      { set: { 'undefined-cf': 1 } },
    ],
    [
      'an argument past a push',
      'strlen',
      'push esi; mov esi, [esp + 4]; mov al, [esi]; pop esi; ret',
      ['a'],
      /^Line 6 loads the return address.* s is at \[esp\+8]\.$/,
      { abi: 'cdecl' },
    ],
  ]);
});

describe('comparisons', () => {
  expectCauses([
    [
      'a Windows wchar_t',
      'wcslen',
      'or rax, -1; 1: inc rax; cmp word ptr [rdi + rax * 2], 0; jne 1b; ret',
      ['ab'],
      /^Line 7 tests 2 bytes as one character, but a wchar_t has 4/,
    ],
    [
      'a signed jump on bytes',
      'strcmp',
      strcmp('cmp al, cl; setg al; setl cl; sub eax, ecx'),
      ['\\x80', 'a'],
      /^setg on line 16 .* the bytes are unsigned\. Use seta\.$/,
    ],
    [
      'a signed jump on a size',
      'strnlen',
      'xor eax, eax; 1: cmp rax, rsi; jge 2f; cmp byte ptr [rdi + rax], 0; je 2f; inc rax; jmp 1b; 2: ret',
      ['a', 'SIZE_MAX'],
      /^jge on line 7 .* a size is unsigned/,
    ],
    [
      'a difference that overflows',
      'strcmp',
      strcmp('sub al, cl; movsx eax, al'),
      ['\\xf0', 'a'],
      /^Line 15 subtracts in 8 bits, and this difference does not fit/,
    ],
    [
      'operands the wrong way round',
      'strcmp',
      strcmp('sub ecx, eax; mov eax, ecx'),
      ['a', 'b'],
      /^The sign is the wrong way round/,
    ],
    [
      'a whole word for a byte',
      'strchr',
      strchr('movzx esi, sil; cmp [rax], esi'),
      ['ab', 'a'],
      /^Line 9 loads 4 bytes at a time/,
    ],
    [
      'the terminator as a match',
      'strchr',
      strchr('cmp [rax], sil'),
      ['ab', 0],
      /^c is 0, and strchr counts the terminator/,
    ],
  ]);
});

describe('copies', () => {
  expectCauses([
    [
      'a moved destination',
      'strcpy',
      `${COPY}; mov rax, rdi; ret`,
      ['_', 'ab'],
      /^The result is d after line 8 has moved it/,
    ],
    [
      'the source as the result',
      'strcpy',
      `mov rax, rsi; ${COPY}; ret`,
      ['_', 'ab'],
      /^The result is made from s, and must be d\.$/,
    ],
    [
      'a byte through the result',
      'memcpy',
      countedLoop('mov al, [rsi + rcx]; mov [rdi + rcx], al'),
      ['_', 'ab', 2],
      /^Line 9 writes al, which is part of rax/,
    ],
    [
      'swapped pointers',
      'memcpy',
      countedLoop('mov r8b, [rdi + rcx]; mov [rsi + rcx], r8b'),
      ['_', 'ab', 2],
      /^Line 10 copies from d to s/,
    ],
    [
      'a stop at zero',
      'memcpy',
      countedLoop('mov r8b, [rsi + rcx]; test r8b, r8b; jz 2f; mov [rdi + rcx], r8b'),
      ['_', 'a\\0b', 3],
      /Zero is no terminator to memcpy/,
    ],
    [
      'an added terminator',
      'memset',
      countedLoop('mov [rdi + rcx], sil').replace('2:', '2: mov byte ptr [rdi + rcx], 0;'),
      ['_', 'a', 2],
      /stores a zero at d\[2]/,
    ],
    [
      'one step too few',
      'memset',
      'mov rax, rdi; 1: sub rdx, 1; jbe 2f; mov [rdi], sil; inc rdi; jmp 1b; 2: ret',
      ['_', 'a', 3],
      /^The last byte of d is left out/,
    ],
    [
      'no padding',
      'strncpy',
      `mov rax, rdi; ${COPY}; ret`,
      ['_', 'a', 5],
      /^strncpy must fill the rest of d with zeros/,
    ],
  ]);
});

describe('addresses', () => {
  expectCauses([
    ['code among the data', 'strlen', 'jmp body; .data; body: ret', ['a'], /^Code must be in a section such as \.text/],
    [
      'a pointer cut short',
      'strlen',
      `mov edi, edi; ${STRLEN}; ret`,
      ['a'],
      /^Line 5 uses edi, which holds only the low 32 bits of the pointer s\./,
    ],
    [
      'a count as a pointer',
      'memset',
      'mov [rdx], sil; ret',
      ['_', 'a', 2],
      /^The address is made from n, which is not a pointer/,
    ],
    [
      'a pointer and an index that both move',
      'strlen',
      'xor eax, eax; 1: cmp byte ptr [rdi + rax], 0; je 2f; inc rdi; inc rax; jmp 1b; 2: ret',
      ['ab'],
      /^Line 6 adds rax to rdi, but the loop has moved rdi/,
    ],
    [
      'a scan that passes the start',
      'strrchr',
      `${STRLEN}; add rax, rdi; 8: cmp [rax], sil; je 9f; dec rax; jmp 8b; 9: ret`,
      ['ab', 'c'],
      /^Line \d+ steps backward, and does not stop at the start of s: it loads s\[-1\]\.$/,
      { guard: 'start' },
    ],
    [
      'a stack that grows with the length',
      'memset',
      'mov rax, rdi; mov r8, rsp; 1: push rsi; push rsi; dec rdx; jnz 1b; mov rsp, r8; ret',
      ['_', 'a', 600_000],
      /^The stack is 16 bytes deeper each time that line [78] runs/,
    ],
    ['an untested allocation', 'strdup', strdup('nop'), ['a'], /Test the result of malloc/, { junk: 28 }],
    [
      'a fault after a tested allocation',
      'strdup',
      strdup('test rax, rax; jz 9f'),
      ['a'],
      /on the path that line 10 then takes/,
      { junk: 28 },
    ],
  ]);
});

describe('what is not shown is not claimed', () => {
  expectCauses([
    ['a wrong constant', 'strlen', `${STRLEN}; cmp eax, 3; jne 2f; mov eax, 9; 2: ret`, ['abc'], NO_CAUSE],
    ['junk that is read but makes no difference', 'strlen', 'cmp r9, 5; je 1f; 1: mov eax, 7; ret', ['abc'], NO_CAUSE],
    [
      'junk that can skip the work',
      'strcmp',
      'xor eax, eax; test rdx, rdx; jz 1f; mov al, [rdi]; 1: ret',
      ['a', 'a'],
      NO_CAUSE,
    ],
    ['a byte loop with a wrong result', 'strcmp', strcmp('sub eax, ecx; sar eax, 1'), ['bb', 'ab'], NO_CAUSE],
  ]);

  it("a contract that refuses an experiment's call does not hide the finding", async () => {
    const reference = (s) => (s.length === 3 ? 3 : undefined);
    const contract = { name: 'three', parameters: [{ name: 's', type: 'string' }], returns: 'size', reference };
    const finding = await findingOf('three', 'mov rax, [rdi]; ret', ['abc'], { contract, guard: 'end' });
    expect(finding).toMatchObject({ kind: 'read-fault', cause: expect.stringContaining('not a multiple of 8') });
  });

  it("another finding does not spoil a finding's experiments", async () => {
    const body = `xor ebx, ebx; ${strcmp('movsx eax, al; movsx ecx, cl; sub eax, ecx')}`;
    const { findings } = await runSource(body, ['\\x80', 'a'], { as: 'strcmp' });
    expect(findings).toMatchObject([{ cause: expect.stringContaining('Use movzx') }, { kind: 'abi-violation' }]);
  });
});

describe('a case that the routine did not expect', () => {
  const strstr = (restart) =>
    `1: cmp byte ptr [rdi], 0; je 4f; xor ecx, ecx; 2: mov al, [rsi + rcx]; test al, al; jz 3f; cmp al, [rdi + rcx]
     lea rcx, [rcx + 1]; je 2b; ${restart}; jmp 1b; 3: mov rax, rdi; ret; 4: xor eax, eax; ret`;
  expectCauses([
    ['an empty needle', 'strstr', strstr('inc rdi'), ['', ''], /^needle is empty, and so matches at the start/],
    ['a partial match', 'strstr', strstr('add rdi, rcx'), ['aab', 'ab'], /starts at h\[0].* the match at h\[1]/],
    ['capitals compared as they are', 'strcasecmp', strcmp('sub eax, ecx'), ['B', 'a'], /A capital must count as/],
    [
      'a wide character compared as unsigned',
      'wcscmp',
      'mov eax, [rdi]; cmp eax, [rsi]; sbb eax, eax; or eax, 1; ret',
      ['\\U80000000', 'a'],
      /^(?!.*little-endian)/,
    ],
    ['no partial match', 'strstr', strstr('add rdi, 2'), ['cabc', 'ab'], NO_CAUSE],
    [
      'a length of 0',
      'memset',
      'mov rcx, rdx; mov eax, esi; rep stosb; ret',
      ['_', 'a', 0],
      /^The result is what line 6 leaves in the register, and memset must return d/,
    ],
    [
      'no memory, beside another fault',
      'strdup',
      'push rdi; mov edi, 64; call malloc; mov rdi, rax; pop rsi; mov ecx, 64; rep movsb; ret',
      ['a'],
      /^malloc gave NULL in this call, as it may, and line 11 uses that/,
      { junk: 28, guard: 'end' },
    ],
  ]);
});

describe('a store just past the end', () => {
  const duplicate = (size, ending) =>
    `push rdi; call strlen; lea rdi, [${size}]; call malloc; mov rdi, rax; pop rsi; ${COPY}; ${ending}; ret`;
  expectCauses([
    [
      'a second terminator',
      'strcpy',
      `mov rax, rdi; ${COPY}; mov byte ptr [rdi], 0; ret`,
      ['_', 'a'],
      /^Line 7 has already stored the terminator, in d\[1], and line 12 stores a second zero/,
    ],
    ['a block that is too small', 'strdup', duplicate('rax', 'nop'), ['a'], /The copy needs 2, with its terminator/],
    ['a block that is not', 'strdup', duplicate('rax + 1', 'mov byte ptr [rdi], 0'), ['a'], /are its own\.$/],
  ]);
});

describe('a result that answers another question', () => {
  const find = 'or rax, -1; 1: inc rax; cmp [rdi + rax], sil; je 2f; cmp byte ptr [rdi + rax], 0; jne 1b';
  expectCauses([
    ['an index', 'strchr', `${find}; or rax, -1; 2: ret`, ['', 'a'], /is an index into s\. .*or NULL/],
    ['the terminator for NULL', 'strchr', `${find}; 2: add rax, rdi; ret`, ['', 'a'], /stopped: the terminator of s/],
    ['the start for NULL', 'strchr', 'mov rax, rdi; ret', ['', 'a'], /^(?!.*where the search stopped)/],
    [
      'an address',
      'strlen',
      'lea rax, [rdi - 1]; 1: inc rax; cmp byte ptr [rax], 0; jne 1b; ret',
      ['a'],
      /an address in s/,
    ],
    [
      'a negative',
      'strlen',
      'mov rax, rdi; 1: cmp byte ptr [rdi], 0; je 2f; inc rdi; jmp 1b; 2: sub rax, rdi; ret',
      ['a'],
      /the negative of/,
    ],
    ['one sign', 'strcmp', strcmp('setne al; movzx eax, al'), ['', 'a'], /is 1 for plain letters too, whichever/],
  ]);
});

describe('going on for too long', () => {
  expectCauses([
    [
      'a repeat that ignores the limit',
      'strnlen',
      'or rcx, -1; xor eax, eax; repne scasb; ret',
      ['', 0],
      /nothing has tested n, and the count of that repeat does not come from it/,
    ],
    [
      'a load past the match',
      'memchr',
      'mov al, [rdi]; mov cl, [rdi + 1]; mov rax, rdi; ret',
      ['a', 'a', 9],
      /^The match is in s\[0\], and no branch tests it before line 6 loads s\[1\]/,
      { guard: 'end' },
    ],
    [
      'a terminator on a byte that was right',
      'strcpy',
      `mov rax, rdi; ${COPY}; mov byte ptr [rdi - 2], 0; ret`,
      ['_', 'a'],
      /^Line 7 stores the right byte in d\[0\], and line 12 then overwrites it/,
    ],
    ['a store in the old string', 'strcat', 'mov byte ptr [rdi], 0; ret', ['a', ''], /^Appending starts at the old/],
  ]);
});

it.each([
  ['mov ebx, 1; call strlen; ret', /misaligned stack.*, and does not preserve rbx$/],
  ['mov ebx, 1; std; xor eax, eax; ret', /^does not preserve rbx, and leaves the direction flag set$/],
])('one breach of the convention does not hide another: %s', async (body, title) => {
  expect((await findingOf('strlen', body, [''])).title).toMatch(title);
});

it('the picture marks the first difference in both buffers', async () => {
  const { picture } = await findingOf('strcmp', strcmp('xor eax, eax'), ['aab', 'aac']);
  expect(picture.match(/'[bc]'.*\n.*r {3}r {2}\*r/g)).toHaveLength(2);
  expect(picture).toContain('* deciding byte');
});

describeWith(['gcc'], 'advice for a routine in C', () => {
  it.each([
    ['strcmp', 'int f(const char *a, const char *b) { return *a - *b; }', ['\\x80', 'a'], 'as an unsigned char.'],
    ['wcscmp', 'int f(const int *a, const int *b) { return *a - *b; }', ['\\U80000000', 'a'], 'return -1, 0 or 1.'],
  ])('names no instruction, for %s', async (as, source, values, advice) => {
    const routine = await assemble(source, { as, file: 'f.c', assembler: 'system' });
    expect((await run(routine, values)).findings[0].cause).toContain(advice);
  });
});
