import { expect, it, vi } from 'vitest';
import { loadSubjects } from '../../../src/load/subjects.ts';
import { induce } from '../../../src/prove/induction/induction.ts';
import { Head } from '../../../src/prove/induction/loops/head.ts';
import { subjectOfSource } from '../../support/subjects.ts';
import { SKIPS_A_BYTE, scan } from '../support/loops.ts';

const OPTIONS = { shortest: 65, isSketch: false, mostWork: 3e6, timeoutMs: Infinity, index: 0, threads: 1 };
const haltsOf = async (body: string, as: string, options = {}) =>
  induce(await subjectOfSource(body, { as, abi: 'sysv64', ...options }), OPTIONS).halts;
const shortestSuspect = (halts) => Math.min(...halts.flatMap(({ witnesses }) => witnesses.map(({ length }) => length)));

/** Each looks regular for many rounds. The number is the shortest call that goes wrong. */
const LATE_FAULTS = [
  ['skips a byte once', 'strlen', SKIPS_A_BYTE, 5000],
  ['counts in 16 bits', 'strlen', scan('inc r8w', 'movzx eax, r8w'), 65_536],
  ['cuts its result', 'strlen', scan('nop', 'mov eax, eax'), 2 ** 32],
  ['clobbers rbx late', 'strlen', scan('cmp rax, 777; jne 3f; xor ebx, ebx; 3: nop'), 777],
  [
    'stops filling',
    'memset',
    'mov rax, rdi; xor ecx, ecx; jmp 2f; 1: mov [rdi + rcx], sil; inc rcx; cmp rcx, 3000; je 3f; 2: cmp rcx, rdx; jb 1b; 3: ret',
    3001,
  ],
  [
    'copies forward over a distant overlap',
    'memmove',
    'mov rax, rdi; mov rcx, rdx; mov r8, rdi; sub r8, rsi; cmp r8, 1000; jae 1f; lea rsi, [rsi + rdx - 1]; lea rdi, [rdi + rdx - 1]; std; 1: rep movsb; cld; ret',
    1001,
  ],
  [
    'does so only from 2 GiB',
    'memmove',
    'mov rax, rdi; mov rcx, rdx; mov r8, rdi; sub r8, rsi; shr r8, 31; jnz 1f; lea rsi, [rsi + rdx - 1]; lea rdi, [rdi + rdx - 1]; std; 1: rep movsb; cld; ret',
    2 ** 31 + 1,
  ],
] as const;

it.each(LATE_FAULTS)(
  'a routine that %s is not proved, and its shortest call is suspected',
  async (_, as, body, length) => {
    const halts = await haltsOf(body, as);
    expect(halts.flatMap(({ witnesses }) => witnesses.map((each) => each.length))).toContain(length);
  },
);

it('without the inductive step, a late fault would be proved', async () => {
  expect(await haltsOf(SKIPS_A_BYTE, 'strlen')).not.toEqual([]);
  const unchanged = { isWeaker: false, isReshaped: false };
  const spy = vi.spyOn(Head.prototype, 'include').mockReturnValue(unchanged);
  const halts = await haltsOf(SKIPS_A_BYTE, 'strlen').finally(() => spy.mockRestore());
  expect(halts.filter(({ reason }) => !reason.includes('shown to end'))).toEqual([]);
});

it('a loop that may never end is not proved, though nothing else is wrong with it', async () => {
  const halts = await haltsOf(scan('cmp rax, 900; jne 3f; dec rax; 3: nop'), 'strlen');
  expect(halts.map(({ reason }) => reason)).toEqual(['the loop cannot be shown to end']);
});

it('a load that may cross into the next page is suspected, and one that is aligned is not', async () => {
  const unrolled = (mask: number) =>
    `mov rax, rdi; 1: test al, ${mask}; jz 2f; 4: cmp byte ptr [rax], 0; je 3f; inc rax; jmp 1b; 2: pxor xmm0, xmm0; movdqu xmm1, [rax]; pcmpeqb xmm0, xmm1; pmovmskb ecx, xmm0; test ecx, ecx; jnz 4b; add rax, 16; jmp 2b; 3: sub rax, rdi; ret`;
  expect(await haltsOf(unrolled(15), 'strlen')).toEqual([]);
  expect(shortestSuspect(await haltsOf(unrolled(7), 'strlen'))).toBe(65);
});

it.each([
  [
    'a counter on the stack',
    'strlen',
    'mov qword ptr [rsp - 8], 0; 1: mov rax, [rsp - 8]; cmp byte ptr [rdi + rax], 0; je 2f; inc qword ptr [rsp - 8]; jmp 1b; 2: ret',
  ],
  [
    'a call in its loop',
    'strlen',
    'xor eax, eax; 1: call 3f; je 2f; inc rax; jmp 1b; 2: ret; 3: cmp byte ptr [rdi + rax], 0; ret',
  ],
  [
    'a byte that it reads back',
    'strcpy',
    'mov rax, rdi; 1: mov cl, [rsi]; mov [rdi], cl; inc rsi; inc rdi; cmp byte ptr [rdi - 1], 0; jne 1b; ret',
  ],
  [
    'nested loops',
    'memset',
    'mov rax, rdi; 1: mov ecx, 100; 2: test rdx, rdx; jz 3f; mov [rdi], sil; inc rdi; dec rdx; dec ecx; jnz 2b; jmp 1b; 3: ret',
  ],
])('a routine with %s is proved', async (_, as, body) => {
  expect(await haltsOf(body, as)).toEqual([]);
});

it.each(['memchr/sse2', 'memcmp/bithack', 'memmove/movsb', 'strcpy/byte', 'strcmp/byte'])(
  '%s is proved, for x86-64 and for x86',
  async (target) => {
    for (const abi of ['sysv64', 'cdecl']) {
      const [subject] = await loadSubjects([target], { abi });
      expect(induce(subject, OPTIONS).halts).toEqual([]);
    }
  },
  60_000,
);

it('strdup is proved, but not with a block that is short for some length, nor if it trusts malloc', async () => {
  const strdup = (size: string, onNull = 'test rax, rax; jz 1f') =>
    `push rdi; call strlen; inc rax; push rax; push rax; ${size}; call malloc; pop rdx; pop rdx; mov rsi, [rsp]; ${onNull}; mov rdi, rax; call memcpy; 1: pop rdx; ret`;
  expect(await haltsOf(strdup('mov rdi, rax'), 'strdup')).toEqual([]);
  expect(shortestSuspect(await haltsOf(strdup('movzx edi, ax'), 'strdup'))).toBe(65_535);
  expect(await haltsOf(strdup('mov rdi, rax').replace('1: pop', 'inc rax; 1: pop'), 'strdup')).not.toEqual([]);
  expect(await haltsOf(strdup('mov rdi, rax', 'nop'), 'strdup')).not.toEqual([]);
});

it('a call of strlen or memcpy is one step, and a wrong size for it is not proved', async () => {
  const strcpy = (extra: number) =>
    `push rdi; push rsi; push rsi; mov rdi, rsi; call strlen; pop rsi; pop rsi; mov rdi, [rsp]; lea rdx, [rax + ${extra}]; call memcpy; pop rax; ret`;
  expect(await haltsOf(strcpy(1), 'strcpy')).toEqual([]);
  for (const extra of [0, 2]) expect(shortestSuspect(await haltsOf(strcpy(extra), 'strcpy'))).toBe(65);
  expect(await haltsOf('jmp memcpy', 'memmove')).not.toEqual([]);
  const trusting =
    'push rdi; mov r8, rsi; mov rdi, rsi; call strlen; mov rsi, r8; mov rdi, [rsp]; lea rdx, [rax + 1]; call memcpy; pop rax; ret';
  expect(await haltsOf(trusting, 'strcpy')).not.toEqual([]);
});
