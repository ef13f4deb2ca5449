import { describe, expect, it } from 'vitest';
import { run } from '../../src/index.ts';
import { runSource } from '../support/subjects.ts';

/** Just too large for the heap. */
const N = 17_000_003;
const TEXT = `fill:${N}:6162636465666768696a6b`;
const messagesOf = ({ findings }) => findings.map(({ kind, message }) => `${kind}: ${message}`);

describe('a call on patterned memory', () => {
  it.each([
    ['memrchr/sse2', [`${TEXT},70000=7a`, 'z', N], 's+70000'],
    ['strchr/sse2', [`${TEXT},${N - 9}=7a,${N - 2}=7a`, 'z'], `s+${N - 9}`],
    ['mismatch/sse2', [TEXT, `${TEXT},${N - 70}=00`, N], N - 70],
    ['mismatch/sse2', [`fill:${N}:6161616162`, `fill:${N}:616161616261616161`, N], 9],
    ['strcat/sse2', [TEXT, 'tail'], 'd'],
    ['strncpy/sse2', ['_', 'padded', N], 'd'],
    ['memmove/avx2', ['at:s+77', TEXT, N], 'd'],
    ['memmove/avx2', ['at:s-100001', TEXT, N], 'd'],
    ['memmove/movsb', ['at:s+3', TEXT, N], 'd'],
  ])('passes for %s with %j', async (routine, values, result) => {
    expect(await run(routine, values, { align: { [routine.startsWith('mism') ? 'a' : 's']: 5 } })).toMatchObject({
      verdict: 'pass',
      result,
    });
  });

  it('finds a match beyond 2^32 at once, from the far end', async () => {
    const { result } = await run('memrchr/sse2', ['fill:0x100000100:61,0x100000007=7a', 'z', '0x100000100']);
    expect(result).toBe(`s+${2 ** 32 + 7}`);
  });

  const FILL = 'mov r8, rdi; mov eax, esi; mov rcx, rdx; rep stosb; mov rax, r8';
  it.each([
    [
      'one byte spoilt long after it was stored',
      `${FILL}; not byte ptr [rax + 70000]; ret`,
      "byte 70,000 of d is 0x85, and should be 'z'",
    ],
    [
      'a store across two chunks',
      `${FILL}; mov qword ptr [rax + 0x40000 - 1024 - 2], 0x7a7a7a; ret`,
      'byte 261,121 of d is 0x00',
    ],
    [
      'a tail that is left out',
      `and rdx, -0x40000; sub rdx, 1024; ${FILL}; ret`,
      'byte 16,776,192 of d is never written',
    ],
    ['a store past the end', `inc rdx; ${FILL}; ret`, 'write-out-of-bounds'],
    ['a load from the next page', `${FILL}; mov cl, [rdi + 4096]; ret`, 'read-fault'],
  ])('shows %s', async (_, body, message) => {
    expect(messagesOf(await runSource(body, ['_', 'z', N], { as: 'memset' }))).toEqual([
      expect.stringContaining(message),
    ]);
  });

  it('keeps a wrong byte for a routine that comes back to mend it', async () => {
    const body =
      'mov r8, rdi; mov byte ptr [rdi], 0; inc rdi; lea rcx, [rdx - 1]; mov eax, esi; rep stosb; mov [r8], al; mov rax, r8; ret';
    expect((await runSource(body, ['_', 'z', N], { as: 'memset' })).verdict).toBe('pass');
  });

  it('applies the read policy', async () => {
    const { findings } = await run('strlen/sse2', [TEXT], { reads: 'exact' });
    expect(findings).toMatchObject([{ kind: 'over-read' }]);
  });

  it('is inconclusive for a routine that goes round and round its buffer', async () => {
    const { verdict } = await runSource(`1: ${FILL}; mov rdi, r8; jmp 1b`, ['_', 'z', N], { as: 'memset' });
    expect(verdict).toBe('inconclusive');
  });

  it.each([
    ['memset/byte', ['_', 'z', 2 ** 34], 'n is over the limit'],
    ['memcmp/byte', [TEXT, 'at:a+1', 5], 'cannot point into a buffer this large'],
    ['strdup/sse2', [TEXT], 'a buffer may have at most 16,842,752 bytes'],
  ])('is refused for %s with %j', (routine, values, message) => expect(run(routine, values)).rejects.toThrow(message));
});
