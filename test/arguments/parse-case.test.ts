import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { parseCase } from '../../src/arguments/parse-case.ts';
import { formatText, parseText } from '../../src/arguments/text.ts';
import { bytesOf } from '../../src/contracts/case.ts';
import { CONTRACTS } from '../../src/contracts/known.ts';
import { InputError } from '../../src/errors.ts';
import { calleeOf } from '../../src/harness/subject.ts';
import { run } from '../../src/index.ts';
import { catalogueFiles } from '../../src/load/catalogue/files.ts';
import { ABIS } from '../../src/x86/conventions.ts';

const parsed = (name: string, values, placement = {}) =>
  parseCase(calleeOf(CONTRACTS.get(name), ABIS.sysv64), values, placement, { readFile: () => Buffer.from('file') });
const hexOf = (content, ...range) => Buffer.from(bytesOf(content, 1, ...range)).toString('hex');

describe('a buffer', () => {
  it.each([
    ['', '00'],
    ['a\\n\\x411\\101\\\\', '610a4131415c00'],
    ['é\\u00e9', 'c3a9c3a900'],
    ['a\\0b', '610062'],
    ['hex:61 FF', '61ff00'],
    ['text:hex:', '6865783a00'],
    ['@name', '66696c6500'],
    ['fill:5:6162,1=7a7a', '617a7a626100'],
  ])('given as the string %j holds %s', (spec, bytes) => {
    expect(hexOf(parsed('strlen', [spec]).buffers[0])).toBe(bytes);
  });

  it('gets no terminator when the limit makes one needless', () => {
    expect([3, 4].map((limit) => parsed('strnlen', ['abc', limit]).buffers[0].size)).toEqual([3, 4]);
  });

  it('holds whole characters in a wide function', () => {
    expect(hexOf(parsed('wcslen', ['a😀']).buffers[0])).toBe('6100000000f6010000000000');
  });

  it.each([
    [{ align: ['7'] }, 1031],
    [{ guard: ['s=end'] }, 4092],
    [{ guard: ['end-5'] }, 4087],
    [{ guard: ['start'] }, 0],
    [{ guard: ['start+9'] }, 9],
    [{ at: ['0x100000123'] }, 0x123],
  ])('placed by %j starts %i bytes into a page', (placement, offset) => {
    expect(parsed('strlen', ['abc'], placement).buffers[0].address % 4096).toBe(offset);
  });

  it('has neighbours whose furthest byte repeats', () => {
    expect(hexOf(parsed('strlen', ['a'], { before: ['12'], after: ['s=34'] }).buffers[0], -3, 5)).toBe(
      '3131326100333434',
    );
  });
});

it('any units survive being written as text', () => {
  const units = fc.tuple(
    fc.constantFrom(1, 2, 4),
    fc.uint8Array({ minLength: 8, maxLength: 8 }),
    fc.constantFrom(0x37, 0xff),
  );
  fc.assert(
    fc.property(units, ([unit, random, mask]) => {
      const bytes = random.map((byte) => byte & mask);
      expect(parseText(formatText(bytes, unit), unit)).toEqual(bytes);
    }),
    { seed: 1, numRuns: 1000 },
  );
});

it('any arguments give a call that passes, or an InputError', async () => {
  const word = fc.constantFrom(
    '',
    '0',
    '1',
    '2',
    '3',
    '7',
    '4096',
    '-1',
    'SIZE_MAX',
    'abc',
    'sample:hello',
    'fill:256',
    '_',
    'NULL',
    'at:s',
    'at:d+1',
    'at:s-2',
    'at:a+1',
    'd+2',
    'end',
    'start',
    'end-3',
    '0x7ffffffff000',
  );
  const piece = fc.constantFrom(
    'hex:',
    'fill:',
    'at:',
    'sample:',
    '\\',
    '\\x',
    '\\U',
    ',',
    ':',
    '=',
    '+',
    '-',
    's',
    'd',
    '9',
    '00',
    'ffffffff',
    '😀',
    '\ud800',
  );
  const value = fc.oneof(
    { weight: 6, arbitrary: word },
    { weight: 1, arbitrary: fc.array(piece, { maxLength: 5 }).map((pieces) => pieces.join('')) },
  );
  const placement = fc.dictionary(fc.constantFrom('align', 'guard', 'at', 'before', 'after'), value, { maxKeys: 1 });
  let calls = 0;
  await fc.assert(
    fc.asyncProperty(
      fc.constantFrom(...catalogueFiles()),
      fc.array(value, { minLength: 4, maxLength: 4 }),
      placement,
      async ({ routine, abi, function: name }, values, options) => {
        const result = await run(routine, values.slice(0, CONTRACTS.get(name).parameters.length), {
          ...options,
          abi,
        }).catch((error) => error);
        if (result instanceof InputError) return;
        if (result instanceof Error) throw result;
        calls++;
        expect(result.verdict).toBe('pass');
      },
    ),
    { seed: 1, numRuns: Number(process.env.FENCEPOST_SOAK ?? 1) * 600 },
  );
  expect(calls).toBeGreaterThan(30);
});
