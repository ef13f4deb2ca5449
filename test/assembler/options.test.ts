import { describe, expect, it } from 'vitest';
import { assembled, instructionsOf, refusalOf, unfolded } from './sources.ts';

describe('a given constant takes effect', () => {
  it.each([
    'mov $N, %eax',
    '.equ N, 1⏎mov $N, %eax',
    '.ifndef N⏎N = 1⏎.endif⏎mov $N, %eax',
    'bits 64⏎mov eax, N',
    'N equ 1⏎mov eax, N',
    '%define N 1⏎mov eax, N',
    '%ifndef N⏎N equ 1⏎%endif⏎mov eax, N',
    '%if N > 1⏎%ifdef N⏎mov eax, N⏎%endif⏎%endif',
  ])('%s', async (source) => {
    const options = { defines: { N: 7n, UNUSED: 1n } };
    expect(await instructionsOf(unfolded(source), options)).toBe('mov eax,0x7');
    expect((await assembled(unfolded(source), options)).usedDefines).toEqual(['N']);
  });
});

it.each([
  ['mov eax, REG', { REG: 'ecx' }],
  ['%define REG edx⏎mov eax, REG', { REG: 'ecx' }],
  ['global PFX(f)⏎PFX(f): mov eax, PFX(ecx)', { 'PFX(x)': 'x' }],
  ['bits 64⏎COPY(ecx, eax) NOTHING', { 'COPY(from, to)': 'mov to, from', NOTHING: '' }],
])('a given text is a macro in %s', async (source, defines) => {
  const options = { syntax: 'nasm', defines: { ...defines, UNUSED: 'x' } };
  expect(await instructionsOf(unfolded(source), options)).toBe('mov eax,ecx');
  expect((await assembled(unfolded(source), options)).usedDefines.sort()).toEqual(Object.keys(defines));
});

it("NASM's output format follows the ABI", async () => {
  const source = unfolded('%ifidn __OUTPUT_FORMAT__, win64⏎inc rcx⏎%else⏎inc rdi⏎%endif');
  expect(await instructionsOf(source, { abi: 'win64' })).toBe('inc rcx');
  expect(await instructionsOf(source, { abi: 'sysv64' })).toBe('inc rdi');
});

describe.each([
  ['.include "step.inc"⏎step', '⏎.macro step⏎inc %rdi⏎.endm'],
  ['%include "step.inc"⏎step', '⏎%macro step 0⏎inc rdi⏎%endmacro'],
])('%s', (source, header) => {
  const including = (content) => ({ include: (file) => content && { file, content: unfolded(content) } });

  it('maps its code to the lines of the included file', async () => {
    const { object } = await assembled(unfolded(source), including(header));
    expect(object.sections[0].lines).toMatchObject([{ file: 'step.inc', line: 3, size: 3 }]);
  });

  it('names the included file in an error there', async () => {
    const { message } = await refusalOf(unfolded(source), including(header.replace('inc ', 'icn ')));
    expect(message).toMatch(/^step\.inc:3: unknown instruction icn/);
  });

  it('is refused when the file is missing', async () => {
    const { message } = await refusalOf(unfolded(source), including(undefined));
    expect(message).toBe('sample.s:1: cannot find step.inc to include');
  });

  it('is refused when the file includes itself', async () => {
    expect((await refusalOf(unfolded(source), including(source))).reason).toMatch(/limit of 200 levels/);
  });
});

describe('a listing from Compiler Explorer', () => {
  it.each(['ns::f(char const*, int)', '"ns::f(char const*, int)"'])('may call %s', async (name) => {
    const { object } = await assembled(`${name}:\n  call ${name}\n  ret`);
    expect(object.symbols.map((symbol) => symbol.name)).toEqual(['ns.f']);
    expect([...object.sections[0].bytes]).toEqual([0xe8, 0xfb, 0xff, 0xff, 0xff, 0xc3]);
  });

  it('has its constants aligned again', async () => {
    const { object } = await assembled('f:\n  movdqa xmm0, XMMWORD PTR .LC0[rip]\n  ret\n.LC0:\n  .quad 1, 2');
    expect(object.sections[0].lines.at(-1).offset % 16).toBe(0);
  });
});
