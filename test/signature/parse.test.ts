import { describe, expect, it } from 'vitest';
import { declarationText } from '../../src/signature/declaration.ts';
import { evaluate } from '../../src/signature/expression.ts';
import { parseAssumption, parseSignature } from '../../src/signature/parse.ts';

const platform = { pointer: 8, long: 8, wide: 4, own: new Map() };
const parsed = (text, isOwn = false) => parseSignature(text, platform, isOwn);

describe('a signature', () => {
  it.each([
    ['void f(char d[2 * n], const uint8_t s[.n], size_t n);', 'void f(char d[2 * n], const uint8_t s[.n], size_t n)'],
    ['int f(const void *restrict s, size_t n)', 'int f(const void s[n], size_t n)'],
    ['char *f(char d[strlen(s) + 1], const char *s)', 'char *f(char d[strlen(s) + 1], const char *s)'],
    ['int f(size_t n; const u8 s[static n], size_t n)', 'int f(const u8 s[n], size_t n)'],
  ])('%s is read', (text, back) => expect(declarationText(parsed(text))).toBe(back));

  it("takes const char * for a string, unless the twin's own prototype has a size for it", () => {
    const text = 'int f(const char *s, size_t n)';
    expect(parsed(text).parameters[0]).toMatchObject({ isString: true });
    expect(parsed(text, true).parameters[0]).toMatchObject({ isString: false, bound: { text: 'n' } });
  });

  it.each([
    ['int f(const u8 s[m], size_t n)', /no parameter m/],
    ['int f(const u8 s[n, size_t n)', /expected "]"/],
    ['int f(const u8 *s, int n)', /how many elements s has/],
    ['int f(u8 **s, size_t n)', /points at pointers/],
    ['float f(const u8 s[n], size_t n)', /returns float/],
    ['int f(int n)', /1 to 8 buffers/],
    [`int f(const u8 s[${'('.repeat(99)}1${')'.repeat(99)}])`, /nested too deeply/],
  ])('%s is refused', (text, message) => expect(() => parsed(text)).toThrow(message));
});

it.each([
  ['1 + 2 * 3 << 1', 14n],
  ["'a' + 010 + 0x10u", 121n],
  ['(uint8_t)-1 + INT16_MIN', -32513n],
  ['n > 4 ? min(n, 3) : 0', 3n],
  ['s + 1', 9n],
  ['sizeof *s + sizeof(long)', 12n],
])('with every variable 5, %s is %d', (text, value) => {
  const { expression } = parseAssumption(text, parsed('int f(const int s[n], size_t n)'), platform);
  expect(evaluate(expression, () => 5n)).toBe(value);
});
