/** Static data that is set up once, masked loads, and strings whose ends are left open. */
import { expect, it } from 'vitest';
import { kindsOf, STRLEN } from '../support/subjects.ts';
import { describeWith } from '../support/system.ts';
import { proveSource, proveTarget } from './support/proofs.ts';

const outcomeOf = async (body: string, options) => {
  const proof = await proveSource(body, { as: 'strlen', to: 3, ...options });
  return proof.verdict === 'fail' ? kindsOf(proof).join() : proof.verdict;
};

const DATA = '.data; .balign 8; 7: .quad 0; 8: .quad 0';
const dispatcher = (first: string, later: string) =>
  `mov rax, [rip + 7f]; test rax, rax; jz 2f; jmp rax; 2: lea rax, [rip + 3f]; mov [rip + 7f], rax;
  ${STRLEN}; ${first}; ret; 3: ${STRLEN}; ${later}; ret; ${DATA}`;
const RARELY = 'cmp r9, 0x12345678; jne 4f';

it.each([
  ['is right', 'nop', 'nop', 'proved'],
  ['is wrong on its first call', `${RARELY}; inc rax; 4:`, 'nop', 'wrong-result'],
  ['is wrong on later calls', 'nop', `${RARELY}; inc rax; 4:`, 'wrong-result'],
  ['stores again on a later call', 'nop', `${RARELY}; mov qword ptr [rip + 7f], 0; 4:`, 'write-out-of-bounds'],
  ['stores to its code', `${RARELY}; mov [rip + 4f], al; 4:`, 'nop', 'write-out-of-bounds'],
  [
    'may leave other data for later calls',
    `${RARELY}; inc qword ptr [rip + 8f]; 4:`,
    'add rax, [rip + 8f]',
    'inconclusive',
  ],
  [
    'may set up only a part',
    `${RARELY}; jmp 5f; 4: mov byte ptr [rip + 8f], 1; 5:`,
    'add rax, [rip + 8f]; dec rax',
    'inconclusive',
  ],
])('a dispatcher that %s', async (_, first, later, outcome) => {
  expect(await outcomeOf(dispatcher(first, later), {})).toBe(outcome);
});

it('a table that the first call fills is read as it was filled', async () => {
  const fill = 'xor ecx, ecx; 2: mov byte ptr [r8 + rcx + 1], 1; inc ecx; cmp ecx, 255; jb 2b';
  const scan = 'mov rax, -1; 1: inc rax; movzx ecx, byte ptr [rdi + rax]; cmp byte ptr [r8 + rcx], 0; jne 1b';
  const body = `lea r8, [rip + 7f]; cmp byte ptr [r8 + 1], 0; jne 3f; ${fill}; 3: ${scan}; ret; .data; 7: .zero 256`;
  expect(await outcomeOf(body, {})).toBe('proved');
  expect(await outcomeOf(body.replace('255', '254'), {})).toBe('wrong-result');
});

// These bytes are kmovd k1, ecx and vmovdqu8 ymm16{k1}{z}, [rdi].
const MASKED_LOAD = '.byte 0xc5, 0xfb, 0x92, 0xc9, 0x62, 0xe1, 0x7f, 0xa9, 0x6f, 0x07';
const withinPage = 'mov eax, edi; and eax, 4095; cmp eax, 4064; ja 2f';
const withinString = `${STRLEN}; bzhi ecx, r8d, eax`;

it.each([
  ['any mask within a page', `${withinPage}; mov ecx, r8d`, 'page', 'proved'],
  ['any mask within a page', `${withinPage}; mov ecx, r8d`, 'exact', 'over-read'],
  ['any mask within the string', withinString, 'page', 'proved'],
  ['any mask within the string', withinString, 'exact', 'proved'],
  [
    'one rare bit beyond the string',
    `${withinString}; cmp r9, 0x1234567; sete dl; shl edx, 31; or ecx, edx`,
    'page',
    'read-fault',
  ],
])('a load under %s, with --reads %s', async (_, mask, reads, outcome) => {
  expect(await outcomeOf(`${mask}; ${MASKED_LOAD}; 2: ${STRLEN}; ret`, { reads })).toBe(outcome);
});

const COMPARE = 'movzx eax, byte ptr [rdi]; movzx ecx, byte ptr [rsi]; sub eax, ecx';
const STRCMP = `1: ${COMPARE}; jnz 2f; test ecx, ecx; jz 9f; inc rdi; inc rsi`;

it.each([
  [
    'strcmp',
    'while the string goes on',
    'cmp byte ptr [rdi], 0; je 9f; cmp byte ptr [rdi + 1], 0; je 9f; mov cl, [rdi + 2]',
    'proved',
  ],
  ['strcmp', 'though it may end at the difference', 'mov cl, [rdi + 1]', 'read-fault'],
  ['strcmp', 'though it may end after the difference', 'cmp byte ptr [rdi], 0; je 9f; mov cl, [rdi + 2]', 'read-fault'],
  ['strncmp', 'below the limit', 'cmp rdx, 2; jb 9f; cmp byte ptr [rdi], 0; je 9f; mov cl, [rdi + 1]', 'proved'],
  ['strncmp', 'past the limit', 'cmp byte ptr [rdi], 0; je 9f; mov cl, [rdi + 1]', 'read-fault'],
])('a %s that reads on from a difference %s', async (as, _, peek, outcome) => {
  const [start, step] = as === 'strcmp' ? ['nop', 'jmp 1b'] : ['xor eax, eax; test rdx, rdx; jz 9f', 'dec rdx; jnz 1b'];
  // Only a difference at index 0 peeks, and only when the other string goes on, so that no other class shows the fault.
  const guard = 'cmp rdi, r8; jne 9f; cmp byte ptr [rsi], 0; je 9f';
  expect(await outcomeOf(`mov r8, rdi; ${start}; ${STRCMP}; ${step}; ret; 2: ${guard}; ${peek}; 9: ret`, { as })).toBe(
    outcome,
  );
});

describeWith(['libc6-dev'], "glibc's strcmp", () => {
  it.each(['sse2', 'evex'])(
    'for %s is proved',
    async (variant) => {
      const proof = await proveTarget('/usr/lib/x86_64-linux-gnu/libc.a', { symbol: `__strcmp_${variant}`, to: 1 });
      expect(proof.verdict).toBe('proved');
    },
    0,
  );
});
