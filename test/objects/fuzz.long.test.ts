import { rmSync } from 'node:fs';
import fc from 'fast-check';
import { beforeAll, expect, it } from 'vitest';
import { InputError } from '../../src/errors.ts';
import { readLineSpans } from '../../src/objects/elf/debug-line.ts';
import { contains, symbolAt } from '../../src/objects/locate.ts';
import { MAX_IMAGE_SIZE } from '../../src/objects/program.ts';
import type { Routine } from '../../src/objects/routine.ts';
import { load } from '../load/loading.ts';
import { describeWith } from '../support/system.ts';
import { BinaryShop } from './binaries.ts';
import { writeProbe } from './probe.ts';

const RUNS = Number(process.env.FUZZ_RUNS ?? 150);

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

/** What an engine relies on, whatever the file was. */
function expectSound({ program, entry }: Routine): void {
  const imageEnd = program.base + program.image.length;
  expect(program.image.length).toBeLessThanOrEqual(MAX_IMAGE_SIZE);
  expect(program.image.length % 4096).toBe(0);
  expect(program.code.some((range) => contains(range, entry))).toBe(true);
  expect(
    program.sections.filter(({ kind, start, end }) => kind !== 'thread' && (start < program.base || end > imageEnd)),
  ).toEqual([]);
  expect(symbolAt(program, entry)).not.toMatch(/^0x/);
}

describeWith(['binutils', 'gcc', 'clang', 'llvm', 'lld'], 'damaged files', () => {
  const shop = new BinaryShop();
  const elf = (bits, link) => () => {
    shop.run(`gcc -m${bits} -c -O1 -g1 -gz -fPIC -fcommon -fno-asynchronous-unwind-tables probe.c helper.c indirect.c`);
    shop.run(`${link.replace('ld ', `ld -m elf_${bits === 32 ? 'i386' : 'x86_64'} `)} probe.o helper.o indirect.o`);
  };
  const object = (target) => () => shop.write('file', shop.read(shop.compile(target).split(' ')[0]));
  const small = '-s -z max-page-size=16 -z norelro -o file';
  const BUILDS = {
    ...Object.fromEntries(
      [32, 64].flatMap((bits) => [
        [`a ${bits}-bit ELF object`, elf(bits, 'ld -r --compress-debug-sections=zlib -o file')],
        [`a ${bits}-bit shared object`, elf(bits, `ld -shared -z pack-relative-relocs ${small}`)],
        [`a ${bits}-bit Mach-O object`, object(`macho${bits}`)],
        [`a ${bits}-bit COFF object`, object(`mingw${bits}`)],
        [`a ${bits}-bit DLL`, () => shop.dll('file', shop.compile(`msvc${bits}`), '/filealign:16 /debug:symtab')],
      ]),
    ),
    'an archive': elf(64, 'ar rc file'),
    'an executable': elf(64, 'ld -e probe -N -o file'),
    'a library for Android': elf(64, `ld.lld -shared --pack-dyn-relocs=android ${small}`),
    "Microsoft's archive": () => shop.llvm(`llvm-lib /out:file ${shop.compile('msvc64')}`),
    'a universal archive': () => {
      shop.llvm(`llvm-ar rc --format=darwin thin.a ${shop.compile('macho64')}`);
      shop.llvm('llvm-lipo -create thin.a -output file');
    },
  };
  beforeAll(() => {
    writeProbe(shop);
    shop.write('indirect.c', INDIRECT);
  });

  async function loadBytes(bytes: Uint8Array): Promise<Routine[]> {
    const routines = await load(shop.write('fuzzed.o', bytes));
    if (bytes[0] === 0x7f) readLineSpans(bytes, 'fuzzed.o');
    return routines;
  }

  it.each(Object.entries(BUILDS))('%s loads soundly or is refused in one line', async (_, build) => {
    rmSync(shop.path('file'), { force: true });
    build();
    const original = shop.read('file');
    expect(await loadBytes(original)).not.toEqual([]);
    let refused = 0;
    const property = fc.asyncProperty(fc.array(edit, { minLength: 1, maxLength: 6 }), async (edits) => {
      const damaged = Uint8Array.from(original);
      for (const { where, alignment, bytes } of edits) {
        const at = where % (damaged.length - 8);
        damaged.set(bytes, at - (at % alignment));
      }
      try {
        (await loadBytes(damaged)).forEach(expectSound);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        expect(error.message).toMatch(/^\P{Cc}+$/u);
        refused++;
      }
    });
    await fc.assert(property, { numRuns: RUNS, seed: 1 });
    // Both outcomes must be common, or the damage reaches only part of the code.
    expect(refused / RUNS).toBeGreaterThan(0.05);
    expect(refused / RUNS).toBeLessThan(0.9);
  });
});
