import { expect, it } from 'vitest';
import { bigScalarAt } from '../../src/contracts/case.ts';
import { CONTRACTS } from '../../src/contracts/known.ts';
import { resultMatches } from '../../src/harness/convention.ts';
import { Expectation } from '../../src/harness/expectation.ts';
import { heapFor, Layout } from '../../src/harness/layout.ts';
import { calleeOf } from '../../src/harness/subject.ts';
import { Drawer } from '../../src/sweep/draw.ts';
import { planFor, walkChunk } from '../../src/sweep/plan.ts';
import { ABIS } from '../../src/x86/conventions.ts';
import { describeWith } from '../support/system.ts';

const NOT_IN_GLIBC = [
  'mismatch',
  'memeqzero',
  'stpecpy',
  'memcpy_s',
  'memmove_s',
  'mtf',
  'slice_memchr',
  'strlcpy',
  'strlcat',
  'strdup',
  'strndup',
];
const NO_CONSTANTS = { sizes: [], bounds: [], values: [] };

describeWith(['libc6-dev'], "a reference agrees with the host's libc on a quick sweep's cases", () => {
  it.each([...CONTRACTS.values()].filter(({ name }) => !NOT_IN_GLIBC.includes(name)))('$name', async (contract) => {
    const { default: koffi } = await import('koffi');
    const callee = calleeOf(contract, ABIS.sysv64);
    const type = ['sign', 'status'].includes(contract.returns) ? 'int' : 'uint64_t';
    const native = koffi.load('libc.so.6').func(
      contract.name,
      type,
      callee.roles.slots.map(() => 'uint64_t'),
    );
    const heap = heapFor(callee);
    const base = Number(koffi.address(heap.bytes));
    const layout = new Layout(callee, heap);
    const expectation = new Expectation(callee, layout);
    const drawer = new Drawer(callee, 7, NO_CONSTANTS);
    const tally = { cases: 0, wrong: 0 };

    for (const chunk of planFor(callee, NO_CONSTANTS, 'quick', 7)) {
      walkChunk(callee, chunk, (shape) => {
        const call = drawer.draw(shape);
        if (call.buffers.some(({ address }) => address === 0) || !expectation.form(call)) return true;
        const { regions } = layout;
        const values = callee.roles.slots.map(({ isBuffer, index }) =>
          isBuffer ? base + regions[index].offset : bigScalarAt(call, index),
        );
        let result = Number(native(...values));
        if (contract.returns === 'pointer' && result !== 0) result += regions[0].address - base - regions[0].offset;
        const isWritten = regions.every(
          ({ offset, expected, writableSize: size }) =>
            Buffer.compare(
              heap.bytes.subarray(offset, offset + size),
              heap.bytes.subarray(expected, expected + size),
            ) === 0,
        );
        tally.cases++;
        if (!isWritten || !resultMatches(contract.returns, result, expectation.result)) tally.wrong++;
        return true;
      });
    }
    heap.release();
    expect(tally.wrong).toBe(0);
    expect(tally.cases).toBeGreaterThan(8000);
  });
});
