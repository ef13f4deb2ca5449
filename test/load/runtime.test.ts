import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { run } from '../../src/index.ts';
import { describeWith } from '../support/system.ts';
import { projectMaker } from './find/support.ts';

const make = projectMaker();
const SIZE = 'typedef __SIZE_TYPE__ size_t;';
const STRSPN = `${SIZE} size_t my_strspn(const char *s, const char *set) {
  char map[256] = {0}; size_t n = 0;
  while (*set) map[(unsigned char)*set++] = 1;
  while (map[(unsigned char)s[n]]) n++;
  return n; }`;
const STRNCPY = `${SIZE} char *my_strncpy(char *d, const char *s, size_t n) {
  size_t i = 0;
  for (; i < n && s[i]; i++) d[i] = s[i];
  for (; i < n; i++) d[i] = 0;
  return d; }`;
/** Right only if `expression` gives back the byte c, from 1 to 255, modulo 64. */
const strlenBy = (expression) => `${SIZE} size_t my_strlen(const unsigned char *s) {
  size_t n = 0;
  for (int c; (c = s[n]); ) n += 1 + (${expression}) - c % 64;
  return n; }`;
const STRCASECMP = `int **__ctype_tolower_loc(void);
int my_strcasecmp(const unsigned char *a, const unsigned char *b) {
  const int *lower = *__ctype_tolower_loc();
  while (*a && lower[*a] == lower[*b]) a++, b++;
  return lower[*a] - lower[*b]; }`;

const VALUES = {
  strlen: ['\\x01\\x1f !?@\\xff'],
  strspn: ['abcd', 'cba'],
  strncpy: ['_', 'ab', 40],
  strcasecmp: ['A@Z[\\xc0', 'a@z[\\xe0'],
};

describeWith(['clang', 'gcc'], 'what compilers call', () => {
  it.each([
    ['___bzero', 'clang --target=x86_64-apple-macos11', STRNCPY],
    ['__security_cookie', 'clang --target=x86_64-pc-windows-msvc -fstack-protector-strong', STRSPN],
    ['___security_cookie', 'clang --target=i686-pc-windows-msvc -fstack-protector-strong', STRSPN],
    ['__popcountdi2', 'gcc', strlenBy('__builtin_popcountll((1ull << c % 64) - 1)')],
    ['__popcountdi2', 'gcc -m32', strlenBy('__builtin_popcountll((1ull << c % 64) - 1)')],
    ['__ctzdi2', 'gcc -m32 -O0', strlenBy('__builtin_ctzll(1ull << c % 64)')],
    ['__ctype_tolower_loc', 'gcc', STRCASECMP],
    ['__ctype_tolower_loc', 'gcc -m32', STRCASECMP],
  ])('%s, by %s', async (symbol, compiler, source) => {
    const cwd = make({ 'f.c': source });
    const [command, ...flags] = compiler.split(' ');
    execFileSync(command, ['-O2', ...flags, '-c', 'f.c', '-o', 'f.o'], { cwd });
    expect(readFileSync(`${cwd}/f.o`).includes(symbol)).toBe(true);
    const values = VALUES[/my_(\w+)/.exec(source)[1]];
    expect(await run(`${cwd}/f.o`, values)).toMatchObject({ verdict: 'pass' });
  });
});
