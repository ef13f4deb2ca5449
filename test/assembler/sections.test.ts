import { expect, it } from 'vitest';
import { readElf } from '../../src/objects/elf/read.ts';
import { libraryOf } from '../../src/objects/library.ts';
import { refuseMisplacedCode } from '../../src/objects/misplaced.ts';
import { refusal, Workshop } from '../objects/workshop.ts';
import { describeWith } from '../support/system.ts';
import { assembled, unfolded } from './sources.ts';

const NASM = `.text|.text:|.text.hot|.text.hot exec|text|CODE|.init|.data|.text noexec|.rodata exec|.TEXT|.text,|".text"
|.text align=16|.own progbits alloc exec|.own noalloc exec`;
const GNU = `.text|.text:|.text.hot|.textual|.text.hot,"a"|.text,"a"|.text.own,"aw"|text|.init|.init.text|.own,"x"
|.own,"ax"|.own,"a"|.data,"ax"|.rodata|.rodata,"ax"|.gnu.linkonce.t.own|".text"|.text.own,""`;

const isCode = ({ sections, symbols }) => sections[symbols.find(({ name }) => name === 'f').section].kind === 'code';
const check = (object) => refuseMisplacedCode(libraryOf(object), (name) => name.includes('strlen'));

describeWith(['binutils', 'nasm'], 'a section is code', () => {
  const shop = new Workshop();
  const rows = (list, source, command) => list.split(/\n?\|/).map((each) => [source.replace('?', each), command]);

  it.each([
    ...rows(NASM, 'section ?⏎global f⏎f: ret', 'nasm -f elf64'),
    ...rows(GNU, '.section ?⏎.globl f⏎f: ret', 'as'),
  ])('only if the real assembler says so: %s', async (source, command) => {
    shop.write('f.s', unfolded(source));
    shop.make('f.o', `${command} f.s`);
    expect(isCode((await assembled(unfolded(source))).object)).toBe(isCode(readElf(shop.read('f.o'), 'f.o')));
  });

  it('so a routine elsewhere in an object is refused', async () => {
    shop.assemble('f', '.globl f, strlen\nf: ret\n.section .own\nstrlen: xor %eax, %eax\nret');
    expect(await refusal(() => check(readElf(shop.read('f.o'), 'f.o')))).toMatch(
      /^f.o: strlen is in the section ".own"/,
    );
  });
});

it.each([
  ['section .own⏎global f⏎f: ret', { abi: 'win64' }],
  ['.section .text$f,"x"⏎f: ret', {}],
  ['.section __TEXT,__text,regular,pure_instructions⏎f: ret', {}],
])('%s is code, as on the system that it is for', async (source, options) => {
  expect(isCode((await assembled(unfolded(source), options)).object)).toBe(true);
});

it.each([
  ['global strlen⏎section .text:⏎strlen: ret', /^sample.s:2: strlen is in the section ".text:".*remove the colon$/],
  ['global f, strlen⏎f: ret⏎section .data⏎strlen: jmp f', /^sample.s:3: strlen .*put it in .text$/],
  ['.data⏎xor %eax, %eax⏎ret', /^sample.s:1: the code is in the section ".data"/],
])('%s is refused at the line of its section', async (source, message) => {
  const { object } = await assembled(unfolded(source));
  expect(await refusal(() => check(object))).toMatch(message);
});

it('data that is named after a routine is not taken for one', async () => {
  const { object } = await assembled(unfolded('global strlen_test⏎ret⏎section .data⏎strlen_test: db "Hello", 0'));
  expect(() => check(object)).not.toThrow();
});
