import { expect, it } from 'vitest';
import { loadOne } from '../../load/loading.ts';
import { Workshop } from '../../objects/workshop.ts';
import { describeWith } from '../../support/system.ts';
import { lackingIn } from '../support/lacking.ts';

/** Loops that compilers vectorise in different ways. */
const LOOPS = `
#include <stddef.h>
typedef unsigned char byte;
#define EACH for (size_t i = 0; i < n; i++)
void move(byte *d, byte *s, size_t n) { if (d < s) EACH d[i] = s[i]; else while (n--) d[n] = s[n]; }
void fill(byte *d, int c, size_t n) { EACH d[i] = c; }
int is_zero(byte *s, size_t n) { byte all = 0; EACH all |= s[i]; return !all; }
size_t count(byte *s, size_t n) { size_t total = 0; EACH total += s[i] == 10; return total; }
byte *last(byte *s, byte c, size_t n) { byte *found = 0; EACH if (s[i] == c) found = s + i; return found; }
size_t first(byte *s, size_t n) { size_t at = n; EACH { size_t k = s[i] ? n : i; at = k < at ? k : at; } return at; }
void upper(byte *s, size_t n) { EACH if (s[i] >= 'a' && s[i] <= 'z') s[i] -= 32; }
void reverse(byte *restrict d, byte *s, size_t n) { EACH d[i] = s[n - 1 - i]; }
void replace(wchar_t *s, wchar_t a, wchar_t b, size_t n) { EACH if (s[i] == a) s[i] = b; }
void narrow(char *restrict d, wchar_t *s, size_t n) { EACH d[i] = s[i]; }
void widen(wchar_t *restrict d, char *s, size_t n) { EACH d[i] = s[i]; }
void spread(int *restrict d, int *at, int *s, size_t n) { EACH d[at[i]] = s[i]; }
void translate(byte *restrict d, byte *s, byte *table, size_t n) { EACH d[i] = table[s[i]]; }
size_t count_wide(wchar_t *s, wchar_t c, size_t n) { size_t total = 0; EACH total += s[i] == c; return total; }
int differ(byte *a, byte *b, size_t n) { int all = 0; EACH all |= a[i] ^ b[i]; return all; }
void swap(byte *restrict d, byte *s, size_t n) { EACH { d[2 * i] = s[2 * i + 1]; d[2 * i + 1] = s[2 * i]; } }
void clamp(byte *restrict d, unsigned *s, size_t n) { EACH d[i] = s[i] > 255 ? 255 : s[i]; }
void rotate(unsigned *restrict d, unsigned *s, size_t n) { EACH d[i] = d[i] << (s[i] & 31) | d[i] >> (-s[i] & 31); }
void join(unsigned *restrict d, unsigned *s, size_t n) { EACH d[i] = s[i] >> 8 | s[i + 1] << 24; }
size_t ones(size_t *s, size_t n) { size_t total = 0; EACH total += __builtin_popcountl(s[i]); return total; }
int look_up(byte *s, int *table, size_t n) { int total = 0; EACH total += table[s[i]]; return total; }
`;

describeWith(['gcc-multilib', 'clang'], 'the built-in engine has every instruction of C string loops', () => {
  const shop = new Workshop();
  const flags = [
    '-O3',
    '-O3 -mavx2',
    '-O3 -march=x86-64-v4',
    '-O3 -march=icelake-server -mprefer-vector-width=512',
    '-O3 -march=haswell -m32',
    '-Os -fstack-protector-all -fcf-protection',
  ];

  it.each(['gcc', 'clang'].flatMap((compiler) => flags.map((each) => `${compiler} ${each}`)))('%s', async (command) => {
    shop.write('loops.c', LOOPS);
    const file = shop.make('loops.o', `${command} -fno-builtin -c loops.c`);
    const { program } = await loadOne(file, { as: 'memmove', symbols: ['move'] });
    const entries = program.symbols.map(({ address }) => address);
    expect(entries.length).toBeGreaterThanOrEqual(12);
    expect(lackingIn(program, entries)).toEqual([]);
  });
});
