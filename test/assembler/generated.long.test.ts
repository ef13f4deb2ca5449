import { expect, it } from 'vitest';
import { describeWith, scratchFolder } from '../support/system.ts';
import { programs } from './programs.ts';
import { expectSameAsReference } from './reference.ts';

const folder = scratchFolder();
const COUNT = Number(process.env.FENCEPOST_PROGRAMS ?? 20);

for (const [tool, syntax] of [
  ['binutils', 'intel'],
  ['binutils', 'att'],
  ['nasm', 'nasm'],
] as const) {
  describeWith([tool], `generated programs in ${syntax} syntax`, () => {
    it.each([32, 64])('assemble as in the real assembler, in %i-bit mode', { timeout: 120_000 }, async (bits) => {
      for (const source of programs(syntax, bits, COUNT)) {
        expect((await expectSameAsReference(source, folder, { bits })).syntax).toBe(syntax);
      }
    });
  });
}
