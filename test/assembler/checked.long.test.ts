import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { check } from '../../src/index.ts';
import { describeWith, scratchFolder } from '../support/system.ts';
import { inEveryForm, LEVELS, listingOf } from './listings.ts';

const folder = scratchFolder();
const SLOW = { timeout: 60_000 };

async function passingResults(file, options = {}) {
  const { verdict, results, text } = await check(file, { depth: 'quick', jobs: 1, ...options });
  expect(verdict, text).toBe('pass');
  return results;
}

describe('a file in any dialect passes with no options', SLOW, () => {
  it.each(readdirSync('fixtures/dialects'))('%s', async (name) => {
    const results = await passingResults(`fixtures/dialects/${name}`);
    const named = /-(\w+)\./.exec(name)[1];
    expect(results.map((each) => each.function)).toEqual(
      named === 'strings' ? ['strlen', 'strcmp', 'strcpy'] : [named],
    );
    expect(results[0].abi).toBe(name.includes('32') ? 'cdecl' : 'sysv64');
  });
});

it('a NASM source that chooses its registers by the output format passes as win64 too', SLOW, async () => {
  expect(await passingResults('fixtures/dialects/library-memset.asm', { abi: 'win64' })).toMatchObject([
    { abi: 'win64' },
  ]);
});

describeWith(['gcc'], "gcc's listings of string loops pass with no options", () => {
  it.each(inEveryForm(LEVELS))('$flags, $syntax, $bits-bit', SLOW, async (form) => {
    const file = join(folder, 'loops.s');
    writeFileSync(file, listingOf('gcc', form));
    const abi = form.bits === 32 ? 'cdecl' : 'sysv64';
    const expected = ['strlen', 'memchr', 'memcmp', 'memmove'].map((name) => ({ function: name, abi }));
    expect(await passingResults(file)).toMatchObject(expected);
  });
});
