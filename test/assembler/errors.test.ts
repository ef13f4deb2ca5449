import { describe, expect, it } from 'vitest';
import { refusalOf, unfolded } from './sources.ts';

/** Each case has its fault on its last line, unless it gives another. */
function refuses(cases) {
  it.each(cases.map(([source, reason, line]) => [source, reason, line]))('%s', async (source, reason, given) => {
    const lines = source.split('⏎');
    const line = given ?? lines.length;
    const error = await refusalOf(unfolded(source));
    expect(error.message).toMatch(reason);
    expect(error.message.startsWith(`sample.s:${line}: `)).toBe(true);
    expect(error.place).toEqual({ file: 'sample.s', line, text: lines[line - 1] });
  });
}

describe('a near miss gets a suggestion', () => {
  refuses([
    ['nop⏎mvo rax, 1', /unknown instruction mvo; did you mean mov\?/],
    ['nop⏎mvoq %rax, %rbx', /did you mean movq\?/],
    ['bits 64⏎pcmpeqbb xmm0, xmm1', /did you mean pcmpeqb\?/],
    ['bits 64⏎rep movbs', /did you mean movsb\?/],
    ['bits 64⏎  rte', /unknown instruction rte .*did you mean ret\?/],
    ['.text⏎.glbol f', /did you mean .globl\?/],
    ['bits 64⏎%defien a 1', /did you mean %define\?/],
    ['bits 64⏎golbal f', /did you mean global\?/],
    ['f:⏎.done: jmp .doen', /f.doen is not defined; did you mean f.done\?/],
    ['.text⏎.Ldone: jmp .Ldoen', /did you mean .Ldone\?/],
  ]);
});

describe('another language is named', () => {
  refuses([
    ['; MASM⏎.code', /this is MASM.*--assembler system/],
    ['strlen PROC', /this is MASM.*--assembler system/],
    ['format ELF64', /this is FASM.*--assembler system/],
  ]);
});

describe('what needs the real tools names --assembler system', () => {
  refuses([
    ['.text⏎#include <sysdep.h>', /C preprocessor; use --assembler system/],
    ['.text⏎#define s %rdi', /C preprocessor; use --assembler system/],
    ['#ifdef PIC⏎nop⏎#endif', /C preprocessor; use --assembler system/, 1],
    ['.text⏎ENTRY(strlen)', /macro of the C preprocessor.*--assembler system/],
    ['size_t f(const char *s) {', /this is C.*--assembler system/],
    ['vpcmpeqb (%rdi), %ymm16, %k1', /AVX-512.*--assembler system/],
    ['vmovdqu8 ymm0{k1}{z}, [rdi] ; masked', /AVX-512.*--assembler system/],
    ['vpternlogd ymm0, ymm1, ymm2, 0xfe', /AVX-512.*--assembler system/],
    ['vpbroadcastb ymm0, esi', /AVX-512.*--assembler system/],
    ['%stacksize flat', /--assembler system/],
    ['bits 32⏎pushaw', /--assembler system/],
    ['.code32⏎pushw %ds', /--assembler system/],
  ]);
});

describe('what would assemble to something else than it says is refused', () => {
  refuses([
    ["cmpb $'\\0', (%rdi)", /GNU as reads '\\0' as the character 0/],
    ["cmp byte [rdi], '\\0'", /two characters; only `backquotes` have escapes/],
    ['mov al, 256', /does not fit in 8 bits/],
    ['default rel⏎lea rax, [N]⏎N equ 4', /must be defined before this line/, 2],
  ]);
});

describe('a mistake is explained', () => {
  refuses([
    ['bits 64⏎cmp [rdi], 0', /size of the memory operand is not clear/],
    ['bits 64⏎mov rax, byte [rdi]', /mov has no form with rax and byte memory$/],
    ['bits 64⏎mov rax, rdi + 1', /belongs in \[brackets\]/],
    ['bits 64⏎lea rax, [rdi, 8]', /must be \[base \+ offset, index \* scale\]/],
    ['bits 64⏎mov al, [rdi * 2, rax]', /must be \[base/],
    ['bits 64⏎cmp par3, 0', /cmp has no form with par3 \(not defined so far\) and a number/],
    ['bits 64⏎call malloc', /malloc is not defined; .*extern/],
    ['bits 64⏎a: nop⏎a: nop', /a is already defined on line 2/],
    ['bits 64⏎# comment', /in NASM a comment starts with ;/],
    ['movl %eax, %ebx ; copy it', /in GNU syntax a comment starts with #/],
    ['bits 32⏎inc rax', /rax means 64-bit code, but bits 32 on line 1 means 32-bit/],
    ['bits 16', /must be 32-bit or 64-bit/],
    ['%macro m 1⏎%endmacro⏎m 1, 2', /m does not take this number of arguments/],
    ['%macro m 1⏎%endmacro⏎m', /m does not take this number of arguments/],
    ['%macro m 0⏎nop', /has no %endmacro/, 1],
    ['%if 1⏎nop', /has no %endif/, 1],
    ['struc a⏎.b resb 1', /has no endstruc/, 1],
    ['%error "too old"', /: too old$/],
    ['add rax, \u22121', /retype it as a plain dash/],
  ]);
});

it('a message holds no control character', async () => {
  for (const source of [
    '.error "\x1b[2J"',
    '%error \x1b[2J',
    'mov rax, \x1b',
    '\x1b[2J',
    'bits 64\n\x1b[2J',
    '.macro \x1b\n.endm\nm',
  ]) {
    expect((await refusalOf(source)).message).toMatch(/^\P{Cc}*\\u\{1b\}\P{Cc}*$/u);
  }
});
