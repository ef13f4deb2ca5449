import { beforeAll, describe, expect, it } from 'vitest';
import { load } from '../load/loading.ts';
import { describeWith } from '../support/system.ts';
import { refusal, Workshop } from './workshop.ts';

const shop = new Workshop();

async function reasonFor(file: string): Promise<string> {
  const message = await refusal(() => load(file));
  expect(message.startsWith(file)).toBe(true);
  expect(message).not.toMatch(/\p{Cc}/u);
  return message;
}

describeWith(['binutils', 'gcc', 'clang'], 'files that hold no x86 code', () => {
  beforeAll(() => {
    shop.write('f.c', 'int my_strlen(const char *s) { return *s; }');
    shop.make('f.o', 'gcc -c -g f.c');
  });

  it.each([
    ['clang -c --target=arm64-apple-macos11 f.c', /code for ARM, not x86/],
    ['clang -c --target=aarch64-pc-windows-msvc f.c', /code for ARM, not x86/],
    ['clang -c --target=aarch64-linux-gnu f.c', /code for ARM \(AArch64\), not x86/],
    ['clang -c --target=armv7-linux-gnueabi f.c', /code for ARM, not x86/],
    ['clang -c --target=powerpc64-linux-gnu f.c', /big-endian/],
    ['clang -c --target=wasm32 f.c', /WebAssembly/],
    ['clang -c -flto f.c', /without -flto/],
    ['gcc -c -flto f.c', /without -flto/],
    ['gcc -c -mx32 f.c', /x32/],
  ])('%s is refused in one line', async (command, reason) => {
    expect(await reasonFor(shop.make('foreign', command))).toMatch(reason);
  });

  it('a thin archive is refused, and an archive of ARM objects names its member', async () => {
    shop.run('ar rcT thin.a f.o');
    expect(await reasonFor(shop.path('thin.a'))).toMatch(/thin archive.*give the objects/);
    shop.make('coff.obj', 'clang -c --target=aarch64-pc-windows-msvc f.c');
    shop.run('ar rcS coff.a coff.obj');
    expect(await reasonFor(shop.path('coff.a'))).toMatch(/\(coff\.obj\): this is code for ARM/);
  });

  it('a file of debug information is refused', async () => {
    shop.run('objcopy --only-keep-debug f.o f.debug');
    expect(await reasonFor(shop.path('f.debug'))).toMatch(/debug information only/);
  });

  it('an object or an archive that is cut off says so', async () => {
    shop.run('ar rc f.a f.o');
    for (const file of ['f.o', 'f.a']) {
      const bytes = shop.read(file);
      for (const size of [9, 20, 63, 100, bytes.length >> 1, bytes.length - 2]) {
        expect(await reasonFor(shop.write('cut', bytes.subarray(0, size)))).toMatch(/cut off/);
      }
    }
  });

  it('control characters in a name do not reach the message', async () => {
    const bytes = shop.read('f.o');
    bytes.write('a\nb\x1b[2Jcd', bytes.lastIndexOf('my_strlen'));
    expect(await reasonFor(shop.write('odd.o', bytes))).toMatch(/cannot tell which function a.b.\[2Jcd is/);
  });

  it('data beyond the size limit is refused, not allocated', async () => {
    const huge = '.globl strlen\nstrlen: lea room(%rip), %rax\nret\n.lcomm room, 1 << 40';
    expect(await reasonFor(shop.assemble('huge', huge))).toMatch(/limit of 32 MiB/);
    const parts = [1, 2].map((i) => `.text\nlea room${i}(%rip), %rax\n.comm room${i}, 20 << 20`).join('\n');
    expect(await reasonFor(shop.assemble('parts', `.globl strlen\nstrlen:\n${parts}`))).toMatch(/limit of 32 MiB/);
  });
});

describe('files that are no code at all', () => {
  it.each([
    ['empty.o', '', /not an ELF, Mach-O, COFF or PE file/],
    ['text.o', 'ret\n', /not an ELF, Mach-O, COFF or PE file/],
    ['empty.a', '!<arch>\n', /no code in this file/],
    ['libc.so', '/* GNU ld script */\nGROUP ( /lib/libc.so.6 /lib/libc_nonshared.a )', /such as \/lib\/libc\.so\.6$/],
    ['packed.s', Uint8Array.of(0x1f, 0x8b, 8, 0), /unpack it first/],
    ['Main.class', Uint8Array.of(0xca, 0xfe, 0xba, 0xbe, 0, 0, 0, 52), /Java class/],
    ['program.exe', 'MZ\0\0', /cut off/],
  ])('%s is refused in one line', async (name, content, reason) => {
    expect(await reasonFor(shop.write(name, content))).toMatch(reason);
  });
});
