/** Proofs of routines that call the C library. */
import { describe, expect, it } from 'vitest';
import { kindsOf } from '../support/subjects.ts';
import { proveSource, proveTarget } from './support/proofs.ts';

/** The body may use rbx, r12 and r13, and finds its first two arguments in the first two of them. */
const framed = (body: string) =>
  `push rbx; push r12; push r13; mov rbx, rdi; mov r12, rsi; ${body}; 9: pop r13; pop r12; pop rbx; ret`;

const outcomeOf = async (body: string, options) => {
  const proof = await proveSource(body, { to: 3, ...options });
  return proof.verdict === 'fail' ? kindsOf(proof).join() : proof.verdict;
};

describe('a routine that jumps to the stand-in of its own function is proved', () => {
  const names = `strlen strnlen memchr memrchr strchr strrchr strchrnul memcmp bcmp strcmp strncmp strcasecmp memcpy mempcpy
    memmove memset bzero strcpy stpncpy strlcpy memccpy stpecpy strcat strncat strlcat strspn strpbrk strstr memmem strdup
    strndup wcslen wcsncpy wmemcmp`;
  it.each(names.split(/\s+/))(
    '%s',
    async (as) => expect(await outcomeOf(`jmp ${as}`, { as, to: 2 })).toBe('proved'),
    0,
  );
});

it.each([
  ['memcpy', 'memmove', 'abi-violation'],
  ['strchr', 'strrchr', 'wrong-result'],
  ['stpcpy', 'strcpy', 'wrong-result'],
  ['strncpy', 'strncat', 'write-out-of-bounds'],
  ['strlen', 'strnlen', 'read-fault'],
])('%s is no %s', async (called, as, kind) => {
  expect(await outcomeOf(`jmp ${called}`, { as })).toContain(kind);
});

it('the sign of bcmp is not promised', async () => {
  expect(await outcomeOf('jmp bcmp', { as: 'memcmp' })).toBe('inconclusive');
});

const STRCPY = 'mov rdi, r12; call strlen; lea rdx, [rax + 1]; mov rdi, rbx; mov rsi, r12; call memcpy';

it.each([
  ['is right', framed(STRCPY), 'proved'],
  ['leaves out the terminator', framed(STRCPY.replace('rax + 1', 'rax')), 'wrong-result'],
  ['copies a byte too many', framed(STRCPY.replace('rax + 1', 'rax + 2')), 'read-fault'],
  ['counts on a scratch register', framed(STRCPY.replace('mov rsi, r12; ', '')), 'read-fault'],
  ['counts on the red zone', framed(`mov [rsp - 24], rbx; ${STRCPY}; mov rax, [rsp - 24]`), 'wrong-result'],
  ['calls with a misaligned stack', framed(`push rax; ${STRCPY}; pop rcx`), 'abi-violation'],
  ['calls with the direction flag set', framed(`std; ${STRCPY}; cld`), 'abi-violation'],
])('a strcpy from strlen and memcpy that %s', async (_, body, outcome) => {
  expect(await outcomeOf(body, { as: 'strcpy' })).toContain(outcome);
});

it.each([
  ['its sign', '', 'proved'],
  ['its low byte', 'movsx eax, al', 'wrong-result'],
  ['all of rax', 'test rax, rax; jz 9f; cmp eax, 0; jne 9f; inc eax', 'wrong-result'],
])("a routine may count on only some of memcmp's result: %s", async (_, use, outcome) => {
  expect(await outcomeOf(framed(`call memcmp; ${use}`), { as: 'memcmp' })).toBe(outcome);
});

const STRDUP =
  'call strlen; lea r13, [rax + 1]; mov rdi, r13; call malloc; test rax, rax; jz 9f; mov rdi, rax; mov rsi, rbx; mov rdx, r13; call memcpy';

it.each([
  ['is right', STRDUP, 'proved'],
  [
    'uses calloc',
    STRDUP.replace('call malloc', 'mov esi, 1; call calloc').replace('mov rdx, r13', 'lea rdx, [r13 - 1]'),
    'proved',
  ],
  ['frees a spare block', `mov edi, 5; call malloc; mov rdi, rax; call free; mov rdi, rbx; ${STRDUP}`, 'proved'],
  ['counts on malloc to clear', STRDUP.replace('mov rdx, r13', 'lea rdx, [r13 - 1]'), 'wrong-result'],
  ['asks for a byte too few', STRDUP.replace('mov rdi, r13', 'lea rdi, [r13 - 1]'), 'write-out-of-bounds'],
  ['asks for too much', STRDUP.replace('mov rdi, r13', 'mov rdi, -1'), 'wrong-result'],
  ['does not test for NULL', STRDUP.replace('jz 9f', 'nop'), 'write-out-of-bounds'],
  ['returns its argument', 'mov rax, rdi', 'wrong-result'],
  ['returns NULL for no reason', 'call strlen; xor eax, eax', 'wrong-result'],
  ['frees its result', `${STRDUP}; mov r13, rax; mov rdi, rax; call free; mov rax, r13`, 'wrong-result'],
  ['frees its argument', `call free; mov rdi, rbx; ${STRDUP}`, 'abi-violation'],
  ['loses a spare block', `mov edi, 5; call malloc; mov rdi, rbx; ${STRDUP}`, 'abi-violation'],
])('a strdup that %s', async (_, body, outcome) => {
  expect(await outcomeOf(framed(body), { as: 'strdup' })).toBe(outcome);
});

it.each([
  ['its length', 'call strnlen; mov r13, rax; lea rdi, [rax + 1]', 'proved'],
  ['its limit, unless that wraps', 'call strnlen; mov r13, rax; mov rdi, r12; add rdi, 1; sbb rdi, 0', 'proved'],
  ['its limit, though that may wrap', 'call strnlen; mov r13, rax; lea rdi, [r12 + 1]', 'write-out-of-bounds'],
])('a strndup that asks for %s', async (_, size, outcome) => {
  const copy = 'mov byte ptr [rax + r13], 0; mov rdi, rax; mov rsi, rbx; mov rdx, r13; call memcpy';
  const body = framed(`${size}; call malloc; test rax, rax; jz 9f; ${copy}`);
  expect(await outcomeOf(body, { as: 'strndup' })).toBe(outcome);
});

it('strndup never gets NULL', async () => {
  expect(await outcomeOf('test rdi, rdi; jz 1f; jmp strndup; 1: ud2', { as: 'strndup' })).toBe('proved');
});

it('a path that only leaves a doubt does not hide a later fault', async () => {
  const body = 'cmp r8, 1; je 1f; cmp r8, 2; jne 2f; ud2; 1: jmp bcmp; 2: jmp memcmp';
  const proof = await proveSource(`cmp rdx, 1; jne 2f; mov al, [rdi]; cmp al, [rsi]; je 2f; ${body}`, {
    as: 'memcmp',
    to: 1,
  });
  expect(kindsOf(proof)).toEqual(['cpu-exception']);
});

it('paths that meet keep apart a cleared block and one that is not', async () => {
  const allocate = 'test r12b, 1; jnz 2f; call malloc; jmp 3f; 2: call calloc; 3: xor r12d, r12d';
  const use =
    'test rax, rax; jz 5f; test bpl, 1; jz 4f; 4: cmp byte ptr [rax], 0; je 5f; ud2; 5: mov rdi, rax; call free';
  const body = framed(`mov edi, 1; mov esi, 1; ${allocate}; ${use}; mov rdi, rbx; call strlen`);
  expect(await outcomeOf(body, { as: 'strlen', to: 0 })).toBe('cpu-exception');
});

it('tolower and errno have stand-ins', async () => {
  const lower = (pointer: string) => `movzx edi, byte ptr [${pointer}]; inc ${pointer}; call tolower`;
  const loop = `1: ${lower('r12')}; mov r13d, eax; ${lower('rbx')}; sub eax, r13d; jnz 9f; test r13d, r13d; jnz 1b`;
  const body = framed(`call __errno_location; mov dword ptr [rax], 0; ${loop}`);
  expect(await outcomeOf(body, { as: 'strcasecmp', to: 2 })).toBe('proved');
  expect(await outcomeOf(body.replaceAll('tolower', 'toupper'), { as: 'strcasecmp', to: 2 })).toBe('wrong-result');
}, 0);

it('a callee may overwrite its arguments on the stack', async () => {
  const body = (again: string) => `sub esp, 8; push [esp + 12]; call strlen; ${again}; call strlen; add esp, 12; ret`;
  const options = { as: 'strlen', abi: 'cdecl' };
  expect(await outcomeOf(body('mov eax, [esp + 16]; mov [esp], eax'), options)).toBe('proved');
  expect(await outcomeOf(body('nop'), options)).toBe('read-fault');
});

it('under win64 a callee needs shadow space', async () => {
  const body = (size: number) => `sub rsp, ${size}; call strlen; add rsp, ${size}; ret`;
  expect(await outcomeOf(body(40), { as: 'strlen', abi: 'win64' })).toBe('proved');
  expect(await outcomeOf(body(8), { as: 'strlen', abi: 'win64' })).toBe('abi-violation');
});

it("a stand-in's timing is unknown", async () => {
  expect(await outcomeOf('jmp bcmp', { as: 'bcmp', constantTime: true })).toBe('inconclusive');
});

it.each(['strdup/sse2', 'strndup/sse2'])(
  '%s is proved',
  async (routine) => {
    expect((await proveTarget(routine, { to: 18 })).verdict).toBe('proved');
  },
  0,
);
