import { beforeAll, expect, it } from 'vitest';
import { loadOne } from '../../load/loading.ts';
import { describeWith } from '../../support/system.ts';
import { writeProbe } from '../probe.ts';
import { Workshop } from '../workshop.ts';

/** Prints the probe's results: from the image in a file or, with no arguments, from what ld linked in. */
const RUNNER = `
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>
int probe(int);
int main(int count, char **arguments) {
  int (*entry)(int) = probe;
  if (count == 4) {
    int file = open(arguments[1], O_RDONLY);
    size_t size = lseek(file, 0, SEEK_END);
    void *base = (void *)atol(arguments[3]);
    void *image = mmap(base, size, PROT_READ | PROT_WRITE | PROT_EXEC, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (image != base || pread(file, image, size, 0) < 0) return 1;
    entry = (int (*)(int))atol(arguments[2]);
  }
  for (int x = 0; x < 24; x++) printf("%d ", entry(x % 12));
}`;

const NARROW = '.byte small + 1, other - .\n.word small + 300, other - .';
const DIRECT: Record<number, string> = {
  32: `mov table + 4, %eax\nmov $text - 1, %ecx\ncall other@PLT\njmp other + 1\n${NARROW}`,
  64: `movl $1, table + 4(%rip)\nmov $text - 1, %ecx\nmov table(,%rax,8), %rax\nmovabs $text, %rdx
       call other@PLT\njmp other + 1\n.quad table - .\n${NARROW}`,
};
const THROUGH_TABLE_32 = `.globl probe\nprobe: mov outside@GOT, %eax\nmov (%eax), %eax\nret`;

describeWith(['binutils', 'gcc-multilib', 'clang'], 'linking, compared with ld', () => {
  const shop = new Workshop();
  const expected = new Map<number, string>();
  beforeAll(() => {
    writeProbe(shop);
    shop.write('runner.c', RUNNER);
    for (const bits of [32, 64]) {
      const runner = shop.make(`runner${bits}`, `gcc -m${bits} -fcommon runner.c probe.c helper.c`);
      expected.set(bits, shop.run(runner));
    }
  });

  async function runOnHost(file: string, ...others: string[]): Promise<string> {
    const options = { as: 'strlen', symbols: ['probe'], with: others.map((each) => shop.path(each)) };
    const { program, entry } = await loadOne(shop.path(file), options);
    shop.write('image', program.image);
    return shop.run(`./runner${program.bits} image ${entry} ${program.base}`);
  }

  it.each([32, 64])('%i-bit relocations come to the same bytes', async (bits) => {
    const data = `.section .rodata\ntext: .asciz "abc"\n.data\ntable: .dc.a text + 2, other\n.long other - .`;
    const file = shop.assemble('first', `.globl strlen\nstrlen:\n${DIRECT[bits]}\n${data}`, bits);
    const second = shop.assemble('second', '.globl other, small\nother: nop\nret\nsmall = 100', bits);
    const { program } = await loadOne(file, { with: [second] });
    const rules = program.sections.map(({ start, origin }, i) => {
      return `.out${i} ${start} : { ${origin.name.replace(':', '(')}) }`;
    });
    shop.write('script', `SECTIONS { ${rules.join('\n')} /DISCARD/ : { *(*) } }`);
    shop.make('linked', `ld -m elf_${bits === 32 ? 'i386' : 'x86_64'} -T script --oformat binary first.o second.o`);
    const theirs = shop.read('linked');
    expect(program.sections).toHaveLength(4);
    const contents = (image, base) =>
      program.sections.map(({ start, end }) => Buffer.from(image.subarray(start - base, end - base)).toString('hex'));
    expect(contents(program.image, program.base)).toEqual(contents(theirs, program.sections[0].start));
  });

  it.each([
    ...[32, 64].flatMap((bits) => [
      [bits, 'gcc -O2 -fno-pic'],
      [bits, 'gcc -O0 -g -fPIC'],
      [bits, 'gcc -O2 -fPIC -fno-plt -ffunction-sections -fdata-sections'],
      [bits, 'clang -O2 -fno-pic'],
      [bits, 'clang -O2 -g -fPIC'],
    ]),
    [64, 'gcc -O2 -fPIC -mcmodel=large'],
  ] as [number, string][])('%i-bit objects from %s run alike on the host', async (bits, compiler) => {
    shop.run(`${compiler} -m${bits} -fcommon -c probe.c helper.c`);
    expect(await runOnHost('probe.o', 'helper.o')).toBe(expected.get(bits));
  });

  it.each([32, 64])('%i-bit archives and shared objects run alike on the host', async (bits) => {
    shop.run(`gcc -m${bits} -O2 -fPIC -fcommon -c probe.c helper.c`);
    shop.run(`ar rc both${bits}.a helper.o probe.o`);
    shop.make('plain.so', `gcc -m${bits} -shared probe.o helper.o`);
    shop.make('packed.so', `gcc -m${bits} -shared -s -Wl,-z,pack-relative-relocs,-z,now probe.o helper.o`);
    for (const file of [`both${bits}.a`, 'plain.so', 'packed.so']) {
      expect(await runOnHost(file), file).toBe(expected.get(bits));
    }
  });

  it('a 32-bit table entry with no base register is an address', async () => {
    shop.assemble('absolute', `${THROUGH_TABLE_32}\n.data\n.globl outside\noutside: .long 42`, 32);
    expect(await runOnHost('absolute.o')).toBe('42 '.repeat(24));
  });
});
