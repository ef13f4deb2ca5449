import { expect, it } from 'vitest';
import { check, run } from '../../src/index.ts';
import { readLibrary } from '../../src/objects/read.ts';
import { describeWith } from '../support/system.ts';
import { BinaryShop } from './binaries.ts';
import { refusal } from './workshop.ts';

/** A table of distances, as NASM writes it for each system, with a number after the address in one instruction. */
const NASM = `default rel
global _my_strlen
section .text
_my_strlen: cmp dword [magic], 70000
  jne $
  cmp byte [magic + 4], 7
  jne $
  lea rax, [table]
  movsxd rdx, [rax]
  add rax, rdx
  jmp rax
count: or rax, -1
.more: inc rax
  cmp byte [STRING + rax], 0
  jne .more
  ret
section .data
magic: dd 70000, 7
table: dd count - $`;

/** The jump tables of Microsoft's own routines count from the image's base. */
const IMAGE_RELATIVE = `.globl my_strlen
my_strlen: lea __ImageBase(%rip), %r9
  xor %eax, %eax
  mov table@IMGREL(%r9,%rax,4), %edx
  add %r9, %rdx
  jmp *%rdx
done: mov $3, %eax
  ret
.section .rdata,"dr"
table: .long done@IMGREL`;

const MASM = `.code
my_strlen PROC
  mov rax, -1
more: inc rax
  cmp BYTE PTR [rcx + rax], 0
  jne more
  ret
my_strlen ENDP
END`;

describeWith(['binutils', 'clang', 'llvm', 'lld', 'nasm'], 'a routine runs right', () => {
  const shop = new BinaryShop();
  async function expectRight(file, options = {}) {
    const { verdict, text } = await run(shop.path(file), ['abc'], options);
    expect(verdict, text).toBe('pass');
  }
  const withHelper = () => ({ with: [shop.path('reach-helper.o')] });

  it.each([
    ['macho64', '-O2'],
    ['macho64', '-O0 -g'],
    ['macho32', '-O2'],
    ['macho32', '-O0 -mdynamic-no-pic'],
    ['msvc64', '-O2 -ffunction-sections -g -DIMPORTED=__declspec(dllimport)'],
    ['msvc32', '-O2 -DIMPORTED=__declspec(dllimport)'],
    ['mingw64', '-O0 -g'],
    ['mingw32', '-O2'],
  ])('from a %s object built with %s', async (target, flags) => {
    shop.compile(target, flags);
    await expectRight('reach.o', withHelper());
  });

  it('from a COFF object with room for many sections', async () => {
    shop.compile('mingw64');
    shop.run('objcopy -O pe-bigobj-x86-64 reach-helper.o');
    await expectRight('reach.o', withHelper());
  });

  it.each([
    ['macho64', 'rdi'],
    ['win64', 'rcx'],
  ])('from nasm -f %s', async (format, register) => {
    shop.write('table.asm', NASM);
    shop.make('table.o', `nasm -f ${format} -DSTRING=${register} table.asm`);
    await expectRight('table.o');
  });

  it('with addresses that count from the base of a Windows image', async () => {
    shop.write('base.s', IMAGE_RELATIVE);
    shop.make('base.obj', 'clang --target=x86_64-pc-windows-msvc -c base.s');
    await expectRight('base.obj');
  });

  it('from MASM source', async () => {
    shop.write('masm.asm', MASM);
    await expectRight('masm.asm');
  });

  it("from Microsoft's form of archive", async () => {
    shop.llvm(`llvm-lib /out:reach.lib ${shop.compile('msvc64')}`);
    await expectRight('reach.lib');
  });

  it('from each x86 part of a universal archive', async () => {
    for (const bits of [32, 64]) shop.llvm(`llvm-ar rc --format=darwin ${bits}.a ${shop.compile(`macho${bits}`)}`);
    shop.llvm('llvm-lipo -create 32.a 64.a -output universal.a');
    const { library, notes } = readLibrary(shop.read('universal.a'), 'universal.a');
    expect([library.find('_my_strlen').object.bits, notes]).toEqual([64, [expect.stringMatching(/the i386 part/)]]);
    await expectRight('universal.a');
    await expectRight('universal.a', { abi: 'cdecl' });
  });

  it.each(['msvc64', 'msvc32'])('from a %s DLL', async (target) => {
    shop.dll('reach.dll', shop.compile(target), '/safeseh:no');
    await expectRight('reach.dll');
  });

  it('from a DLL that imports from another', async () => {
    shop.compile('msvc64', '-O2 -DIMPORTED=__declspec(dllimport)');
    shop.run('lld-link /dll /noentry /export:scale /out:helper.dll reach-helper.o');
    shop.write('data.c', 'int outside[4] = {0, 11, 70000};');
    shop.make('data.o', 'clang --target=x86_64-pc-windows-msvc -c data.c');
    shop.dll('user.dll', 'reach.o data.o helper.lib', '/debug:symtab');
    await expectRight('user.dll', { with: [shop.path('helper.dll')] });
    expect(await refusal(() => run(shop.path('helper.lib'), ['abc']))).toMatch(/no code/);
  });

  it.each([
    ['elf64', '--pack-dyn-relocs=android'],
    ['elf32', '--pack-dyn-relocs=android'],
    ['elf64', '--pack-dyn-relocs=android+relr --use-android-relr-tags'],
    ['elf32', '--pack-dyn-relocs=relr'],
  ])('from an %s library linked with %s', async (target, flags) => {
    shop.make('reach.so', `ld.lld -shared ${flags} ${shop.compile(target, '-O2 -fPIC')}`);
    await expectRight('reach.so');
  });

  it.each(['elf64', 'elf32'])('from an %s executable at fixed addresses', async (target) => {
    shop.make('program', `ld.lld -e my_strlen ${shop.compile(target, '-O2 -fno-pic')}`);
    await expectRight('program');
  });

  it("under a name from its library's debug file, if that is of the same build", async () => {
    shop.write('hide.map', '{ local: *; };');
    const link = (flags) => `ld.lld -shared --version-script hide.map ${shop.compile('elf64', `${flags} -fPIC`)}`;
    shop.make('hidden.so', link('-O2'));
    shop.run('objcopy --only-keep-debug hidden.so hidden.debug');
    shop.run('objcopy --strip-all --add-gnu-debuglink=hidden.debug hidden.so');
    await expectRight('hidden.so', { symbol: 'my_strlen' });
    shop.make('hidden.debug', link('-O0'));
    expect(await refusal(() => run(shop.path('hidden.so'), ['abc'], { symbol: 'my_strlen' }))).toMatch(/no symbol/);
  });
});

describeWith(['libc6-dbg'], "the system's libc.so.6", () => {
  it('has its hidden routines and its tuning variables named by its debug file', async () => {
    const options = { symbol: '__memmove_sse2_unaligned_erms', depth: 'quick', jobs: 1 } as const;
    const { verdict, text } = await check('/usr/lib/x86_64-linux-gnu/libc.so.6', options);
    expect([verdict, text]).toEqual(['pass', expect.stringContaining('__x86_shared_non_temporal_threshold')]);
  });
});
