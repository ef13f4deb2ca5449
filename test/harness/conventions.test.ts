import { describe, expect, it } from 'vitest';
import { run } from '../../src/index.ts';
import { intel, kindsOf, runSource, STRLEN } from '../support/subjects.ts';

const COUNT_32 = 'mov eax, -1; 1: inc eax; cmp byte ptr [ecx + eax], 0; jne 1b';
const FILL_32 = 'push edi; mov edi, [esp + 8]; mov ecx, [esp + 12]; mov eax, [esp + 16]; rep stosb; pop edi';

describe('a private convention', () => {
  it.each([
    [`mov rdi, rbx; xor ebx, ebx; ${STRLEN}; ret`, { arguments: '%RBX' }, []],
    [`mov rdi, [rsp + 8]; ${STRLEN}; ret`, { arguments: 'stack' }, []],
    [`mov rdi, [rsp + 24]; mov [rsp + 24], al; ${STRLEN}; ret`, { arguments: '[rsp + 24], rsi' }, []],
    [`${STRLEN}; mov r12, rax; xor eax, eax; ret`, { result: 'r12' }, []],
    [`${STRLEN}; ret`, { result: 'rcx' }, ['wrong-result']],
    [`${STRLEN}; xor ebx, ebx; ret`, { clobbers: 'rbx' }, []],
    [`${STRLEN}; xor ebp, ebp; ret`, { clobbers: 'rbx' }, ['abi-violation']],
    [`${STRLEN}; xor ebp, ebp; ret`, { clobbers: 'all' }, []],
    [`${STRLEN}; pxor xmm6, xmm6; ret`, { abi: 'win64', arguments: 'rdi', clobbers: 'xmm6' }, []],
    [`${STRLEN}; pxor xmm7, xmm7; ret`, { abi: 'win64', arguments: 'rdi', clobbers: 'xmm6' }, ['abi-violation']],
    ['push rbx; mov rdi, rsi; call strlen; pop rbx; ret', { arguments: 'rsi' }, []],
  ])('%s, with %o', async (body, options, kinds) => {
    expect(kindsOf(await runSource(body, ['abc'], { as: 'strlen', ...options }))).toEqual(kinds);
  });

  it('may put the arguments on the stack in another order, and return nothing', async () => {
    const options = { as: 'memset', abi: 'cdecl', arguments: 'esp+4,esp+12,esp+8' };
    const fill = (more) => runSource(`${FILL_32}; ret`, ['_', 'x', 5], { ...options, ...more });
    expect(await fill({ result: 'none' })).toMatchObject({ verdict: 'pass', result: null });
    expect(kindsOf(await fill({}))).toEqual(['wrong-result']);
  });

  it.each([
    ['rcx,r8,rdx', 'win64'],
    ['rax,rbx,rcx', 'sysv64'],
  ])('--arguments %s is taken for a form of %s', async (list, abi) => {
    expect((await run(intel('rep stosb; ret'), ['_', 0, 0], { as: 'memset', arguments: list })).abi).toBe(abi);
  });

  it.each([
    ['memcpy', { arguments: 'rsi' }, '--arguments rsi: memcpy(d, s, n) takes 3 arguments'],
    ['strlen', { arguments: 'esi' }, 'esi is too narrow for s; give rsi'],
    ['strlen', { arguments: 'rsi', abi: 'cdecl' }, '32-bit code has no rsi'],
    ['strlen', { arguments: 'rsp' }, 'rsp is the stack pointer'],
    ['strlen', { arguments: 'rsp+0' }, 'multiple of 8, from 8 to 64'],
    ['strchr', { arguments: 'rax,al' }, 'two arguments cannot both be in al'],
    ['strlen', { result: 'eax' }, 'eax is too narrow for the result'],
    ['strlen', { result: 'none' }, 'nothing to check'],
    ['strlen', { clobbers: 'rbx,rbz' }, '"rbz" is not a general register'],
  ])('%s with %o is refused', async (as, options, message) => {
    await expect(runSource('ret', [], { as, ...options })).rejects.toThrow(message);
  });
});

describe('popping the arguments', () => {
  const strlen = (ending: string, options) =>
    runSource(`mov ecx, [esp + 4]; ${COUNT_32}; ${ending}`, ['abc'], { as: 'strlen', ...options });

  it('is right under stdcall', async () => {
    expect((await strlen('ret 4', { abi: 'stdcall' })).verdict).toBe('pass');
  });

  it.each([
    ['ret', 'stdcall', 'must end with ret 4'],
    ['ret 8', 'stdcall', 'must end with ret 4'],
    ['ret 4', undefined, '--abi stdcall'],
  ])('%s under %s is a finding', async (ending, abi, cause) => {
    const { findings } = await strlen(ending, { abi });
    expect(findings).toMatchObject([{ kind: 'abi-violation', cause: expect.stringContaining(cause) }]);
  });

  it('counts only those on the stack, as for fastcall', async () => {
    const options = { as: 'strnlen', abi: 'stdcall', arguments: 'ecx,stack' };
    expect((await runSource(`${COUNT_32}; ret 4`, ['abc', 9], options)).verdict).toBe('pass');
  });
});

describe('a start state', () => {
  /** Adds what `load` puts in rcx to the length of an empty string. */
  const added = (load: string, set) => runSource(`${load}; ${STRLEN}; add rax, rcx; ret`, [''], { as: 'strlen', set });

  it.each([
    ['mov rcx, r8', { r8: 77 }, 77],
    ['mov rcx, rbx', { rbx: 77 }, 77],
    ['pextrq rcx, xmm3, 1', { xmm3: 77n << 64n }, 77],
    ['setc cl; movzx ecx, cl', { cf: 1 }, 1],
    ['setc cl; movzx ecx, cl', { cf: 0 }, 0],
    ['imul ecx, ecx; setz cl; movzx ecx, cl', { 'undefined-zf': 1 }, 1],
    ['imul ecx, ecx; setz cl; movzx ecx, cl', { 'undefined-zf': 0 }, 0],
    ['mov rcx, [rsp - 5001]', { 'rsp-5001': 77 }, 77],
    ['mov rcx, [rsp + 200]', { 'rsp+200': 77 }, 77],
  ])('%s sees %o', async (load, set, result) => {
    const seen = await added(load, set);
    expect([seen.result, kindsOf(seen)]).toEqual([result, result === 0 ? [] : ['wrong-result']]);
  });

  it('sets the upper half of an int argument, and is in the replay command', async () => {
    const body = 'mov rax, rsi; shr rax, 32; ret';
    const { findings } = await runSource(body, ['a', 'b'], { as: 'strchr', set: { rsi: 17n << 32n } });
    expect(findings[0].message).toContain('0x11');
    expect(findings[0].reproduce.join(' ')).toContain('--set rsi=0x1100000000');
  });

  it.each([
    [{ rdi: 1 }, 'rdi holds the argument s'],
    [{ 'rsp+0': 1 }, 'holds the return address'],
    [{ df: 1 }, 'df cannot be set'],
    [{ cf: 2 }, 'a flag is 0 or 1'],
    [{ r8: 1n << 64n }, 'only 64 bits'],
    [{ 'rsp-9999999': 0 }, 'too far'],
  ])('%o is refused', async (set, message) => {
    await expect(added('', set)).rejects.toThrow(message);
  });
});
