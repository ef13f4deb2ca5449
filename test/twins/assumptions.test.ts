import { expect, it } from 'vitest';
import { declaredContract } from '../../src/contracts/declared/contract.ts';
import { CallValues } from '../../src/contracts/declared/values.ts';
import { calleeOf } from '../../src/harness/subject.ts';
import { valueIfDefined } from '../../src/signature/expression.ts';
import { parseAssumption, parseSignature } from '../../src/signature/parse.ts';
import { Drawer } from '../../src/sweep/plan/draw.ts';
import { Shape } from '../../src/sweep/plan/shape.ts';
import { ABIS } from '../../src/x86/conventions.ts';

const platform = { pointer: 8, long: 8, wide: 4, own: new Map() };
const DRAWS = 400;

it.each([
  'n % 64 == 0 && n > 0 && d % 32 == 0 && s % 16 == 15',
  'n % 48 == 16 && ((uintptr_t)d & 63) == 0',
  'n >= 1000 && n <= 1100',
  'n > 0 && (n & (n - 1)) == 0',
  'k < 65521 && k >> 8 != 0',
  '(k & 0xffff) < 5 && k >> 16 < 5',
  'k < n && n % 3 == 0',
  "n > 0 && s[n - 1] == '\\n'",
  's[40] > 250',
  'd % 16 == s % 16',
  '(d + n) % 4096 == 0',
  'd == s',
])('nearly every call is drawn to meet %s, and they vary', (text) => {
  const declaration = parseSignature('int f(char d[n], const uint8_t s[n], size_t n, unsigned k)', platform);
  declaration.assumptions.push(parseAssumption(text, declaration, platform));
  const drawer = new Drawer(calleeOf(declaredContract(declaration), ABIS.sysv64), 1, {
    sizes: [],
    bounds: [],
    values: [],
  });
  const values = new CallValues(declaration);
  const shape = new Shape();
  const lengths = Array.from({ length: DRAWS }, (_, turn) => {
    shape.reset(turn * 7919, 0);
    shape.length = turn;
    values.call = drawer.draw(shape);
    return valueIfDefined(declaration.assumptions[0].expression, values.get) ? values.call.scalars[0] : [];
  }).flat();
  expect(lengths.length).toBeGreaterThan(0.95 * DRAWS);
  expect(new Set(lengths).size).toBeGreaterThan(5);
});
