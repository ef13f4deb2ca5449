/** Each part of the claim, with a fault that hides in one value of it. */
import { expect, it } from 'vitest';
import { subjectOf } from '../../src/harness/start-up.ts';
import { kindsOf, STRLEN, subjectOfSource } from '../support/subjects.ts';
import { proveSource, proveWith } from './support/proofs.ts';

const MEMCHR =
  'xor ecx, ecx; 1: cmp rcx, rdx; je 2f; lea rax, [rdi + rcx]; inc rcx; cmp [rax], sil; jne 1b; ret; 2: xor eax, eax';
const MEMMOVE =
  'mov rax, rdi; mov rcx, rdx; cmp rdi, rsi; jbe 1f; lea rsi, [rsi + rcx - 1]; lea rdi, [rdi + rcx - 1]; std; 1: rep movsb; cld';
const MEMSET = 'mov r8, rdi; mov eax, esi; mov rcx, rdx; rep stosb; mov rax, r8';
const STRLEN_32 = 'mov edx, [esp + 4]; mov eax, -1; 1: inc eax; cmp byte ptr [edx + eax], 0; jne 1b';
const STRLEN_WIN64 = STRLEN.replace('rdi', 'rcx');
const BODIES = { strlen: STRLEN, memchr: MEMCHR, memmove: MEMMOVE, memset: MEMSET };

/** What comes first jumps to 9 in the rare case, which traps. */
const TRIGGERS: [string, keyof typeof BODIES, string][] = [
  ['a content', 'memmove', 'cmp rdx, 4; jb 8f; cmp dword ptr [rsi], 0x12345678; je 9f'],
  ['what the output held', 'memset', 'cmp rdx, 2; jb 8f; cmp word ptr [rdi], 0x4321; je 9f'],
  ['the bytes before', 'strlen', 'test dil, 8; jz 8f; cmp dword ptr [rdi - 8], 0x12345678; je 9f'],
  ['the bytes after', 'strlen', 'test dil, 15; jnz 8f; cmp dword ptr [rdi + 12], 0x12345678; je 9f'],
  ['a page offset', 'strlen', 'mov eax, edi; and eax, 4095; cmp eax, 2749; je 9f'],
  ['an address', 'strlen', 'movabs rax, 0x123456789abc; cmp rax, rdi; je 9f'],
  ['a null pointer', 'memset', 'test rdi, rdi; jz 9f'],
  ['a distance', 'memmove', 'lea rax, [rsi + 0x1234567]; cmp rax, rdi; je 9f'],
  ['an overlap', 'memmove', 'lea rax, [rsi - 3]; cmp rax, rdi; jne 8f; cmp rdx, 4; je 9f'],
  ['a value of c', 'memchr', 'cmp esi, 0x12345678; je 9f'],
  ['the upper half of an int', 'memchr', 'mov rax, rsi; shr rax, 32; cmp eax, 0x12345678; je 9f'],
  ['a limit', 'memchr', 'movabs rax, 0xfedcba9876543210; cmp rax, rdx; je 9f'],
  ['a register', 'strlen', 'cmp r11, 0x12345678; je 9f'],
  ['a vector register', 'strlen', 'vextracti128 xmm0, ymm9, 1; vpextrd eax, xmm0, 2; cmp eax, 0x12345678; je 9f'],
  // These bytes are kmovd eax, k5.
  ['a mask register', 'strlen', '.byte 0xc5, 0xfb, 0x93, 0xc5; cmp eax, 0x12345678; je 9f'],
  ['the flags', 'strlen', 'jnc 8f; jp 8f; jno 8f; js 9f'],
  ['an undefined flag', 'strlen', 'imul eax, eax, 0; jnz 8f; js 9f'],
  ['the stack', 'strlen', 'cmp dword ptr [rsp - 21], 0x12345678; je 9f'],
  ["the stack's alignment", 'strlen', 'mov eax, esp; and eax, 63; cmp eax, 40; je 9f'],
  ['MXCSR', 'strlen', 'stmxcsr [rsp - 4]; cmp dword ptr [rsp - 4], 0x7fc0; je 9f'],
  ['a product', 'strlen', 'mov eax, r8d; imul eax, r9d; cmp eax, 0x12345679; je 9f'],
  [
    'an entry of a table',
    'strlen',
    'movzx eax, byte ptr [rdi]; and eax, 3; lea rcx, [rip + 7f]; cmp byte ptr [rcx + rax], 5; je 9f; jmp 8f; 7: .byte 1, 2, 5, 3',
  ],
  // Both sides of the second branch lead to one state, and only the first side rules the trap out.
  ['paths that meet', 'strlen', 'cmp r10, 1; jne 5f; 5: cmp r8, 7; jne 6f; 6: cmp r9, 1; jne 7f; 7: cmp r8, 7; je 9f'],
];

it.each(TRIGGERS)('a fault that hides in %s is found', async (_, as, trigger) => {
  const rest = `8: ${BODIES[as]}; ret; 9: ud2`;
  expect(kindsOf(await proveSource(`${trigger}; ${rest}`, { as }))).toEqual(['cpu-exception']);
  expect((await proveSource(`${trigger.replace(/9f/, '8f')}; ${rest}`, { as })).verdict).toBe('proved');
});

const FAULTS: [string, string, object, string][] = [
  ['a clobbered register', `${STRLEN}; xor ebx, ebx`, {}, 'abi-violation'],
  ['a clobbered vector register', `${STRLEN_WIN64}; pxor xmm7, xmm7`, { abi: 'win64' }, 'abi-violation'],
  ['the direction flag', `${STRLEN}; std`, {}, 'abi-violation'],
  ['a reset MXCSR', `${STRLEN}; push 0x1f80; ldmxcsr [rsp]; pop rcx`, {}, 'abi-violation'],
  ['the alignment-check flag', `${STRLEN}; pushfq; or dword ptr [rsp], 0x40000; popfq`, {}, 'abi-violation'],
  ["a store to the caller's frame", `${STRLEN}; mov [rsp + 8], rax`, {}, 'abi-violation'],
  [
    'a frame with no probe',
    `${STRLEN_WIN64}; sub rsp, 8192; push rax; add rsp, 8200`,
    { abi: 'win64' },
    'abi-violation',
  ],
  ['arguments left on the stack', STRLEN_32, { abi: 'stdcall' }, 'abi-violation'],
  ['a store of the same value', `${STRLEN}; mov byte ptr [rdi + rax], 0`, {}, 'write-out-of-bounds'],
  ['a read of the next byte', `${STRLEN}; mov cl, [rdi + rax + 1]`, {}, 'read-fault'],
  ['a read of the byte before', `${STRLEN}; mov cl, [rdi - 1]`, {}, 'read-fault'],
  ['a read through junk', `${STRLEN}; mov cl, [r8]`, {}, 'read-fault'],
  ['an aligned read', `${STRLEN}; and rdi, -8; mov rcx, [rdi]`, { reads: 'exact' }, 'over-read'],
  ['a read in the page', `${STRLEN}; and rdi, -64; mov rcx, [rdi]`, { reads: 'aligned' }, 'over-read'],
  ['a misaligned operand', `${STRLEN}; and rdi, -8; movdqa xmm0, [rdi]`, {}, 'cpu-exception'],
  ['junk above the result', `${STRLEN}; shl r8, 63; or rax, r8`, {}, 'wrong-result'],
  ['a signed pointer', `${STRLEN_32}; test edx, edx; jns 2f; inc eax; 2:`, { abi: 'cdecl' }, 'wrong-result'],
  ['an endless loop', `${STRLEN}; 2: cmp rax, 3; je 2b`, {}, 'no-return'],
];

it.each(FAULTS)('%s is a finding', async (_, body, options, kind) => {
  expect(kindsOf(await proveSource(`${body}; ret`, { as: 'strlen', ...options }))).toContain(kind);
});

it.each([
  ['an aligned read under its policy', `${STRLEN}; and rdi, -8; mov rcx, [rdi]; ret`, { reads: 'aligned' }],
  ['stdcall', `${STRLEN_32}; ret 4`, { abi: 'stdcall' }],
  ['a private convention', `${STRLEN.replace('rdi', 'rsi')}; mov rbx, rax; ret`, { arguments: 'rsi', result: 'rbx' }],
  ['a realigned frame', `push rbp; mov rbp, rsp; and rsp, -64; push rdi; pop rdi; ${STRLEN}; leave; ret`, {}],
  [
    'a stack protector',
    `mov rcx, fs:[0x28]; push rcx; ${STRLEN}; pop rcx; sub rcx, fs:[0x28]; jnz 2f; ret; 2: ud2`,
    {},
  ],
  [
    'a trap that only the solver rules out',
    `mov eax, r8d; imul eax, eax; cmp al, 2; je 2f; ${STRLEN}; ret; 2: ud2`,
    {},
  ],
])('%s is proved', async (_, body, options) => {
  expect((await proveSource(body, { as: 'strlen', ...options })).verdict).toBe('proved');
});

it.each([
  [4096, 'proved'],
  [4100, 'fail'],
])('on 32-bit Windows, a store %i bytes below the last is %s wherever the stack lies', async (depth, verdict) => {
  const body = `push ebx; push ebx; push ebx; sub esp, ${depth}; mov [esp], eax; add esp, ${depth + 12}; ${STRLEN_32}; ret`;
  const subject = await subjectOfSource(body, { as: 'strlen', abi: 'cdecl' });
  const routine = { ...subject.routine, program: { ...subject.routine.program, isForWindows: true } };
  const { engine, engineName, reads, budget } = subject;
  const onWindows = subjectOf(routine, subject.contract, { engine, engineName, reads, budget });
  expect((await proveWith(onWindows, {})).verdict).toBe(verdict);
});

const STRCMP =
  '1: movzx eax, byte ptr [rdi]; movzx ecx, byte ptr [rsi]; inc rdi; inc rsi; sub eax, ecx; jnz 2f; test ecx, ecx; jnz 1b';

it.each([
  ['one pointer twice', 'xor eax, eax; cmp rdi, rsi; je 2f', 'proved'],
  ['a string and its tail', 'xor eax, eax; lea rcx, [rdi + 1]; cmp rcx, rsi; je 2f', 'fail'],
  [
    'two strings that overlap alike',
    'lea rcx, [rdi + 1]; cmp rcx, rsi; jne 1f; cmp byte ptr [rdi], 0; je 1f; mov al, [rcx]; cmp al, [rsi]; jne 3f',
    'proved',
  ],
])('a short cut for %s gives the verdict that it should', async (_, shortCut, verdict) => {
  const body = `${shortCut}; ${STRCMP}; 2: ret; 3: ud2`;
  expect((await proveSource(body, { as: 'strcmp', to: 2 })).verdict).toBe(verdict);
});

it('a routine that asks what processor it is on is proved at each level', async () => {
  const asking = 'push rbx; mov eax, 7; xor ecx, ecx; cpuid; test ebx, 32; pop rbx';
  const wrong = await proveSource(`${asking}; jz 2f; ${STRLEN}; ret; 2: xor eax, eax; ret`, { as: 'strlen' });
  expect(wrong.findings[0].reproduce.join(' ')).toContain('--cpu x86-64-v1');
  const right = await proveSource(`${asking}; ${STRLEN}; ret`, { as: 'strlen' });
  expect([right.verdict, right.notes.at(-1)]).toEqual(['proved', expect.stringContaining('each level')]);
});

it.each([
  [
    'an instruction with no meaning',
    `${STRLEN}; cmp rax, 2; jne 2f; fldpi; 2: ret`,
    /cannot run this fldpi/,
    { from: 0, to: 1 },
  ],
  ['a function that nothing defines', 'jmp elsewhere', /elsewhere/, null],
  [
    'a read past its own data',
    `${STRLEN}; mov rcx, [rip + 2f]; ret; .section .rodata; 2: .byte 0`,
    /outside its own data/,
    null,
  ],
  ['an address that run cannot give', `cmp rdi, 0x2000; je 2f; ${STRLEN}; 2: ret`, /cannot set up/, null],
])('%s makes it inconclusive, with the reason', async (_, body, reason, lengths) => {
  expect(await proveSource(body, { as: 'strlen' })).toMatchObject({
    verdict: 'inconclusive',
    lengths,
    inconclusive: [{ message: expect.stringMatching(reason) }],
  });
});

const BCMP = 'xor eax, eax; 1: sub rdx, 1; jc 2f; movzx ecx, byte ptr [rdi + rdx]; xor cl, [rsi + rdx]; or eax, ecx';

it.each([
  ['a lookup', 'and ecx, 7; mov cl, [rsp + rcx - 8]', /different addresses/],
  ['a branch on one value', 'cmp cl, 0x5a; jne 3f; nop; 3:', /different ways/],
  [
    'a branch on a choice',
    'mov r8d, 1; test ecx, ecx; cmovz r8d, ecx; test r8d, r8d; jz 3f; nop; 3:',
    /different ways/,
  ],
  ['a branch on a neighbour', 'test dil, 1; jz 3f; cmp byte ptr [rdi - 1], 9; jne 3f; nop; 3:', /different ways/],
  ['a prefetch', 'shl ecx, 6; prefetcht0 [r10 + rcx]', /different addresses/],
  ['a repeat count', 'and ecx, 1; mov r8, rdi; lea rdi, [rsp - 8]; rep stosb; mov rdi, r8', /different addresses/],
])('%s is not constant-time', async (_, extra, message) => {
  const { findings } = await proveSource(`${BCMP}; ${extra}; jmp 1b; 2: ret`, { as: 'bcmp', constantTime: true });
  expect(findings).toMatchObject([{ kind: 'not-constant-time', message: expect.stringMatching(message) }]);
});

it.each([
  ['a branch on a flag that secrets left undefined', 'imul ecx, ecx, 1; jns 3f; nop; 3:', /left undefined/],
  [
    'a branch on a secret flag that may have been left as it was',
    'imul r8d, edx, 1; jns 3f; nop; 3:',
    /left undefined/,
  ],
  [
    'an address from such a flag',
    'imul ecx, ecx, 1; setz cl; movzx ecx, cl; mov cl, [rsp + rcx - 8]',
    /left undefined/,
  ],
  ['a division', 'mov r8, rdx; mov r9d, eax; or ecx, 1; xor edx, edx; div ecx; mov rdx, r8; mov eax, r9d', /divides/],
])('%s leaves constant time in doubt', async (_, extra, message) => {
  const proof = await proveSource(`${BCMP}; ${extra}; jmp 1b; 2: ret`, { as: 'bcmp', constantTime: true });
  expect(proof).toMatchObject({ verdict: 'inconclusive', inconclusive: [{ message: expect.stringMatching(message) }] });
});

it.each([
  ['a prefetch of what comes next', 'prefetcht0 [rdi + rdx - 64]'],
  ['an undefined flag from public values', 'cmp rdx, 1; imul r8d, edx, 1; jns 3f; nop; 3:'],
])('%s is constant-time', async (_, extra) => {
  const proof = await proveSource(`${BCMP}; ${extra}; jmp 1b; 2: ret`, { as: 'bcmp', constantTime: true });
  expect(proof.verdict).toBe('proved');
});

it('paths that meet keep their own counts of instructions', async () => {
  // Each of the eight detours is well within the budget, and all of them together are not.
  const detours = (rounds: number) =>
    `xor ecx, ecx; mov esi, 1; 3: test r8b, sil; jz 4f; mov ecx, ${rounds}; 5: dec ecx; jnz 5b; 4: add sil, sil; jnz 3b`;
  const asFirst = (rounds: number) => detours(rounds).replace('jz 4f', 'jnz 4f');
  for (const slow of [detours, asFirst]) {
    const proofOf = (rounds: number) => proveSource(`${slow(rounds)}; ${STRLEN}; ret`, { as: 'strlen', to: 0 });
    expect((await proofOf(1400)).inconclusive).toMatchObject([{ message: expect.stringContaining('--budget') }]);
    expect((await proofOf(1200)).verdict).toBe('proved');
  }
});

it('a fault that needs the output to lie just after the input is found', async () => {
  const peek = 'lea r11, [rsi + rdx]; test rdx, rdx; jz 2f; test r11d, 4095; jz 2f; mov r9b, [r11]';
  const copy = 'mov rax, rdi; mov rcx, rdx; rep movsb';
  const body = `${peek}; ${copy}; cmp r9b, [r11]; je 3f; ud2; 2: ${copy}; 3: ret`;
  expect(kindsOf(await proveSource(body, { as: 'memcpy' }))).toEqual(['cpu-exception']);
});

it('a branch that only seems to depend on the contents is constant-time', async () => {
  const body = `${BCMP}; lea r8d, [rcx + 1]; imul ecx, r8d; add ecx, edi; test cl, 1; jz 1b; jmp 1b; 2: ret`;
  expect((await proveSource(body, { as: 'bcmp', constantTime: true })).verdict).toBe('proved');
});
