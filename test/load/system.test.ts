import { existsSync } from 'node:fs';
import { afterEach, expect, it, vi } from 'vitest';
import { lineAt } from '../../src/objects/locate.ts';
import { disassemble } from '../../src/x86/disassemble.ts';
import { refusal, Workshop } from '../objects/workshop.ts';
import { describeWith } from '../support/system.ts';
import { expectReplay, loadOne, replayed, type TestOptions } from './loading.ts';

describeWith(['binutils', 'gcc-multilib', 'nasm'], '--assembler system', () => {
  const shop = new Workshop();
  const build = (file: string, source: string, options: TestOptions = {}) =>
    loadOne(shop.write(file, `${source}\n`), { assembler: 'system', ...options });
  afterEach(() => void vi.unstubAllEnvs());

  it.each([
    ['att.s', '.globl strlen\nstrlen: movb (%rdi), %al\nret', 'sysv64', 'mov al, [rdi]'],
    ['att32.s', '.globl strlen\nstrlen: movl 4(%esp), %eax\nret', 'cdecl', 'mov eax, [esp+0x4]'],
    ['bare.s', '.globl strlen\nstrlen: mov al, byte ptr [rcx]\nret', 'win64', 'mov al, [rcx]'],
    ['evex.s', '.globl strlen\nstrlen: vmovdqu64 64(%rdi), %zmm16\nret', 'sysv64', 'vmovdqu64 zmm16, [rdi+0x40]'],
    ['nasm.s', 'global strlen\nstrlen: cmp byte [rdi], 0FFh\nret', 'sysv64', 'cmp byte ptr [rdi], 0xff'],
    ['nasm32.asm', 'global strlen\nstrlen: mov eax, [esp+4]\nret', 'cdecl', 'mov eax, [esp+0x4]'],
  ])('builds %s in its own dialect and mode, with its lines', async (file, source, abi, first) => {
    const routine = await build(file, source);
    const { program, entry } = routine;
    expect([routine.abi, disassemble(program, entry)]).toEqual([abi, first]);
    expect(lineAt(program, entry)).toMatchObject({ file: shop.path(file), line: 2 });
    await expectReplay(routine);
  });

  it('runs the preprocessor on a .S file, and tells of the headers that it read', async () => {
    const header = shop.write('inc/entry.h', '#define ENTRY(name) .globl name; name:\n');
    const source = '#include "entry.h"\nENTRY(strlen)\nmovl $STEP, %eax\nret';
    const read: string[] = [];
    const routine = await build('inc/f.S', source, { defines: { STEP: 9n }, onRead: (file) => read.push(file) });
    expect(disassemble(routine.program, routine.entry)).toBe('mov eax, 0x9');
    expect(read).toEqual([shop.path('inc/f.S'), header]);
    await expectReplay(routine);
  });

  it.each([
    ['defined.s', '.globl strlen\nstrlen: movl $STEP, %eax\nret'],
    ['defined.asm', 'global strlen\nstrlen: mov eax, STEP\nret'],
  ])('passes --define on for %s', async (file, source) => {
    const { program, entry } = await build(file, source, { defines: { STEP: -2n } });
    expect(disassemble(program, entry)).toBe('mov eax, 0xfffffffe');
  });

  it.each(['sysv64', 'cdecl'] as const)('compiles C for %s, and leaves its loop a loop', async (abi) => {
    const source = 'void *my_memset(char *d, int c, unsigned long n) {\nwhile (n) d[--n] = c;\nreturn d;\n}';
    const { program } = await build('fill.c', source, { abi });
    expect([program.bits, program.gaps]).toEqual([abi === 'cdecl' ? 32 : 64, []]);
    expect(program.lines.map(({ text }) => text)).toContain('while (n) d[--n] = c;');
  });

  it.each([
    ['bad.s', 'strlen: nop\nmovl %exa, %ebx'],
    ['bad.S', 'strlen: nop\n#include "absent.h"'],
    ['bad.asm', 'global strlen\nstrlen: mov eax, [rdi'],
    ['bad.c', 'int x;\nint y = ;'],
  ])("gives the tool's first error in %s with its line", async (file, source) => {
    const error = await build(file, source).catch((thrown) => thrown);
    expect(error.place).toEqual({ file: shop.path(file), line: 2, text: source.split('\n')[1] });
  });

  it.each([
    ['s', '.globl strlen\nstrlen: movb (%rdi), %al'],
    ['S', '.globl strlen\nstrlen: movb (%rdi), %al'],
    ['asm', 'global strlen\nstrlen: mov al, [rdi]'],
  ])("a .%s file's name is neither an option nor a shell command", async (extension, source) => {
    const folder = process.cwd();
    process.chdir(shop.folder);
    try {
      for (const stem of ['-o x', '@x', "a;touch made '$(touch made)' #"]) {
        shop.write(`${stem}.${extension}`, `${source}\n`);
        const routine = await loadOne(`${stem}.${extension}`, { assembler: 'system' });
        expect((await replayed(routine)).program.image).toEqual(routine.program.image);
      }
    } finally {
      process.chdir(folder);
    }
    expect(existsSync(shop.path('made'))).toBe(false);
  });

  it('names the package of a tool that is missing', async () => {
    vi.stubEnv('PATH', shop.folder);
    expect(await refusal(() => build('f.asm', 'global strlen\nstrlen: ret'))).toMatch(
      /needs nasm; install nasm .*apt install nasm/,
    );
  });

  it('builds a catalogue routine too', async () => {
    const [ours, theirs] = [await loadOne('memchr/sse2'), await loadOne('memchr/sse2', { assembler: 'system' })];
    expect(disassemble(theirs.program, theirs.entry)).toBe(disassemble(ours.program, ours.entry));
    await expectReplay(theirs);
  });
});
