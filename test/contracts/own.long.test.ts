import { describe, expect, it } from 'vitest';
import { rolesOf } from '../../src/contracts/roles.ts';
import { strategyOf } from '../../src/contracts/strategies/choose.ts';
import { defineContract } from '../../src/index.ts';
import { checkSource, kindsOf, STRLEN } from '../support/subjects.ts';

const string = (name: string, more = {}) => ({ name, type: 'string', ...more });
const bytes = (name: string, size: string) => ({ name, type: 'bytes', size });
const size = (name: string) => ({ name, type: 'size' });
const contractOf = (parameters, more = {}) =>
  defineContract({ name: 'f', parameters, returns: 'size', reference: (s) => s.length, ...more });
const checkUnder = (contract, body: string) => checkSource(body, { contract, as: contract.name, depth: 'quick' });

describe('a contract that names no strategy', () => {
  it.each([
    [['scan'], [string('s')], 'size'],
    [['copy'], [{ name: 'd', type: 'output' }, string('s')], 'size'],
    [['append'], [string('d', { append: true }), string('s')], 'size'],
    [['compare'], [string('a'), string('b')], 'sign'],
    [['compare'], [bytes('a', 'n'), bytes('b', 'n'), size('n')], 'size'],
    [['span'], [string('s'), string('set', { set: 'skip' })], 'size'],
    [['span', 'span'], [string('s'), string('set', { set: true })], 'size'],
    [['compare', 'substring', 'span', 'span'], [bytes('a', 'm'), size('m'), bytes('b', 'n'), size('n')], 'pointer'],
  ])('gets %j', (names, parameters, returns) => {
    const contract = contractOf(parameters, { returns });
    expect(strategyOf({ contract, roles: rolesOf(contract) }).ways.map(({ name }) => name)).toEqual(names);
  });

  it('is given long spans of members, and wins over the built-in contract of its name', async () => {
    // Unlike strspn, it gives one more than the span.
    const contract = contractOf([string('s'), string('set', { set: true })], {
      name: 'strspn',
      reference(s, set) {
        let span = 0;
        while (span < s.length && set.indexOf(s.at(span)) >= 0) span++;
        return span + 1;
      },
    });
    const { findings } = await checkUnder(
      contract,
      'push rax; call fp_strspn_byte; pop rcx; movzx eax, al; inc eax; ret',
    );
    expect(findings).toMatchObject([{ kind: 'wrong-result', reproduce: expect.arrayContaining(['fill:256:61', 'a']) }]);
  });
});

it('refuses a strategy that does not fit the parameters', () => {
  expect(() => contractOf([string('s')], { strategy: 'substring' })).toThrow('the substring strategy needs a haystack');
});

describe('a faulty contract', () => {
  it('gets a warning if it rejects most of its cases', async () => {
    const contract = contractOf([string('s')], { reference: (s) => (s.length === 3 ? 3 : undefined) });
    const { verdict, warnings } = await checkUnder(contract, `${STRLEN}; ret`);
    expect([verdict, ...warnings.map(({ kind }) => kind)]).toEqual(['pass', 'contract-rejects-most']);
  });

  it.each([
    ['now and then', (calls: number) => Number(calls % 1000 === 0)],
    ['every time', (calls: number) => calls],
  ])('is blamed if its answer changes %s', async (_, error) => {
    let calls = 0;
    const contract = contractOf([string('s')], { reference: (s) => s.length + error(++calls) });
    await expect(checkUnder(contract, `${STRLEN}; ret`)).rejects.toThrow('contract f: its reference is not repeatable');
  });
});

describe('a failing case shrinks to the plainest', () => {
  it.each([
    [
      'strcmp',
      'movsx eax, byte ptr [rdi]; movsx ecx, byte ptr [rsi]; sub eax, ecx; jz fp_strcmp_byte; ret',
      /^(\\x80 | \\x80)$/,
    ],
    [
      'strcat',
      'cmp byte ptr [rdi], 0; je fp_strcat_byte; cmp byte ptr [rsi], 0; je fp_strcat_byte; mov rax, rdi; ret',
      /^a a$/,
    ],
    [
      'strstr',
      'mov al, [rsi]; test al, al; jz fp_strstr_byte; cmp byte ptr [rsi + 1], 0; je fp_strstr_byte; xor eax, eax; ret',
      /^aa aa$/,
    ],
  ])('call of %s', async (as, body, values) => {
    const report = await checkSource(body, { as, depth: 'quick' });
    expect(kindsOf(report)).toEqual(['wrong-result']);
    const words = report.findings[0].reproduce;
    expect(words.slice(2, words.indexOf('--as')).join(' ')).toMatch(values);
  });
});
