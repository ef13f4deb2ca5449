import { expect, it } from 'vitest';
import { prove } from '../../src/index.ts';
import { intel, kindsOf } from '../support/subjects.ts';
import { describeWith } from '../support/system.ts';

const proved = async (file, name, FAULT, lengths, options = {}) => {
  const pair = { symbol: `${name}_fast`, against: `${name}_plain`, define: { FAULT } };
  return (await prove(`fixtures/kernels/${file}`, { ...pair, lengths, jobs: 1, timeout: 100, ...options })).results[0];
};

describeWith(['gcc', 'gcc-multilib'], 'a proof against a twin', () => {
  it.each([
    ['lower.c', 'lower', '0-32', {}],
    ['digits.c', 'digits', '0-49', {}],
    ['hex.c', 'hex', '0-20', { signature: 'void f(char d[2 * n], const uint8_t s[n], size_t n)' }],
    ['xor.c', 'xor', '0-32', { assume: 'n % 16 == 0 && d % 16 == 0' }],
    ['shapes.c', 'find', '0-41', {}],
    ['shapes.c', 'spaces', '0-8', {}],
    ['shapes.c', 'many', '0-2', {}],
    ['shapes.c', 'many', '0-2', { abi: 'win64' }],
    ['shapes.c', 'many', '0-2', { abi: 'cdecl' }],
    ['shapes.c', 'keep', '0-5', { scratch: 'd' }],
    ['shapes.c', 'value', '0-4', { assume: "s[*] >= '0' && s[*] <= '9' || s[*] == 'x'" }],
    ['shapes.c', 'least', '0-2', {}],
  ])('%s: %s is proved for %s, and its fault is found %j', async (file, name, lengths, options) => {
    expect(await proved(file, name, 0, lengths, options)).toMatchObject({ verdict: 'proved', inconclusive: [] });
    expect((await proved(file, name, 1, lengths, options)).verdict).toBe('fail');
  });

  it('a branch on each byte does not double the paths', async () =>
    expect((await proved('lower.c', 'lower', 0, '15')).paths).toBeLessThan(200));

  it('holds a byte that the twin does not write to its value', async () =>
    expect(kindsOf(await proved('shapes.c', 'keep', 0, '0-3'))).toEqual(['wrong-result']));

  it.each([
    ['no call has the lengths', 'xor.c', 'xor', '1-15', { assume: 'n % 16 == 0' }, /nothing to prove/],
    ['the twin may divide by zero', 'shapes.c', 'share', '0-2', {}, /cannot follow the twin/],
    ['the twin strays', 'hex.c', 'hex', '0-2', {}, /only inside its buffers/],
    ['calls may be in place', 'xor.c', 'xor', '0-2', { assume: 'd == s' }, /one address/],
  ])('is inconclusive if %s', async (_, file, name, lengths, options, message) => {
    const { verdict, inconclusive } = await proved(file, name, 0, lengths, options);
    expect([verdict, inconclusive[0].message]).toEqual(['inconclusive', expect.stringMatching(message)]);
  });
});

it.each([
  ['k % 3 == 1 && k < 3', 'proved'],
  ['k % 3 == 1 && k < 5', 'fail'],
  ['k / 2 == 0 && k', 'proved'],
  ['(int8_t)k % 2 == -1', 'fail'],
  ['k == s[0] - 96 && s[0] == 97', 'proved'],
])('where %s, a routine that returns 1 for k is %s', async (assume, verdict) => {
  const source = `${intel('test rdi, rdi; mov eax, 1; ret')}.globl plain\nplain:\nmov eax, esi\nret\n`;
  const options = { against: 'plain', signature: 'int f(const char s[1], unsigned k)', assume };
  expect((await prove(source, options)).results[0].verdict).toBe(verdict);
});
