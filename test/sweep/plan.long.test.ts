import { describe, expect, it } from 'vitest';
import { scalarAt } from '../../src/contracts/case.ts';
import { CONTRACTS } from '../../src/contracts/known.ts';
import { calleeOf } from '../../src/harness/subject.ts';
import { Drawer } from '../../src/sweep/plan/draw.ts';
import { planFor, walkChunk } from '../../src/sweep/plan/plan.ts';
import { ABIS } from '../../src/x86/conventions.ts';

const NO_CONSTANTS = { sizes: [], bounds: [], values: [] };
const calleeFor = (name: string) => calleeOf(CONTRACTS.get(name), ABIS.sysv64);
const range = (from: number, to: number) => Array.from({ length: to - from + 1 }, (_, index) => from + index);

function eachCase(name: string, depth, visit, isWanted = (_) => true) {
  const callee = calleeFor(name);
  const drawer = new Drawer(callee, 1, NO_CONSTANTS);
  for (const chunk of planFor(callee, NO_CONSTANTS, depth, 1).filter(isWanted)) {
    walkChunk(callee, chunk, (shape) => visit(drawer.draw(shape)) ?? true);
  }
}

it.each([...CONTRACTS.keys()])('the depths have their promised sizes for %s', (name) => {
  const [quick, normal, deep] = ['quick', 'normal', 'deep'].map((depth) =>
    planFor(calleeFor(name), NO_CONSTANTS, depth, 1).reduce((sum, { count }) => sum + count, 0),
  );
  expect(Math.abs(quick - 10_000)).toBeLessThanOrEqual(1000);
  expect(normal).toBeGreaterThan(300_000);
  expect(deep).toBeGreaterThan(11_000_000);
});

describe('a normal sweep of memmove', () => {
  const seen = new Set<string>();
  eachCase('memmove', 'normal', (call) => {
    const n = scalarAt(call, 0);
    const [d, s] = call.buffers.map(({ address }) => address);
    seen.add(`length ${n}`);
    if (n <= 288 && Math.abs(d - s) <= n) seen.add(`overlap ${n} ${d - s}`);
    seen.add(`pair ${d % 64} ${s % 64}`);
    for (const [index, address] of [d, s].entries()) {
      if (n <= 288) seen.add(`alignment ${index} ${n} ${address % 64}`);
      seen.add(`end ${index} ${-(address + n) & 4095}`).add(`start ${index} ${address & 4095}`);
    }
  });
  const missing = (keys: string[]) => keys.filter((key) => !seen.has(key));

  it('has every length to 4,400, and those around powers of two', () => {
    const around = range(9, 16).flatMap((power) => range(2 ** power - 1, 2 ** power + 1));
    expect(missing([...range(0, 4399), ...around].map((n) => `length ${n}`))).toEqual([]);
  });

  it('has every short length at every alignment of each pointer, and every pair of alignments', () => {
    expect(
      missing(
        [0, 1].flatMap((index) =>
          range(0, 288).flatMap((n) => range(0, 63).map((at) => `alignment ${index} ${n} ${at}`)),
        ),
      ),
    ).toEqual([]);
    expect(missing(range(0, 63).flatMap((d) => range(0, 63).map((s) => `pair ${d} ${s}`)))).toEqual([]);
  });

  it("has every gap to 256 from a page's end and from its start", () => {
    expect(
      missing(['end 0', 'end 1', 'start 0', 'start 1'].flatMap((edge) => range(0, 256).map((gap) => `${edge} ${gap}`))),
    ).toEqual([]);
  });

  it('has every overlap of every short length', () => {
    expect(missing(range(1, 288).flatMap((n) => range(-n, n).map((distance) => `overlap ${n} ${distance}`)))).toEqual(
      [],
    );
  });
});

it('a deep sweep has all 4,096 page offsets for each short length', () => {
  const seen = new Set();
  eachCase(
    'strlen',
    'deep',
    ({ buffers: [{ address, size }] }) => void seen.add((address & 4095) + 4096 * size),
    ({ family }) => family.cells > 1e6,
  );
  expect(seen.size).toBe(289 * 4096);
});
