import { spawnSync } from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { assemble, check, defineContract, run } from '../../src/index.ts';
import { fencepost, ROOT } from '../support/command.ts';
import { intel, kindsOf } from '../support/subjects.ts';
import { describeWith, scratchFolder } from '../support/system.ts';

const pair = (name, FAULT, options = {}) => ({
  symbol: `${name}_fast`,
  against: `${name}_plain`,
  define: { FAULT },
  ...options,
});
const checked = async (file, options) =>
  (await check(`fixtures/kernels/${file}`, { depth: 'quick', jobs: 1, ...options })).results[0];

const KERNELS = readFileSync('fixtures/kernels/manifest.tsv', 'utf8')
  .trim()
  .split('\n')
  .slice(1)
  .map((row) => row.split('\t').map((each) => (each === '-' ? undefined : each)))
  .map(([name, signature, assume, kind]) => [name, `${name}.c`, { signature, assume }, kind]);
const SHAPES = Object.entries({
  hash: {},
  find: {},
  least: {},
  many: {},
  spaces: {},
  state: {},
  rows: { signature: 'void f(uint8_t d[w * h], const uint8_t s[w * h], int w, int h)', assume: 'w > 0 && h > 0' },
  value: { assume: "s[*] >= '0' && s[*] <= '9' || s[*] == 'x'" },
  keep: { scratch: 'd' },
}).map(([name, options]) => [name, 'shapes.c', options, 'wrong-result']);

describeWith(['gcc', 'gcc-multilib'], 'a routine against its twin', () => {
  it.each([...KERNELS, ...SHAPES])('%s passes, and its fault is found', async (name, file, options, kind) => {
    expect(await checked(file, pair(name, 0, options))).toMatchObject({ verdict: 'pass', warnings: [] });
    expect(kindsOf(await checked(file, pair(name, 1, options)))).toContain(kind);
  });

  it.each(
    ['cdecl', 'win64'].flatMap((abi) => [
      [abi, 'hash'],
      [abi, 'many'],
    ]),
  )('under %s, so does %s', async (abi, name) => {
    expect((await checked('shapes.c', pair(name, 0, { abi }))).verdict).toBe('pass');
    expect(kindsOf(await checked('shapes.c', pair(name, 1, { abi })))).toEqual(['wrong-result']);
  });

  it('without --scratch, a byte that the twin does not write must keep its value', async () =>
    expect(kindsOf(await checked('shapes.c', pair('keep', 0)))).toEqual(['wrong-result']));

  it('without an assumption about every byte, any byte is tried', async () =>
    expect(kindsOf(await checked('shapes.c', pair('value', 0)))).toEqual(['wrong-result']));

  it('a folder is searched for the C files that have twins', () => {
    const cwd = join(scratch, 'library');
    mkdirSync(cwd);
    const define = (name, body) =>
      writeFileSync(
        join(cwd, `${name}.cc`),
        `#include <stddef.h>\nint ${name}(const char *s, size_t n) { return ${body}; }`,
      );
    define('last_plain', 'n ? s[n - 1] : 0');
    define('last_new', 'n ? s[n - 1] & 127 : 0');
    writeFileSync(join(cwd, 'fencepost.json'), JSON.stringify({ symbols: { 'last_*': { against: 'last_plain' } } }));
    const { results, errors } = fencepost(['check', '.', '--depth', 'quick', '--json'], { cwd }).json();
    expect([errors, ...results.map(kindsOf)]).toEqual([[], ['wrong-result']]);
  });

  it('a finding replays from its command, with the twin in another file', () => {
    const cwd = scratch;
    writeFileSync(
      join(cwd, 'plain.c'),
      '#include <stddef.h>\nint first(const char *s, size_t n) { return n ? s[0] + BIAS : 0; }',
    );
    writeFileSync(
      join(cwd, 'fast.s'),
      intel('xor eax, eax; test rsi, rsi; jz 1f; movzx eax, byte ptr [rdi]; inc eax; 1: ret'),
    );
    for (const words of [
      ['--against', 'plain.c'],
      ['plain.c', '--against', 'first'],
      ['--with', 'plain.c', '--against', 'first'],
    ]) {
      const { results } = fencepost(['check', 'fast.s', ...words, '--define', 'BIAS=1', '--depth', 'quick', '--json'], {
        cwd,
      }).json();
      const [{ reproduce, message }] = results[0].findings;
      expect(message).toBe('returns 129, and should return -127');
      expect(fencepost([...reproduce, '--json'], { cwd }).json().findings[0].message).toBe(message);
    }
  });

  it('compare shows the twin first, at lengths that meet the assumptions, on data that it goes through', () => {
    const compared = (name, ...words) =>
      fencepost(['compare', `fixtures/kernels/${name}.c`, '--against', `${name}_plain`, ...words, '--json']).json();
    const xor = compared('xor', '--assume', 'n % 16 == 0 && d % 16 == 0');
    expect(xor.lengths).toEqual([0, 16, 64, 256, 1024]);
    expect(xor.results.map(({ symbol }) => symbol)).toEqual(['xor_plain', 'xor_fast']);
    expect(compared('digits', '--lengths', '256').results[0].counts[0].loads).toBeGreaterThanOrEqual(256);
  });

  it('--emit-c tests both halves of a 64-bit result in 32-bit code', () => {
    const source = `.intel_syntax noprefix\n.globl f, plain\nf: mov eax, [esp + 8]\nxor edx, edx\nret\nplain: mov eax, [esp + 8]\nmov edx, [esp + 12]\nret\n`;
    writeFileSync(join(scratch, 'wide.s'), source);
    const words = ['--against', 'plain', '--signature', 'uint64_t f(const char s[1], uint64_t k)', '--abi', 'cdecl'];
    const { reproducer } = fencepost(['run', 'wide.s', 'a', '0x500000007', ...words, '--emit-c', 'wide.c', '--json'], {
      cwd: scratch,
    }).json();
    expect(spawnSync('sh', ['-c', reproducer.command], { cwd: scratch, encoding: 'utf8' })).toMatchObject({
      status: 1,
      stdout: expect.stringContaining('upper half'),
    });
  });

  it('fencepost.json gives each symbol its twin', () => {
    const symbols = { 'hash_*': { against: 'hash_plain' }, keep_fast: { against: 'keep_plain', scratch: 'd' } };
    writeFileSync(join(scratch, 'twins.json'), JSON.stringify({ define: { FAULT: 0 }, depth: 'quick', symbols }));
    const { results } = fencepost(['check', `${ROOT}fixtures/kernels/shapes.c`, '--config', 'twins.json', '--json'], {
      cwd: scratch,
    }).json();
    expect(results.map(({ symbol, twin, verdict }) => `${symbol} ${twin.symbol} ${verdict}`).sort()).toEqual([
      'hash_fast hash_plain pass',
      'keep_fast keep_plain pass',
    ]);
  });

  it.each([
    [
      'hex.c',
      pair('hex', 0),
      /writes d\[1\] when n = 1.*--signature 'void hex_plain\(char d\[2 \* n\], const uint8_t s\[n\], size_t n\)'/,
    ],
    ['lower.c', pair('lower', 0, { signature: 'int f(const char s[n], size_t n)' }), /writes to s, which is const/],
    ['shapes.c', pair('share', 0), /twin share_plain crashes at div.*parts = 0.*--assume/],
    ['shapes.c', pair('find', 0, { against: 'endless_plain' }), /twin endless_plain does not return when n = 1/],
    ['shapes.c', pair('hash', 0, { assume: 'n % 2 == 1 && n % 4 == 0' }), /no call was found that meets this/],
    ['shapes.c', pair('hash', 0, { assume: 'm > 0' }), /--assume m > 0: there is no parameter m/],
    ['shapes.c', pair('hash', 0, { signature: 'int f(const char *s)' }), /too few parameters/],
    ['shapes.c', pair('rows', 0), /give the bounds, as in --signature/],
    ['shapes.c', pair('hash', 0, { symbol: [] }), /cannot tell which of/],
    ['shapes.c', pair('hash', 0, { against: 'nothing' }), /no target has that symbol/],
    ['shapes.c', pair('hash', 0, { against: undefined, assume: 'n > 0' }), /name that with --against/],
  ])('bad input in %s is never blamed on the routine: %j', (file, options, message) =>
    expect(checked(file, options)).rejects.toThrow(message),
  );
});

const scratch = scratchFolder();

describeWith(['gcc'], 'data learnt from the code', () => {
  it.each(
    [1, 2, 3].flatMap((fault) => [
      ['utf8_plain', fault],
      ['utf8_flat', fault],
    ]),
  )('against %s, a UTF-8 validator that is lax in way %d is found out', async (against, fault) =>
    expect(kindsOf(await checked('text.c', pair('utf8', fault, { against, depth: 'normal' })))).toEqual([
      'wrong-result',
    ]),
  );

  it.each(['header', 'rising', 'seeded'])('the fault in %s is found', async (name) =>
    expect(kindsOf(await checked('shapes.c', pair(name, 1, { depth: 'normal' })))).toEqual(['wrong-result']),
  );

  it('a lax UTF-16 validator is found out', async () =>
    expect(kindsOf(await checked('text.c', pair('utf16', 1, { depth: 'normal' })))).toEqual(['wrong-result']));

  it('a pass warns if nearly every call has one outcome, and samples get past what cannot be learnt', async () => {
    const gate = 'uint32_t h = 0; for (int i = 0; i < 8 && i < n; i++) h = h * 131 + s[i]; if (h != KEY) return -1;';
    const source = `#include <stddef.h>\n#include <stdint.h>
      int gated_plain(const uint8_t *s, size_t n) { ${gate} return n > 20 ? s[20] : 0; }
      int gated_fast(const uint8_t *s, size_t n) { ${gate} return n > 20 ? s[20] & 127 : 0; }`;
    const KEY = [...Buffer.from('FENCEPST')].reduce((h, byte) => (Math.imul(h, 131) + byte) >>> 0, 0);
    writeFileSync(join(scratch, 'gated.c'), source);
    mkdirSync(join(scratch, 'samples'));
    writeFileSync(join(scratch, 'samples/one'), 'FENCEPST and then text');
    const options = { against: 'gated_plain', define: { KEY }, jobs: 1 };
    const [blind] = (await check(join(scratch, 'gated.c'), { ...options, depth: 'quick' })).results;
    expect(blind.warnings.map(({ kind }) => kind)).toEqual(['same-outcome']);
    expect(blind.twinCoverage.unreached).not.toEqual([]);
    const [helped] = (await check(join(scratch, 'gated.c'), { ...options, samples: join(scratch, 'samples') })).results;
    expect(kindsOf(helped)).toEqual(['wrong-result']);
  });
});

describe('integers', () => {
  const twins = (body) => `${intel(body)}.globl plain\nplain:\nmovzx eax, sil\nret\n`;
  const options = { against: 'plain', signature: 'uint64_t f(const char s[1], uint8_t c)', depth: 'quick' };

  it('System V leaves junk above 32 bits of a narrow argument, and only there', async () => {
    expect((await check(twins('test rdi, rdi; mov eax, esi; ret'), options)).results[0].verdict).toBe('pass');
    expect(kindsOf((await check(twins('test rdi, rdi; mov rax, rsi; ret'), options)).results[0])).toEqual([
      'wrong-result',
    ]);
  });

  it('a contract may take and give 64 bits, exactly', async () => {
    const contract = defineContract({
      name: 'mix',
      parameters: [
        { name: 's', type: 'bytes', size: 1 },
        { name: 'seed', type: 'uint64' },
      ],
      returns: 'uint64',
      reference: (s, seed) => seed + BigInt(s.at(0)),
    });
    const routine = (last) => assemble(intel(`movzx eax, byte ptr [rdi]; add rax, rsi; ${last}; ret`), { contract });
    expect((await check(await routine('nop'), { depth: 'quick' })).results[0].verdict).toBe('pass');
    expect(await run(await routine('or rax, 1'), ['b', '0xf000000000000000'])).toMatchObject({
      verdict: 'fail',
      result: '0xf000000000000063',
      expected: '0xf000000000000062',
    });
  });
});
