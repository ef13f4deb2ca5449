import { execSync } from 'node:child_process';
import { chmodSync, symlinkSync } from 'node:fs';
import { afterEach, expect, it, vi } from 'vitest';
import { DefineUse } from '../../src/load/build/defines.ts';
import { openInput } from '../../src/load/open/input.ts';
import { disassemble } from '../assembler/compare.ts';
import { codeOf, unfolded } from '../assembler/sources.ts';
import { refusal, Workshop } from '../objects/workshop.ts';
import { describeWith } from '../support/system.ts';

const EVEX = '.globl f⏎f: kmovw %k1, %eax⏎vpxord %zmm16, %zmm16, %zmm16';
const pathOf = (tool) => execSync(`command -v ${tool}`, { encoding: 'utf8' }).trim();

describeWith(['binutils', 'gcc', 'clang', 'nasm', 'fasm', 'llvm'], 'the automatic choice of an assembler', () => {
  const shop = new Workshop();
  afterEach(() => void vi.unstubAllEnvs());

  async function open(file, source, options = {}) {
    const path = shop.write(file, typeof source === 'string' ? unfolded(source) : source);
    const { library, notes, usedDefines } = await openInput(path, options, undefined, new DefineUse());
    const [object] = library.objects();
    const [first] = disassemble(codeOf(object).bytes, object.bits).split('; ');
    return { object, first, usedDefines, names: library.exportedNames(), note: notes.join(' ') };
  }

  it.each([
    ['plain.s', 'inc %rax', /^$/],
    ['comments.S', '# if zero, stop⏎inc %rax', /^$/],
    ['lacking.s', '.altmacro⏎inc %rax', /^Built with as, since .*lacking.s:1/],
    ['lacking.asm', 'add rax, 1 ? 1 : 0⏎section .data', /^Built with nasm/, 'add rax,0x1'],
    ['mac.s', '.section __TEXT,__text,regular,pure_instructions⏎inc %rax⏎kmovw %k1, %eax', /^Built with clang/],
    ['macro.S', '#define ALIGN(n) .p2align n⏎ALIGN (4)⏎ALIGN (4)⏎inc %rax', /^Built with cc/],
    ['macro.s', '#define COUNT %rax⏎inc COUNT', /^Built with cc/],
    ['twice.s', '#ifdef __x86_64__⏎f: inc %rax⏎#else⏎f: dec %rax⏎#endif', /^Built with cc/],
    ['narrow.S', '#define N 1⏎pushl $N', /^Built with cc/, 'push 0x1'],
    ['f.c', 'long f(long x) { return x; }', /^Compiled with cc as 64-bit/, 'mov rax,rdi'],
    ['hidden.c', '#include <string.h>⏎char *f(char *s) { return strchrnul(s, 0); }', /code.$/, 'xor esi,esi'],
    ['unknown.c', 'int f(void) { return g(); }', /g is called with no declaration/, 'xor eax,eax'],
    ['narrow.c', 'void f(void) { asm("pushl %eax"); }', /as 32-bit/, 'push eax'],
    ['fasm.asm', "format ELF64⏎section '.text' executable⏎@@: inc rax⏎jne @b", /^Built with fasm/],
  ])('builds %s', async (file, source, note, first = 'inc rax') => {
    expect(await open(file, source)).toMatchObject({ first, note: expect.stringMatching(note) });
  });

  it('takes conditions in a .s file for comments, and says so', async () => {
    const source = '#if defined(__APPLE__)⏎.globl _f⏎_f:⏎#else⏎.globl f⏎f:⏎#endif⏎ret';
    for (const assembler of ['auto', 'keystone']) {
      const { names, note } = await open('both.s', source, { assembler });
      expect([names, note]).toEqual([['_f', 'f'], expect.stringMatching(/line 1, are comments/)]);
    }
    expect((await open('one.S', source)).names).toEqual(['f']);
    expect((await open('one.s', source, { assembler: 'system' })).names).toEqual(['f']);
  });

  it.each([
    ['text.s', 'inc REG', { defines: { REG: '%rax' } }],
    ['text.S', 'STEP(rax)', { defines: { 'STEP(r)': 'inc %r' } }],
    ['text.asm', 'bits 64⏎STEP(rax)', { defines: { 'STEP(r)': 'inc r' }, assembler: 'system' }],
    ['text.fasm', 'format ELF64⏎inc REG', { defines: { REG: 'rax' } }],
    ['flags.S', 'STEP', { cflags: "-O1 '-DSTEP=inc %rax'" }],
  ])('passes text on for %s', async (file, source, options) => {
    const usedDefines = Object.keys(options.defines ?? {});
    expect(await open(file, source, options)).toMatchObject({ first: 'inc rax', usedDefines });
  });

  it.each([
    ['use.asm', '%include "?"', 'inc rax', 'keystone'],
    ['use.asm', '%include "?"', 'inc rax', 'system'],
    ['use.s', '.include "?"', 'inc %rax', 'system'],
    ['use.S', '#include <?>', 'inc %rax', 'auto'],
    ['use.fasm', "format ELF64⏎include '?'", 'inc rax', 'auto'],
  ])('finds an include of %s in an -I folder (%s, %s, %s)', async (file, source, text, assembler) => {
    const [header, read] = [shop.write('far away/step.inc', `${text}\n`), []];
    const options = { assembler, includes: [shop.path('far away')], onRead: (each) => read.push(each) };
    expect((await open(file, source.replace('?', 'step.inc'), options)).first).toBe('inc rax');
    expect(read).toContain(header);
  });

  it('tells of an include, and shows its line, when the build fails there', async () => {
    const [header, read] = [shop.write('broken.h', 'movl %exa, %ebx\n'), []];
    const error = await open('uses.S', '#include "broken.h"', { onRead: (each) => read.push(each) }).catch(
      (each) => each,
    );
    expect([error.place, read.at(-1)]).toEqual([{ file: header, line: 1, text: 'movl %exa, %ebx' }, header]);
  });

  it.each([
    ['with a byte-order mark', (text) => Buffer.from(`\ufeff${text}`)],
    ['in UTF-16', (text) => Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`, 'utf16le')],
    ['with non-breaking spaces', (text) => Buffer.from(text.replaceAll(' ', '\u00a0'))],
  ])('gives a tool a file %s as plain text, and keeps its lines', async (_, save) => {
    const { first, object } = await open('saved.s', save(unfolded(EVEX)));
    expect([first, codeOf(object).lines[0]]).toMatchObject(['kmovw eax,k1', { file: shop.path('saved.s'), line: 2 }]);
  });

  it('keeps the bytes of a string in Latin-1', async () => {
    const { object } = await open('latin.asm', Buffer.from('db "é" ; déjà\n', 'latin1'));
    expect([...codeOf(object).bytes]).toEqual([0xe9]);
  });

  it.each([
    ['typo.s', 'nop⏎mvoq %rax, %rbx', /:2: unknown instruction mvoq; did you mean movq/],
    ['late.s', `${EVEX}⏎movl %exa, %ebx`, /:4: bad register name/],
    ['lenient.asm', 'nop⏎mov al, 256', /:2: 0x100 does not fit/],
    ['boot.S', '#define N 1⏎.code16⏎movw $N, %ax', /:2: 16-bit code is not supported/],
    ['bad.fasm', 'format ELF64⏎mov rax, [rdi', /bad.fasm:2: invalid address$/],
    ['flat.fasm', 'use64⏎ret', /start it with "format ELF64"/],
  ])('refuses %s with the more useful error', async (file, source, message) => {
    expect(await refusal(() => open(file, source))).toMatch(message);
  });

  it('starts no tool with --assembler keystone', async () => {
    expect(await refusal(() => open('evex.s', EVEX, { assembler: 'keystone' }))).toMatch(/use --assembler system/);
  });

  it('finds the newest tool under a versioned name, and else says how to install one', async () => {
    const assembler = pathOf('as');
    vi.stubEnv('PATH', shop.path('versions'));
    expect(await refusal(() => open('evex.s', EVEX))).toMatch(/evex.s: building this needs as.*apt install binutils/);
    shop.write('versions/as-3000-manual', '');
    for (const version of [9, 10]) symlinkSync(assembler, shop.path(`versions/as-${version}`));
    expect((await open('evex.s', EVEX)).note).toMatch(/^Built with as-10,/);
  });

  it.each(['zlib', 'zlib-gnu', 'zstd'])(
    'keeps the lines when the assembler compresses them with %s',
    async (method) => {
      const script = `#!/bin/sh\nexec ${pathOf('as')} "$@" --compress-debug-sections=${method}\n`;
      chmodSync(shop.write('compressing/as', script), 0o755);
      vi.stubEnv('PATH', shop.path('compressing'));
      const { lines } = codeOf((await open('long.s', EVEX + '⏎nop'.repeat(200))).object);
      expect(lines.map(({ line }) => line)).toEqual(Array.from({ length: 202 }, (_, i) => i + 2));
    },
  );
});
