import { describe, expect, it } from 'vitest';
import { FunctionNames, functionOf } from '../../src/load/select/names.ts';
import { matchesWildcard } from '../../src/load/select/wildcard.ts';
import { refusal, Workshop } from '../objects/workshop.ts';
import { expectReplay, functions, load, loadOne, type TestOptions } from './loading.ts';

const shop = new Workshop();
const names = new FunctionNames(functions);
const globals = (...symbols: string[]) =>
  symbols.map((each) => `.globl ${each}\n${each}: movq %rdi, %rax\nret\n`).join('');

describe('reading a function from a name', () => {
  it.each(
    Object.entries({
      strlen: 'strlen _strlen ft_strlen my_strlen2 mystrlen MyStrLen STRLEN __strlen_avx2 strlen_asm asm_str_len',
      memcpy: '__memcpy_ssse3 memcpy_sse2_unaligned fastMemcpy',
      memcpy_s: 'memcpy_s my_memcpy_s MemcpyS',
      mempcpy: '__mempcpy_erms',
      strnlen: 'kstrnlen _Z10my_strnlenPKcm ?strnlen@@YA_KPEBD_K@Z',
      memmove: '__memmove_avx_unaligned_erms_rtm sz_memmove_haswell student42_memmove_v2 memmove_word_at_a_time',
      strchr: 'index __index ft_index',
      bcmp: '__memcmpeq_avx2 CRYPTO_memcmp timingsafe_bcmp',
      slice_memchr: 'slice_memchr',
    }),
  )('%s is read from %s', (name, symbols) => {
    for (const symbol of symbols.split(' ')) {
      expect(names.ofSymbol(symbol), symbol).toEqual({ kind: 'function', function: name });
    }
  });

  it.each('strtok __strcasecmp_l_avx2 __memcpy_chk strcpy_s strlenW strlen.cold StrCmpIA ct_memcmp'.split(' '))(
    '%s is another function',
    (symbol) => expect(names.ofSymbol(symbol)).toEqual({ kind: 'other' }),
  );

  it('MEMCPYS2 is not memcpy_s', () => expect(names.ofSymbol('MEMCPYS2')).toEqual({ kind: 'unknown' }));

  it.each([
    'SetMemcpyCacheLimit',
    'dummy_symbol_to_prevent_memcmp_lto',
    'memset_threshold',
    'use_fast_memcpy',
    '_ZN4core5slice6memchr14memchr_aligned17h0123456789abcdefE',
    '_RNvNtCs1234_6memchr4arch6memchr',
    '_ZN6Buffer6memsetEi',
    '?strlen@Text@@QEBA_KXZ',
  ])('%s only mentions a function', (symbol) => expect(names.ofSymbol(symbol).kind).toBe('mention'));

  it('everyday words name a function only with nothing else to them', () => {
    const symbols = ['StrLength', 'CopyStr', 'my_string_compare', 'memory_copy', 'copy_string_upper', 'index_'];
    const found = symbols.map((symbol) => functionOf(names.ofSymbol(symbol)));
    expect(found).toEqual(['strlen', 'strcpy', 'strcmp', 'memcpy', undefined, 'strchr']);
  });

  it('index is a function only as a whole name', () => {
    for (const symbol of ['index_of', 'get_index', 'char_index']) expect(names.ofSymbol(symbol).kind).toBe('unknown');
  });

  it('a helper, a test or a phrase is only related', () => {
    for (const symbol of ['strlen_tail', 'test_strlen', 'kasan_memset_shadow'])
      expect(names.ofSymbol(symbol).kind).toBe('related');
  });

  it('a file is read by its own name, without its folder', () => {
    const files = ['memchr/01-strlen.bad.s', 'libmemset.so.1', 'strlen/lab3.asm', 'uses-strlen.s'];
    expect(files.map((file) => functionOf(names.ofFile(file)))).toEqual(['strlen', 'memset', undefined, 'strlen']);
  });
});

it('only * is special in a wildcard', () => {
  const patterns = ['*', '__*_avx2', '*len*', '__strlen_avx2*', '__str.en*', '*avx', '__strlen_*_avx2'];
  expect(patterns.filter((each) => matchesWildcard('__strlen_avx2', each))).toEqual(patterns.slice(0, 4));
});

describe('choosing entry points', () => {
  const cases: [string, string, string, TestOptions, string[]][] = [
    [
      'every global that names a function',
      'a.s',
      globals('ft_strlen', 'helper', 'ft_memchr'),
      {},
      ['ft_strlen strlen', 'ft_memchr memchr'],
    ],
    [
      'with --as, those that name that one',
      'a.s',
      globals('ft_strlen', 'ft_memchr'),
      { as: 'memchr' },
      ['ft_memchr memchr'],
    ],
    ['the only global, by the name of the file', 'strlen.s', globals('length'), {}, ['length strlen']],
    ['the only global but main', 'a.s', globals('main', 'length'), { as: 'strlen' }, ['length strlen']],
    ["the symbol's name before the file's", 'strlen.s', globals('my_memchr'), {}, ['my_memchr memchr']],
    ['the first instruction of a snippet', 'strlen.s', 'movq %rdi, %rax\nret', {}, ['(start) strlen']],
    ['a local label that names a function', 'a.s', 'nop\nret\nstrlen: nop\nstrlen_scan: ret', {}, ['strlen strlen']],
    [
      'the start of a file named for another function than its helper',
      'strcpy.s',
      'copy: call strlen\nret\nstrlen: ret',
      {},
      ['copy strcpy'],
    ],
    [
      'one of two names for one address',
      'a.s',
      '.globl strlen, __strlen\n__strlen:\nstrlen: ret',
      {},
      ['strlen strlen'],
    ],
    [
      'both functions at one address',
      'a.s',
      '.globl memcpy, memmove\nmemcpy:\nmemmove: ret',
      {},
      ['memcpy memcpy', 'memmove memmove'],
    ],
    [
      'each --symbol, local or with an underscore',
      'a.s',
      `${globals('_f')}g: ret`,
      { as: 'strlen', symbols: ['f', 'g'] },
      ['_f strlen', 'g strlen'],
    ],
    [
      'the matches of a wildcard that have a contract',
      'a.s',
      globals('x_memchr', 'x_strtok', 'y_strlen'),
      { symbols: ['x_*'] },
      ['x_memchr memchr'],
    ],
  ];
  it.each(cases)('takes %s', async (_, file, source, options, expected) => {
    const routines = await load(shop.write(file, source), options);
    expect(routines.map((each) => `${each.symbol} ${each.function}`)).toEqual(expected);
    for (const routine of routines) await expectReplay(routine);
  });

  it('says what it inferred', async () => {
    const { notes } = await loadOne(shop.write('a.s', globals('ft_strlen', 'shout')));
    expect(notes.join()).toMatch(/strlen from the symbol's name.*sysv64/);
  });

  it('starts after a table that comes before the code', async () => {
    const { entry, program } = await loadOne(shop.write('strlen.s', 'table: .byte 1, 2, 3\nmovq %rdi, %rax\nret'));
    expect(entry).toBe(program.code[0].start + 3);
  });

  it.each<[string, string, TestOptions, RegExp]>([
    ['a.s', globals('length'), {}, /which function length is; name it with --as/],
    ['strlen.s', globals('one', 'two'), {}, /which of one, two to check; choose with --symbol/],
    ['memchr.s', globals('strtok'), {}, /strtok is not a function that has a contract/],
    ['a.s', globals('my_strlen'), { symbols: ['my_strlem'] }, /no symbol my_strlem; did you mean my_strlen/],
    ['a.s', globals('my_strlen'), { symbols: ['z*'] }, /no routine matches z\*/],
    ['a.s', `${globals('my_strlen')}.data\nx: .byte 1`, { symbols: ['x'] }, /x is not followed by code/],
    ['strlen.s', '.data\n.byte 1', {}, /no code in this file/],
    ['strlen.c', 'int x;', { assembler: 'keystone' }, /--assembler system/],
    ['memcpy.s', globals('set_memcpy_limit'), {}, /which function set_memcpy_limit is/],
  ])('refuses what only an option can settle (%#)', async (file, source, options, message) => {
    expect(await refusal(() => load(shop.write(file, source), options))).toMatch(message);
  });
});
