import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { beforeAll, expect, it } from 'vitest';
import { bigScalarAt } from '../../src/contracts/case.ts';
import { CONTRACTS } from '../../src/contracts/known.ts';
import { resultMatches } from '../../src/harness/caller/convention.ts';
import { describeWith, scratchFolder } from '../support/system.ts';
import { eachValidCase } from './cases.ts';

const IN_NO_LIBC = ['mismatch', 'memeqzero', 'stpecpy', 'memcpy_s', 'memmove_s', 'mtf'];
/** glibc has these only from 2.38, so they come from musl. */
const FROM_MUSL = ['strlcpy', 'strlcat'];
const MUSL = '/usr/lib/x86_64-linux-musl/libc.a';

describeWith(
  ['libc6-dev', 'gcc', 'musl-dev'],
  "a reference agrees with the host's libc on a quick sweep's cases",
  () => {
    const folder = scratchFolder();
    const musl = join(folder, 'musl.so');
    beforeAll(() => {
      const objects = FROM_MUSL.map((name) => `${name}.lo`);
      execFileSync('ar', ['x', MUSL, ...objects], { cwd: folder });
      execFileSync('gcc', ['-shared', '-o', musl, ...objects], { cwd: folder });
    });

    it.each([...CONTRACTS.values()].filter(({ name }) => !IN_NO_LIBC.includes(name)))('$name', async (contract) => {
      const { default: koffi } = await import('koffi');
      const { name, parameters, returns } = contract;
      const library = koffi.load(FROM_MUSL.includes(name) ? musl : 'libc.so.6');
      const native = library.func(
        name.replace('slice_', ''),
        ['sign', 'status'].includes(returns) ? 'int' : 'uint64_t',
        parameters.map(() => 'uint64_t'),
      );
      const compare = library.func('memcmp', 'int', ['uint64_t', 'uint64_t', 'uint64_t']);
      const free = library.func('free', 'void', ['uint64_t']);
      const tally = { cases: 0, wrong: 0 };

      eachValidCase(contract, ({ callee, heap, layout: { block }, regions, call, result: expected }) => {
        if (call.buffers.some(({ address }) => address === 0)) return;
        const base = Number(koffi.address(heap.bytes));
        const values = callee.roles.slots.map(({ isBuffer, index }) =>
          isBuffer ? base + regions[index].offset : bigScalarAt(call, index),
        );
        let result = Number(native(...values));
        if (returns === 'pointer' && result !== 0) result += regions[0].address - base - regions[0].offset;
        const holds = (address: number, region) => compare(address, base + region.expected, region.writableSize) === 0;
        const isRight = block ? holds(result, block) : resultMatches(returns, result, expected);
        if (block) free(result);
        tally.cases++;
        if (!isRight || !regions.every((region) => holds(base + region.offset, region))) tally.wrong++;
      });
      expect(tally.wrong).toBe(0);
      expect(tally.cases).toBeGreaterThan(8000);
    });
  },
);
