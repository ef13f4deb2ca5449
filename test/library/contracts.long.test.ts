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

  it('but one that accepts no call gives no pass', async () => {
    const contract = defineContract({ name: 'never', parameters: [s, n], returns: 'size', reference: () => undefined });
    expect((await checkSource('ret', { ...quick, contract })).verdict).toBe('inconclusive');
  });

  it.each([
    [{ parameters: [{ ...s, size: 'count' }, n] }, 'parameter s: size must name a parameter of type size or end'],
    [{ parameters: [{ ...s, limit: 'n' }, n] }, 'parameter s: a bytes parameter has no limit'],
    [{ parameters: [n] }, 'it needs 1 to 4 buffers'],
    [{ returns: 'number' }, 'returns must be one of'],
    [{ overlaps: 'any' }, 'a contract has no overlaps'],
  ])('unless it has the fault %j', (change, message) => {
    expect(() =>
      defineContract({ name: 'f', parameters: [s, n], returns: 'size', reference: () => 0, ...change }),
    ).toThrow(message);
  });
});
