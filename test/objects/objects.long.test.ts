import { beforeAll, describe, expect, it } from 'vitest';
import { readLineSpans } from '../../src/objects/elf/debug-line.ts';
import { readElf } from '../../src/objects/elf/read.ts';
import { describeWith } from '../support/system.ts';
import { writeProbe } from './probe.ts';
import { Workshop } from './workshop.ts';

const NASM = `global first, table
extern other
section .text
first: mov eax, [table + 4]
.again: call other
  jnz .again
  ret
section .data
table: dd first, 7
section .bss
room: resb 100`;

const BUILDS = [32, 64].flatMap((bits) => [
  ...['gcc', 'clang'].flatMap((cc) => [
    `${cc} -m${bits} -c -O2 -g -fPIC -ffunction-sections probe.c`,
    `${cc} -m${bits} -c -O0 -gdwarf-4 -fno-pic probe.c`,
  ]),
  `nasm -f elf${bits} -g sample.asm`,
  `as --${bits} -g listing${bits}.s`,
]);

describeWith(['binutils', 'gcc', 'clang', 'nasm'], 'reading objects', () => {
  const shop = new Workshop();
  beforeAll(() => {
    writeProbe(shop);
    shop.write('sample.asm', NASM);
    for (const bits of [32, 64]) shop.make(`listing${bits}.s`, `gcc -m${bits} -S -O1 probe.c`);
  });

  describe.each(BUILDS)('from %s', (command) => {
    const read = () => readElf(shop.read('out.o'), 'out.o');
    beforeAll(() => void shop.make('out.o', command));

    it('has the bytes that readelf dumps', () => {
      const stored = read().sections.filter(({ name, bytes }) => name !== '.bss' && bytes.length > 0);
      expect(stored.length).toBeGreaterThan(1);
      for (const { name, bytes } of stored) {
        const rows = [...shop.run(`readelf -x ${name} out.o`).matchAll(/^ {2}0x\w{8} (.{35})/gm)];
        expect(Buffer.from(bytes).toString('hex')).toBe(rows.map((row) => row[1].replaceAll(' ', '')).join(''));
      }
    });

    it('has the symbols that nm lists', () => {
      const theirs = [...shop.run('nm -P out.o').matchAll(/^(\S+) (\w) (\w*)/gm)].map(([, name, letter, value]) => {
        const binding = /[vw]/i.test(letter) ? 'weak' : /[A-Z]/.test(letter) ? 'global' : 'local';
        return `${name} ${binding} ${/[Uvw]/.test(letter) ? 'undefined' : Number.parseInt(value, 16)}`;
      });
      const ours = read()
        .symbols.filter(({ name }) => name !== '')
        .map(({ name, binding, section, value }) => `${name} ${binding} ${section === 'undefined' ? section : value}`);
      expect(ours.sort()).toEqual(theirs.sort());
    });

    it('has the relocations that readelf lists', () => {
      const { sections, symbols } = read();
      const tables = shop.run('readelf -rW out.o').split("Relocation section '");
      for (const { name, relocations } of sections) {
        const table = tables.find((each) => each.split("'")[0].replace(/^\.rela?/, '') === name) ?? '';
        const theirs = [...table.matchAll(/^(\w+) +\w+ R_\w+ +\w+ +(\S+)/gm)];
        const ours = relocations.map(({ offset, symbol }) => {
          const { name: target, section } = symbols[symbol];
          return [offset, target || sections[section as number].name];
        });
        expect(ours).toEqual(theirs.map(([, offset, target]) => [Number.parseInt(offset, 16), target]));
      }
    });

    it('has the lines that addr2line finds', () => {
      const { sections } = read();
      const spans = readLineSpans(shop.read('out.o'), 'out.o');
      expect(spans.length).toBeGreaterThan(3);
      for (const section of new Set(spans.map((span) => span.section))) {
        const own = spans.filter((span) => span.section === section);
        const addresses = own.map(({ offset, size }) => (offset + size - 1).toString(16)).join(' ');
        const theirs = shop.run(`addr2line -s -e out.o -j ${sections[section].name} ${addresses}`).match(/^\S+/gm);
        expect(own.map(({ file, line }) => `${file.replace(/.*\//, '')}:${line}`)).toEqual(theirs);
      }
    });
  });

  it('reads an object with more sections than its header can count', () => {
    const source = Array.from({ length: 65_400 }, (_, i) => `.section .t${i},"ax"\nret`).join('\n');
    shop.assemble('many', `${source}\n.globl last\nlast: nop`);
    const { sections, symbols } = readElf(shop.read('many.o'), 'many.o');
    const last = symbols.find(({ name }) => name === 'last');
    expect(sections[last?.section as number].name).toBe('.t65399');
  });

  it('gives the name of a versioned function to its default version', () => {
    shop.write('versions.map', 'V1 {}; V2 {} V1;');
    shop.assemble('v', '.globl old, new\nold: ret\nnew: ret\n.symver old, f@V1\n.symver new, f@@V2');
    shop.make('v.so', 'ld -shared --version-script versions.map v.o');
    for (const file of ['v.o', 'v.so']) {
      const { symbols } = readElf(shop.read(file), file);
      expect(symbols.filter(({ name }) => name === 'f').map(({ value }) => value)).toEqual([1]);
    }
  });
});
