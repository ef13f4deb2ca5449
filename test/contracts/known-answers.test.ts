import { describe, expect, it } from 'vitest';
import { run } from '../../src/index.ts';
import { catalogueFiles } from '../../src/load/catalogue/files.ts';

/** Every catalogue routine for the function must give the answer, and so must the reference. */
async function answers(name: string, values, options = {}) {
  const entries = catalogueFiles().filter((entry) => entry.function === name);
  const results = await Promise.all(entries.map(({ routine, abi }) => run(routine, values, { ...options, abi })));
  expect(results.map(({ verdict }) => verdict)).toEqual(entries.map(() => 'pass'));
  expect(results.length).toBeGreaterThan(2);
  return results;
}

describe('the sample buffers', () => {
  it('strncmp stops at an embedded NUL, and memcmp does not', async () => {
    const values = ['sample:nul-12', 'sample:nul-34', 7];
    for (const { result } of await answers('strncmp', values)) expect(result).toBe(0);
    for (const { result } of await answers('memcmp', values)) expect(result).toBeLessThan(0);
  });

  it('memmove by two places keeps the bytes that it moves', async () => {
    for (const { destination } of await answers('memmove', ['sample:letters', 'at:d', 0]))
      expect(destination.text).toBe('ABCDEFGHIJ');
    for (const { destination } of await answers('memmove', ['at:s+2', 'sample:letters', 5]))
      expect(destination.text).toBe('ABABCDEHIJ');
  });

  it('chained stpcpy of ice, - and cream fills exactly 10 bytes', async () => {
    const buffer = Buffer.alloc(10, 0xff);
    let at = 0;
    for (const piece of ['ice', 'dash', 'cream']) {
      const results = await answers('stpcpy', [buffer.subarray(at), `sample:${piece}`], { guard: { d: 'end' } });
      buffer.write(results[0].destination.hex, at, 'hex');
      at += Number(results[0].result.replace('d+', ''));
    }
    expect([buffer.toString(), at]).toEqual(['ice-cream\0', 9]);
    await expect(run('stpcpy/byte', ['fill:5', 'sample:cream'])).rejects.toThrow(
      'the call writes 6 bytes, but it has 5',
    );
  });

  it.each([
    [32, 12],
    [5, 5],
  ])('strnlen of "hello, world" with a limit of %i is %i', async (limit, length) => {
    for (const { result } of await answers('strnlen', ['sample:hello', limit])) expect(result).toBe(length);
  });

  it('memmove of 0 bytes from one past the end of an array, at a guard page, touches nothing', async () => {
    for (const { buffers } of await answers('memmove', ['sample:letters', 'at:d+10', 0], { guard: { s: 'end' } })) {
      expect(buffers[1].address).toMatch(/000$/);
      expect(buffers.flatMap(({ read, written }) => [...read, ...written])).toEqual([]);
    }
  });

  it('memcpy_s of 24 bytes into 10 fails and zeroes the 10', async () => {
    for (const { result, destination } of await answers('memcpy_s', ['sample:letters', 10, 'sample:too-long', 24])) {
      expect(result).not.toBe(0);
      expect(destination.hex).toBe('00'.repeat(10));
    }
  });
});

describe('the functions that libc lacks', () => {
  it.each([
    ['mismatch', ['abcd', 'abxd', 4], 2, undefined],
    ['mismatch', ['abcd', 'abcd', 4], 4, undefined],
    ['memeqzero', ['sample:zeros', 32], 1, undefined],
    ['memeqzero', ['fill:32:00,31=01', 32], 0, undefined],
    ['memeqzero', [null, 0], 1, undefined],
    ['stpecpy', ['.....', 'abc', 'd+5'], 'd+3', 'abc\\0.'],
    ['stpecpy', ['.....', 'abcd', 'd+5'], 'd+4', 'abcd\\0'],
    ['stpecpy', ['.....', 'abcde', 'd+5'], 'd+5', 'abcd\\0'],
    ['stpecpy', ['.....', 'abc', 'd'], 'd', '.....'],
    ['memcpy_s', ['....', 4, 'ab', 2], 0, 'ab..'],
    ['memcpy_s', ['....', 4, null, 0], 1, '\\0\\0\\0\\0'],
    ['memcpy_s', ['....', 'SIZE_MAX', 'ab', 2], 1, '....'],
    ['memcpy_s', ['....', 4, 'ab', 'SIZE_MAX'], 1, '\\0\\0\\0\\0'],
    ['memcpy_s', ['abcd', 3, 'at:d+1', 2], 1, '\\0\\0\\0d'],
    ['memmove_s', ['abcd', 3, 'at:d+1', 2], 0, 'bccd'],
    ['memmove_s', [null, 4, 'ab', 2], 1, undefined],
  ])('%s of %j gives %s', async (name, values, expected, text) => {
    for (const each of await answers(name, values))
      expect([each.expected, each.destination?.text]).toEqual([expected, text]);
  });

  it('mtf moves one entry to the front', async () => {
    for (const { result, destination } of await answers('mtf', ['fill:256:6162636465', 3])) {
      expect([result, destination.text.slice(0, 7)]).toEqual([0x64, 'dabceab']);
    }
  });
});
