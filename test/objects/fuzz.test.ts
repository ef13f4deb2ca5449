import fc from 'fast-check';
import { beforeAll, expect, it } from 'vitest';
import { InputError } from '../../src/errors.ts';
import { DefineUse } from '../../src/load/options.ts';
import { routinesOf } from '../../src/load/select/routines.ts';
import { Archive } from '../../src/objects/archive.ts';
import { readLineSpans } from '../../src/objects/elf/debug-line.ts';
import { readElf } from '../../src/objects/elf/read.ts';
import { binaryFormat } from '../../src/objects/format.ts';
import { libraryOf } from '../../src/objects/library.ts';
import { contains, symbolAt } from '../../src/objects/locate.ts';
import { IMAGE_BASE, MAX_IMAGE_SIZE } from '../../src/objects/program.ts';
import type { Routine } from '../../src/objects/routine.ts';
import { functions } from '../load/loading.ts';
import { describeWith } from '../support/system.ts';
import { writeProbe } from './probe.ts';
import { Workshop } from './workshop.ts';

const RUNS = Number(process.env.FUZZ_RUNS ?? 600);

const INDIRECT = `
int probe(int);
static int plain(int x) { return probe(x); }
static void *choose(void) { return plain; }
int my_strlen(int) __attribute__((ifunc("choose")));
int my_strcpy(int x) { return my_strlen(x); }`;

/** Most fields are aligned, and most of the values that break a reader are at the ends of their range. */
const edit = fc.record({
  where: fc.noBias(fc.nat()),
  alignment: fc.constantFrom(1, 4, 8),
  bytes: fc.oneof(
    fc.array(fc.noBias(fc.nat(255)), { minLength: 1, maxLength: 4 }),
    fc.tuple(fc.nat(40)),
    fc.constantFrom(
      [0, 0, 0, 0],
      [0, 0, 0, 1],
      [0, 0, 0, 128],
      [255, 255, 255, 127],
      Array(4).fill(255),
      Array(8).fill(255),
    ),
  ),
});

function load(bytes: Uint8Array): Routine[] {
  const isArchive = binaryFormat(bytes, 'fuzzed') === 'archive';
  const library = isArchive ? new Archive(bytes, 'fuzzed') : libraryOf(readElf(bytes, 'fuzzed'));
  const defines = { outside: 5n };
  const routines = routinesOf([{ library, usedDefines: [] }], { functions, defines }, new DefineUse(defines));
  if (!isArchive) readLineSpans(bytes, 'fuzzed');
  return routines;
}

/** What an engine relies on, whatever the file was. */
function expectSound({ program, entry }: Routine): void {
  const imageEnd = IMAGE_BASE + program.image.length;
  expect(program.image.length).toBeLessThanOrEqual(MAX_IMAGE_SIZE);
  expect(program.image.length % 4096).toBe(0);
  expect(program.code.some((range) => contains(range, entry))).toBe(true);
  expect(program.sections.filter(({ start, end }) => start < IMAGE_BASE || end > imageEnd)).toEqual([]);
  expect(symbolAt(program, entry)).not.toMatch(/^0x/);
}

describeWith(['binutils', 'gcc'], 'damaged files', () => {
  const shop = new Workshop();
  beforeAll(() => {
    writeProbe(shop);
    shop.write('indirect.c', INDIRECT);
    for (const bits of [32, 64]) {
      shop.run(`gcc -m${bits} -c -O1 -g1 -fPIC -fcommon -fno-asynchronous-unwind-tables probe.c helper.c indirect.c`);
      const objects = 'probe.o helper.o indirect.o';
      const ld = `ld -m ${bits === 32 ? 'elf_i386' : 'elf_x86_64'} ${objects}`;
      shop.make(`${bits}.o`, `${ld} -r`);
      shop.make(`${bits}.so`, `${ld} -shared -s -z max-page-size=16 -z norelro -z pack-relative-relocs`);
      shop.run(`ar rc ${bits}.a ${objects}`);
    }
  });

  it.each(['32.o', '64.o', '32.so', '64.so', '32.a', '64.a'])('%s loads soundly or is refused in one line', (file) => {
    const original = shop.read(file);
    expect(load(original)).toHaveLength(2);
    let refused = 0;
    const property = fc.property(fc.array(edit, { minLength: 1, maxLength: 6 }), (edits) => {
      const damaged = Uint8Array.from(original);
      for (const { where, alignment, bytes } of edits) {
        const at = where % (damaged.length - 8);
        damaged.set(bytes, at - (at % alignment));
      }
      try {
        load(damaged).forEach(expectSound);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        expect(error.message).toMatch(/^\P{Cc}+$/u);
        refused++;
      }
    });
    fc.assert(property, { numRuns: RUNS, seed: 1 });
    // Both outcomes must be common, or the damage reaches only part of the code.
    expect(refused / RUNS).toBeGreaterThan(0.1);
    expect(refused / RUNS).toBeLessThan(0.9);
  });
});
