import { describe, expect, it } from 'vitest';
import { defineContract } from '../../src/index.ts';
import { checkSource, kindsOf } from '../support/subjects.ts';

const quick = { depth: 'quick' } as const;
const n = { name: 'n', type: 'size' } as const;
const s = { name: 's', type: 'bytes', size: 'n' } as const;

describe("a user's own contract gets the whole sweep", () => {
  it('with a value to look for', async () => {
    const contract = defineContract({
      name: 'lines',
      parameters: [s, n],
      returns: 'size',
      seeks: [10],
      reference: (s) => [...s].filter((byte) => byte === 10).length,
    });
    const count = (increment: string) =>
      `xor eax, eax; 1: sub rsi, 1; jb 2f; cmp byte ptr [rdi + rsi], 10; jne 1b; ${increment}; jmp 1b; 2: ret`;
    expect((await checkSource(count('inc rax'), { ...quick, contract })).verdict).toBe('pass');
    expect(kindsOf(await checkSource(count('inc al'), { ...quick, contract }))).toEqual(['wrong-result']);
  });

  it('with an output longer than its input, and no result', async () => {
    const contract = defineContract({
      name: 'twice',
      parameters: [{ name: 'd', type: 'output' }, s, n],
      returns: 'void',
      reference(d, s, n) {
        for (let index = 0; index < n; index++) d.fill(s.at(index), 2 * index, 2 * index + 2);
      },
    });
    const twice = (register: string) =>
      `1: sub rdx, 1; jb 2f; mov al, [rsi + rdx]; mov ah, al; mov [rdi + 2 * rdx], ${register}; jmp 1b; 2: ret`;
    expect((await checkSource(twice('ax'), { ...quick, contract })).verdict).toBe('pass');
    expect(kindsOf(await checkSource(twice('eax'), { ...quick, contract }))).toEqual(['write-out-of-bounds']);
  });

  it('with three buffers, and under win64 a fifth argument on the stack', async () => {
    const contract = defineContract({
      name: 'blend',
      parameters: [
        { name: 'd', type: 'output', size: 'n' },
        { ...s, name: 'a' },
        { ...s, name: 'b' },
        n,
        { name: 'c', type: 'char' },
      ],
      returns: 'void',
      reference(d, a, b, n, c) {
        for (let index = 0; index < n; index++) d.set(index, a.at(index) ^ b.at(index) ^ c);
      },
    });
    const body =
      '1: sub r9, 1; jb 2f; mov al, [rdx + r9]; xor al, [r8 + r9]; xor al, [rsp + 40]; mov [rcx + r9], al; jmp 1b; 2: ret';
    expect((await checkSource(body, { ...quick, contract, abi: 'win64' })).verdict).toBe('pass');
  });

  it.each([
    ['looks for both', 'cmp [rax], sil; je 3f; cmp [rax], dl; je 3f', 'pass'],
    ['ignores the first', 'cmp [rax], dl; je 3f', 'fail'],
    ['ignores the second', 'cmp [rax], sil; je 3f', 'fail'],
    ['needs them to differ', 'cmp sil, dl; je 2f; cmp [rax], sil; je 3f; cmp [rax], dl; je 3f', 'fail'],
    [
      'prefers the first to a second just before it',
      'cmp [rax], sil; je 3f; cmp [rax], dl; jne 4f; cmp rcx, 0; je 3f; cmp sil, dl; je 3f; cmp [rax + 1], sil; jne 3f; 4:',
      'fail',
    ],
  ])('with two needles, in a routine that %s', async (_, test, verdict) => {
    const contract = defineContract({
      name: 'either',
      parameters: [s, { name: 'a', type: 'char' }, { name: 'b', type: 'char' }, n],
      returns: 'pointer',
      reference: (s, a, b) => s.pointer(s.findIndex((unit) => unit === a || unit === b)),
    });
    const body = `lea rax, [rdi - 1]; 1: inc rax; sub rcx, 1; jb 2f; ${test}; jmp 1b; 2: xor eax, eax; 3: ret`;
    expect((await checkSource(body, { ...quick, contract })).verdict).toBe(verdict);
  });

  it('but one that accepts no call gives no pass', async () => {
    const contract = defineContract({ name: 'never', parameters: [s, n], returns: 'size', reference: () => undefined });
    expect((await checkSource('ret', { ...quick, contract })).verdict).toBe('inconclusive');
  });

  it.each([
    [{ parameters: [{ ...s, size: 'count' }, n] }, 'parameter s: size must name a parameter of type size or end'],
    [{ parameters: [{ ...s, limit: 'n' }, n] }, 'parameter s: limit is no field of a bytes parameter'],
    [{ parameters: [n] }, 'it needs 1 to 8 buffers'],
    [{ returns: 'number' }, 'returns must be one of'],
    [{ overlaps: 'any' }, 'overlaps is no field of a contract; did you mean overlap'],
    [{ parameters: [{ ...s, writable: 1 }, n] }, 'parameter s: writable must be true or false'],
    [{ parameters: [s, { name: 'n', type: 'int' }] }, 'parameter n: type must be one of string,'],
    [{ parameters: [s, null] }, 'parameter 2: it must be an object'],
    [{ parameters: [s, { type: 'size' }] }, 'parameter 2: name is missing'],
    [{ parameters: [s, n, n] }, 'parameter n: the name is used twice'],
    [{ reference: undefined }, 'reference must be a function'],
  ])('unless it has the fault %j', (change, message) => {
    expect(() =>
      defineContract({ name: 'f', parameters: [s, n], returns: 'size', reference: () => 0, ...change }),
    ).toThrow(message);
  });
});
