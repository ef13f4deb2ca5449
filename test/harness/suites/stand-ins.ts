import { expect, it } from 'vitest';
import { kindsOf, runSource } from '../../support/subjects.ts';

const calling = (name: string) => `push rbx; call ${name}; pop rbx; ret`;
const titlesOf = ({ findings }) => findings.map(({ title }) => title);

/** `size` sets rdi from the length in rax; `copy` has the block in rdi, s in rsi and the length in rdx. */
export const strdup = ({
  size = 'lea rdi, [rax + 1]',
  guard = 'test rax, rax; jz 9f',
  copy = 'inc rdx; call memcpy',
} = {}) =>
  `push rbx; push r12; push r13; mov rbx, rdi; call strlen; mov r12, rax; ${size}; call malloc; ${guard}
   mov r13, rax; mov rdi, rax; mov rsi, rbx; mov rdx, r12; ${copy}; 9: pop r13; pop r12; pop rbx; ret`;

export function standIns(engine: string) {
  const run = (body: string, values, options) => runSource(body, values, { engine, ...options });

  it.each([
    ['strlen', ['hello'], 5],
    ['strchr', ['hello', 'l'], 's+2'],
    ['strcat', ['ab', 'cd'], 'd'],
    ['stpecpy', ['_', 'hello', 'd+3'], 'd+3'],
    ['wcslen', ['hello'], 5],
    ['strndup', ['hello', 2], 'a block with "he\\0"'],
  ])('%s does what its contract says, and is named in a note', async (as, values, result) => {
    const seen = await run(calling(as), values, { as });
    expect(seen).toMatchObject({ verdict: 'pass', result });
    expect(seen.notes.join()).toContain(`Calls to ${as} go to a stand-in`);
  });

  it.each([
    ['sysv64', 'jmp _strlen', []],
    ['sysv64', 'call strlen; ret', ['calls strlen with a misaligned stack']],
    ['sysv64', 'push rbx; std; call strlen; cld; pop rbx; ret', ['calls strlen with the direction flag set']],
    ['win64', 'jmp strlen', []],
    ['win64', 'sub rsp, 40; call strlen; add rsp, 40; ret', []],
    ['win64', 'sub rsp, 24; call strlen; add rsp, 24; ret', ['calls strlen with no shadow space']],
    [
      'win64',
      'push rbx; sub rsp, 24; push rsi; call strlen; pop rsi; add rsp, 24; pop rbx; ret',
      ['does not preserve rsi'],
    ],
    ['cdecl', 'sub esp, 8; push dword ptr [esp + 12]; call strlen; add esp, 12; ret', []],
    ['cdecl', 'push dword ptr [esp + 4]; call strlen; pop ecx; ret', ['calls strlen with a misaligned stack']],
    ['stdcall', 'push dword ptr [esp + 4]; call strlen; pop ecx; ret 4', []],
  ])('under %s, %s', async (abi, body, titles) => {
    expect(titlesOf(await run(body, ['abc'], { as: 'strlen', abi }))).toEqual(titles);
  });

  it.each([
    ['a scratch register', 'xor r10d, r10d', 'add rax, r10'],
    ['a vector register', 'pxor xmm9, xmm9', 'movq rcx, xmm9; add rax, rcx'],
    ['the red zone', 'mov qword ptr [rsp - 64], 0', 'add rax, [rsp - 64]'],
  ])('%s does not survive a call, and the cause says so', async (_, before, after) => {
    const { findings } = await run(`push rbx; ${before}; call strlen; ${after}; pop rbx; ret`, ['a'], { as: 'strlen' });
    expect(findings).toMatchObject([
      { kind: 'wrong-result', cause: expect.stringMatching(/strlen changes nothing but|call of strlen .* left it/) },
    ]);
  });

  it.each([
    ['tolower', [0x40, 0x41, 0x5a, 0x5b, 0x61, 0xc1, -1], [0x40, 0x61, 0x7a, 0x5b, 0x61, 0xc1, -1]],
    ['toupper', [0x60, 0x61, 0x7a, 0x7b, 0x41, 0xe1, -1], [0x60, 0x41, 0x5a, 0x7b, 0x41, 0xe1, -1]],
  ])('%s changes only the letters of one alphabet', async (name, given, results) => {
    const resultOf = async (value: number) =>
      (await run(`mov edi, ${value}; ${calling(name)}`, ['', ''], { as: 'strcmp' })).result;
    expect(await Promise.all(given.map(resultOf))).toEqual(results);
  });

  it('a source in the red zone is gone before the function reads it', async () => {
    const body = 'push rbx; mov byte ptr [rsp - 64], 0; lea rdi, [rsp - 64]; call strlen; pop rbx; ret';
    expect(kindsOf(await run(body, [''], { as: 'strlen' }))).toEqual(['wrong-result']);
  });

  it('strndup may ask for all of a huge limit, and so fail', async () => {
    const body = 'lea rdi, [rsi + 1]; jmp malloc';
    expect(await run(body, ['a', 2 ** 40], { as: 'strndup' })).toMatchObject({ verdict: 'pass', result: null });
  });

  it('32-bit code that may be for Windows is only warned of a misaligned call', async () => {
    const seen = await run('push dword ptr [esp + 4]; call _strlen; pop ecx; ret', ['a'], {
      as: 'strlen',
      abi: 'cdecl',
    });
    expect(seen).toMatchObject({ verdict: 'pass', warnings: [{ kind: 'misaligned-call' }] });
  });

  it('the flags do not survive a call', async () => {
    const body = 'push rbx; xor ecx, ecx; call strlen; adc rax, 0; pop rbx; ret';
    expect((await run(body, ['a'], { as: 'strlen', junk: 18 })).verdict).toBe('fail');
  });

  it('a comparison promises only its sign', async () => {
    const body = 'push rbx; call strcmp; movsx eax, al; pop rbx; ret';
    expect(kindsOf(await run(body, ['a', 'b'], { as: 'strcmp' }))).toEqual(['wrong-result']);
  });

  it.each([
    [
      'memcpy',
      'inc rdx; jmp memmove',
      ['_', 'abcd', 3],
      {},
      'write-out-of-bounds',
      /^calls memmove, which stores to d\[0\.\.4\)/,
    ],
    [
      'strnlen',
      'jmp strlen',
      ['hex:4142', 2],
      { guard: 'end' },
      'read-fault',
      /^calls strlen, which loads s\[0\.\.3\)/,
    ],
    ['memmove', 'jmp memcpy', ['at:s+1', 'abcd', 3], {}, 'abi-violation', /overlaps its source/],
    ['memset', 'mov rdx, -1; jmp memset', ['_', 0, 3], {}, 'write-out-of-bounds', /^calls memset/],
    ['strlen', 'xor edi, edi; jmp strlen', ['a'], {}, 'read-fault', /^calls strlen/],
    ['strlen', 'jmp free', ['a'], {}, 'abi-violation', /not the start of a live block/],
  ])(
    'a %s that does "%s" is judged by the contract of what it calls',
    async (as, body, values, options, kind, message) => {
      const { findings } = await run(body, values, { as, ...options });
      expect(findings).toMatchObject([{ kind, message: expect.stringMatching(message) }]);
    },
  );

  it.each([
    [{}, {}, []],
    [{}, { junk: 28 }, []],
    [{ size: 'mov rdi, rbx' }, {}, ['asks for far too much memory']],
    [{ size: 'mov rdi, rax' }, {}, ['writes past the end of a block']],
    [{ size: 'mov rdi, rax', copy: 'call memcpy' }, {}, ['returns a block that is too small']],
    [{ copy: 'call memcpy' }, {}, ['leaves the wrong bytes in its block']],
    [{ copy: 'call stpcpy' }, {}, ['does not return a new block']],
    [{ copy: 'mov rax, rbx' }, {}, ['does not return a new block']],
    [{ copy: 'xor eax, eax' }, {}, ['does not return a new block']],
    [{ copy: 'call strcpy; mov rdi, rax; call free; mov rax, r13' }, {}, ['does not return a new block']],
    [{ copy: 'call strcpy; mov rdi, rax; call free; mov al, [r13]' }, {}, ['reads a block that it has freed']],
    [{ copy: 'call free; mov rdi, r13; call free' }, {}, ['frees what it does not own']],
    [{ copy: 'call strcpy; movdqu xmm0, [rax + 1]' }, {}, ['reads past the end of a block']],
    [{ copy: 'call strcpy; movdqa xmm0, [rax]' }, { reads: 'aligned' }, []],
    [{ copy: 'call strcpy; movdqa xmm0, [rax]' }, { reads: 'exact' }, ['reads past the end of a block']],
    [{ guard: 'mov rdi, rax; call free; mov edi, 1; lea rsi, [r12 + 1]; call calloc', copy: 'call memcpy' }, {}, []],
    [
      { guard: 'test rax, rax; jnz 8f; call __errno_location; mov eax, [rax]; sub eax, 12; jmp 9f; 8:' },
      { junk: 28 },
      [],
    ],
    [
      { guard: 'test rax, rax; jnz 8f; call ___error; mov qword ptr [rax], 12; 8:' },
      { junk: 28 },
      ['writes past the end of errno'],
    ],
  ])('a strdup with %o and %o', async (parts, options, titles) => {
    expect(titlesOf(await run(strdup(parts), ['hello'], { as: 'strdup', ...options }))).toEqual(titles);
  });
}
