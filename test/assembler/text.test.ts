import { describe, expect, it } from 'vitest';
import { detectSyntax } from '../../src/assembler/assemble.ts';
import { assembled, codeOf, instructionsOf, refusalOf, unfolded } from './sources.ts';

const SOURCES = {
  intel: '.intel_syntax noprefix\n# déjà vu\nf:  cmp byte ptr [rdi], 0x1f\n    jne f\n    ret\n',
  att: '.text\n# déjà vu\nf:  cmpb $0x1f, (%rdi)\n    jne f\n    ret\n',
  nasm: 'section .text\n; déjà vu\nf:  cmp byte [rdi], 0x1f\n    jne f\n    ret\n',
};

const SAVINGS = {
  'in upper case': (text) => text.toUpperCase().replace('SECTION .TEXT', 'SECTION .text'),
  'with CRLF': (text) => text.replaceAll('\n', '\r\n'),
  'with CR alone': (text) => text.replaceAll('\n', '\r'),
  'with a byte-order mark': (text) => Buffer.from(`\ufeff${text}`),
  'in UTF-16': (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
  'in big-endian UTF-16': (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16(),
  'in UTF-16 with no mark': (text) => Buffer.from(text, 'utf16le'),
  'in Latin-1': (text) => Buffer.from(text, 'latin1'),
  'with non-breaking spaces': (text) => text.replaceAll(' ', '\u00a0'),
  'with non-breaking spaces in Latin-1': (text) => Buffer.from(text.replaceAll(' ', '\u00a0'), 'latin1'),
  'with zero-width spaces': (text) => text.replaceAll(',', ',\u200b'),
  'with no final newline': (text) => text.trimEnd(),
  'with no header': (text) => text.replace(/.*/, ''),
  'in a Markdown fence': (text) => `${text.replace(/.*/, '```asm')}\`\`\`\n`,
};

describe.each(Object.entries(SOURCES))('%s syntax reads the same, on the same lines,', (syntax, text) => {
  it.each(Object.entries(SAVINGS))('%s', async (_, save) => {
    expect(detectSyntax(save(text))).toBe(syntax);
    expect(await instructionsOf(save(text))).toBe('cmp byte ptr [rdi],0x1f; jne short 0x0; ret');
    const { object } = await assembled(save(text));
    expect(codeOf(object).lines.map(({ line }) => line)).toEqual([3, 4, 5]);
  });
});

it('a string keeps its UTF-8 bytes, and is refused when they are something else', async () => {
  expect([...(await assembled(Buffer.from('db "é"'))).object.sections[0].bytes]).toEqual([0xc3, 0xa9]);
  expect((await refusalOf(Buffer.from('db "é"', 'latin1'))).message).toMatch(/:1: this string is not UTF-8/);
});

it('a binary file is refused', async () => {
  expect((await refusalOf(Uint8Array.of(1, 2, 0, 0, 3))).reason).toMatch(/binary file/);
});

describe('the syntax is told from the content', () => {
  it.each([
    ['nasm', 'global f⏎f: ret'],
    ['nasm', 'f:⏎.loop: cmp [rdi], byte 0⏎jne .loop'],
    ['nasm', 'f:⏎.Loop: jmp .Loop⏎g:⏎.Loop: jmp .Loop'],
    ['nasm', 'again inc rax⏎jmp again'],
    ['nasm', 'mov al, 0FFh'],
    ['nasm', 'inc rax ; ret'],
    ['nasm', '; movl %eax, %ebx⏎mov ebx, eax ; /* as above'],
    ['nasm', 'section .text⏎.text: nop⏎.data: nop⏎.byte: nop'],
    ['nasm', 'section .text⏎jmp proc⏎proc: ret'],
    ['nasm', '%if 0⏎int f(void);⏎%endif⏎ret'],
    ['intel', 'mov al, byte ptr [rdi]'],
    ['intel', '.L2: mov al, [rdi]⏎jmp .L2'],
    ['intel', '1: inc rax⏎jmp 1b'],
    ['intel', 'mov eax, edi # one; two'],
    ['intel', '.globl f⏎f: mov eax, [rdi]'],
    ['att', 'movq %rdi, %rax ; ret'],
    ['att', '# define the loop⏎# include the terminator⏎# if zero⏎movl 4(%esp), %eax'],
    ['att', '/*⏎size_t strlen(const char *s) {⏎*/⏎retq'],
  ])('%s: %s', async (syntax, source) => {
    expect((await assembled(unfolded(source))).syntax).toBe(syntax);
  });

  it('unless it is given', async () => {
    expect(await instructionsOf('inc rax ; ret', { syntax: 'intel' })).toBe('inc rax; ret');
    expect(await instructionsOf('inc rax ; ret')).toBe('inc rax');
  });
});

describe('the mode is told from the content', () => {
  it.each([
    [64, 'xor eax, eax'],
    [32, 'mov eax, [esp + 4]'],
    [32, 'push ebp'],
    [64, 'mov al, [edi]⏎inc rdi'],
    [32, 'bits 32⏎ret'],
    [32, '%ifnidn __OUTPUT_FORMAT__, elf32⏎%error 32-bit only⏎%endif⏎ret'],
  ])('%i-bit: %s', async (bits, source) => {
    expect((await assembled(unfolded(source))).object.bits).toBe(bits);
  });
});
