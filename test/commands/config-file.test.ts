import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Command } from 'commander';
import { afterAll, expect, it } from 'vitest';
import { readConfig } from '../../src/commands/config-file.ts';
import { withLoadOptions, withProjectOptions, withSweepOptions } from '../../src/commands/options.ts';
import { settingsWith } from '../../src/library/settings.ts';

const folder = mkdtempSync(join(tmpdir(), 'fencepost-config-'));
afterAll(() => rmSync(folder, { recursive: true }));

function read(settings, isTrusted = false) {
  writeFileSync(join(folder, 'fencepost.json'), JSON.stringify(settings));
  return readConfig(join(folder, 'fencepost.json'), isTrusted);
}

it.each([
  [
    { $schema: 'x', budget: '4', seed: '0x10', jobs: 2, strict: false },
    { budget: 4, seed: 16, jobs: 2, strict: false },
  ],
  [
    { arguments: ['esi', 'edi'], cflags: ['-O2', '-w'] },
    { arguments: 'esi,edi', cflags: '-O2 -w' },
  ],
  [
    { require: ['a, b', 'c'], exclude: 'boot/' },
    { require: ['a', 'b', 'c'], exclude: ['boot/'] },
  ],
  [{ define: { N: 1, 'F(x)': 'x', constructor: '2' } }, { define: { N: 1n, 'F(x)': 'x', constructor: 2n } }],
  [{ define: ['N=2', 'M'] }, { define: { N: 2n, M: 1n } }],
  [{ define: 'N=2' }, { define: { N: 2n } }],
  [
    { include: 'inc', with: ['/a.s'] },
    { include: [join(folder, 'inc')], with: ['/a.s'] },
  ],
])('%j gives what the command line would', (settings, values) => {
  expect(read(settings).values).toEqual(values);
});

it('a symbol may have any name', () => {
  expect(read({ symbols: { constructor: { as: 'strlen', exclude: 'old', expectedFailure: false } } }).rules).toEqual([
    { pattern: 'constructor', as: 'strlen', exclude: 'excluded: old' },
  ]);
});

it.each([
  [{ budget: 1.5 }, 'budget: give a whole number from 1 to 10000'],
  [{ as: ['strlen'] }, 'as: give one value, not a list'],
  [{ include: [null] }, 'include: give text'],
  [{ define: { N: 2 ** 60 } }, 'define: N: give text, or a whole number below 2^53'],
  [{ define: { '1x': 1 } }, 'define: --define 1x: give NAME=VALUE'],
  [{ symbols: [] }, 'symbols: give an object'],
  [{ symbols: { f: { exclude: '' } } }, 'symbols: f: exclude: give a reason'],
  [{ symbols: { f: { reads: 'exact' } } }, 'symbols: f: there is no setting "reads"'],
  [{ shard: '1/2' }, 'there is no setting "shard"'],
])('%j is refused', (settings, message) => {
  expect(() => read(settings)).toThrow(`fencepost.json: ${message}`);
});

it('only a trusted file names a contract', () => {
  expect(() => read({ contract: 'a.mjs' })).toThrow('could run code');
  expect(read({ contract: 'a.mjs' }, true).values).toEqual({ contract: [join(folder, 'a.mjs')] });
});

it('every shared option of the command line is a setting', () => {
  const { options } = withProjectOptions(withSweepOptions(withLoadOptions(new Command())));
  const settings = Object.values(settingsWith(String)).flatMap(Object.keys);
  const others = options.map((option) => option.attributeName()).filter((name) => !settings.includes(name));
  expect(new Set(others)).toEqual(new Set(['symbol', 'define', 'contract', 'config', 'shard']));
});
