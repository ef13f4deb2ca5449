import { afterAll, describe, expect, it } from 'vitest';
import { describeWith, scratchFolder } from '../support/system.ts';
import { expectSameAsReference } from './reference.ts';
import { casesIn, instructionsOf, refusalOf, unfolded } from './sources.ts';

// Each input here makes Keystone's own parser emit wrong code, refuse valid code, hang or crash.

const folder = scratchFolder();

const INTEL = casesIn(`
mov eax,10
.equ N,16⏎mov eax,[edi-N]
.equ N,16⏎and edi,-N
mov eax,[edi+ecx*(4)]
mov eax,[edi+ecx*2*2]
mov eax,[rax+rsp]
mov ecx,fs:[0x28]
mov ecx,[0x1000]
push 0xffff
call f@PLT
mov eax,1<<4-1
mov eax,DWORD PTR -4[ebp]
.section .text⏎nop
nop ; ret
1: jmp 1b⏎jmp 1f⏎1:
lea rax,[rip+.La]⏎.La: ret
a: lea rax,a[rip]
endbr64⏎notrack jmp rax
rep movsd
a: mov ecx,offset a
a: jmp short a
add eax,-(16)
.weak a⏎.hidden a⏎a: ret⏎.size a,.-a
.text⏎nop⏎.data⏎.byte 1
nop dword ptr [rax]
vdivsd xmm0,xmm1,[rax]
.code32⏎push ds⏎pop es`);

const ATT = ['.rept 2⏎addl $16,%eax⏎.endr', '.text⏎si: jmp k1⏎k1: jmp si'];

const NASM = casesIn(`
cmp byte [edi],0
nop ; ret
nop ; (zero)
%define a 10⏎mov eax,a
N equ 3⏎section .text⏎f: times N nop⏎align 8⏎.a: jmp .a`);

describeWith(['binutils', 'nasm'], 'what Keystone gets wrong assembles as in the real assembler', () => {
  const same = (syntax) => (source) => expectSameAsReference(unfolded(source), folder, { syntax });
  it.each(INTEL)('Intel: %s', same('intel'));
  it.each(ATT)('AT&T: %s', same('att'));
  it.each(NASM)('NASM: %s', same('nasm'));
});

describe('what Keystone would let through, hang on or crash on is refused with its line', () => {
  const exitCode = process.exitCode;
  afterAll(() => expect(process.exitCode).toBe(exitCode));

  it.each([
    ['intel', 'vmovdqu64 zmm16,[rdi+64]', /AVX-512/],
    ['intel', 'vmovdqu64 xmm1,[rdi+64]', /AVX-512/],
    ['intel', 'push 0x80000000⏎push rax', /does not fit in 32 bits with a sign/],
    ['intel', 'loop a⏎.skip 200⏎a:', /too far for a short jump/],
    ['intel', 'jrcxz a⏎.skip 200⏎a:', /too far for a short jump/],
    ['intel', 'mov eax,[edi', /missing \]/],
    ['intel', 'mov eax,', /operand is missing/],
    ['intel', 'cmp byte [edi],0', /needs "byte ptr"/],
    ['att', 'movl %exa,%ebx', /unknown register %exa; did you mean %eax/],
    ['att', '.error "stop here"', /stop here/],
    ['att', '.include "missing.s"', /cannot include missing.s/],
    ['intel', 'nop ; (zero)', /a comment starts with #/],
    ['att', '/* open', /never closed/],
    ['intel', 'cmp=r10d,0x35', /takes a name and one value/],
    ['intel', 'mov ah,sil', /ah cannot be used in one instruction with sil/],
    ['intel', 'si: jmp si⏎push rax', /jmp has no form with si/],
    ['nasm', 'k1: ret', /k1 is a register/],
  ])('%s: %s', async (syntax, source, reason) => {
    const error = await refusalOf(unfolded(`nop⏎${source}`), { syntax });
    expect(error.reason).toMatch(reason);
    expect(error.place.line).toBe(2);
  });
});

describe('Keystone outlasts what would break an instance', () => {
  it('takes a source of over 70 KiB', async () => {
    expect(await instructionsOf('add rax, 10\n'.repeat(10_000))).toBe(Array(10_000).fill('add rax,0xa').join('; '));
  });

  it('takes section directives time after time', async () => {
    for (let i = 0; i < 50; i++)
      expect(await instructionsOf(`.data\n.text\nadd $${i}, %ecx`)).toBe(`add ecx,0x${i.toString(16)}`);
  });
});
