import { describe, expect, it } from 'vitest';
import { DEFAULT_SEED } from '../../src/sweep/conclude.ts';
import { sweep, WHOLE } from '../../src/sweep/running/runner.ts';
import { checkSource, kindsOf, subjectOfSource } from '../support/subjects.ts';

/** A right routine that traps when all the conditions hold. They share one branch, so coverage gives no hint. */
function trapped(as: string, conditions: string[]) {
  const tests = conditions.map((condition) => `${condition} r10b; and r11b, r10b`);
  return `${tests[0].replace('and r11b', 'mov r11b')}; ${tests.slice(1).join('; ')}; test r11b, r11b; jz fp_${as}_sse2; ud2`;
}

const low = (register: string, mask: number, value: number) =>
  `mov rax, ${register}; and eax, ${mask}; cmp eax, ${value}; sete`;
const endsPage = (pointer: string) => `lea eax, [${pointer} + rdx]; test eax, 4095; setz`;
const distance = (value: number) => `mov rax, rdi; sub rax, rsi; cmp rax, ${value}; sete`;
const straddles = (bit: number) => `lea rax, [rdi + rdx]; xor rax, rdi; bt rax, ${bit}; setc`;
const byte = (place: string, value: number) => `cmp byte ptr [${place}], ${value}; sete`;

describe('a normal sweep finds a fault that needs', () => {
  it.each([
    ['one length at one alignment', 'memset', ['cmp rdx, 211; sete', low('rdi', 63, 37)]],
    [
      'one length at one gap from the end of a page',
      'memset',
      ['cmp rdx, 77; sete', low('rdi', 4095, 4096 - 77 - 201)],
    ],
    ['one pair of alignments', 'memcpy', [low('rdi', 63, 13), low('rsi', 63, 50), 'cmp rdx, 64; seta']],
    ['both buffers at the end of a page', 'memcmp', ['cmp rdx, 33; sete', endsPage('rdi'), endsPage('rsi')]],
    ['one odd length in the thousands', 'memcpy', ['cmp rdx, 23456; sete']],
    ['a long buffer that ends at a page', 'memset', ['cmp rdx, 30000; seta', endsPage('rdi')]],
    ['one overlap at one length', 'memmove', ['cmp rdx, 163; sete', distance(-129)]],
    ['one overlap of a long buffer', 'memmove', ['cmp rdx, 3000; seta', distance(47)]],
    ['pointers 2^32 apart', 'memcpy', ['cmp edi, esi; sete', 'cmp rdi, rsi; setne', 'test rdx, rdx; setnz']],
    ['memcpy onto itself', 'memcpy', [distance(0), 'cmp rdx, 64; seta']],
    ['a buffer across 2^31', 'memset', [straddles(31), 'mov rax, rdi; shr rax, 31; setz', 'cmp rdx, 16; setb']],
    ['a buffer across 2^32', 'memcpy', [straddles(32), 'cmp rdx, 200; seta']],
    ['a high address', 'strlen', ['mov rax, rdi; shr rax, 40; cmp eax, 0x7f; sete']],
    ['NULL', 'strncmp', ['test rdi, rdi; setz', 'test rsi, rsi; setnz']],
    [
      'a limit with the top bit set, and little else',
      'strnlen',
      ['mov rax, rsi; add rax, rax; cmp rax, 8; setb', 'test rsi, rsi; sets'],
    ],
    ['a limit just over 2^32', 'memchr', ['mov rax, rdx; shr rax, 32; cmp rax, 1; sete', 'cmp edx, 2; setb']],
    ['a limit that wraps when scaled', 'wcsnlen', ['lea rax, [4 * rsi]; cmp rax, 16; setb', 'cmp rsi, 16; seta']],
    ['one needle', 'strchr', ['cmp sil, 0xa7; sete', byte('rdi', 0xa7)]],
    ['a negative c', 'memchr', ['cmp esi, -128; sete']],
    ['junk above an int', 'memset', ['mov rax, rsi; shr rax, 32; setnz']],
    ['a carry on entry', 'strlen', ['setc', byte('rdi', 0)]],
    ['junk on the stack', 'strlen', ['cmp qword ptr [rsp - 16], 0; setl']],
    ['junk in a vector register', 'strlen', ['movq rax, xmm13; test rax, rax; sets']],
    [
      'a length over 2^16 steps of 256 bytes',
      'memset',
      ['mov rax, rdx; shr rax, 8; mov r10d, 1; shl r10d, 16; cmp rax, r10; setae'],
    ],
    [
      'a megabyte of padding',
      'strncpy',
      [
        'cmp rdx, 0x100000; seta',
        'push rdi; push rdx; mov rdi, rsi; mov rsi, rdx; call fp_strnlen_sse2; mov rsi, rdi; pop rdx; pop rdi; cmp rax, 64; setb',
      ],
    ],
    [
      'a set of 256 equal members',
      'strpbrk',
      [
        'push rdi; mov rdi, rsi; call fp_strlen_sse2; pop rdi; cmp rax, 256; sete',
        'mov al, [rsi]; test al, al; setnz',
        'mov al, [rsi]; cmp al, [rdi]; sete',
      ],
    ],
    ['a dmax over 31 bits', 'memmove_s', ['mov rax, rsi; shr rax, 31; cmp rax, 1; sete', 'test rcx, rcx; setnz']],
    ['an awkward byte at one alignment', 'strlen', [byte('rdi', 0x81), low('rdi', 63, 7)]],
  ])('%s', async (_, as, conditions) => {
    const subject = await subjectOfSource(trapped(as, conditions), { as });
    const { examples } = sweep(subject, { depth: 'normal', seed: DEFAULT_SEED, share: WHOLE, stopAtFirst: true });
    expect(examples.filter(Boolean)).toHaveLength(1);
  });
});

it('a routine that never returns is not given long buffers, each of which would take its whole budget', async () => {
  const { findings, longest } = await checkSource('cmp rdx, 40; jb fp_memset_sse2; 1: jmp 1b', { as: 'memset' });
  expect(findings).toMatchObject([{ kind: 'no-return', reproduce: expect.arrayContaining(['40']) }]);
  expect(longest).toBeLessThan(1100);
});

describe('steering', () => {
  it('gives a path for megabyte copies enough of them to meet one alignment', async () => {
    const body =
      'mov rax, rdx; shr rax, 1; cmp rax, 0x180000; jb fp_memcpy_sse2; lea eax, [rdi + 5]; test al, 15; setz al; test al, al; jz fp_memcpy_sse2; ud2';
    const [finding] = (await checkSource(body, { as: 'memcpy' })).findings;
    expect(finding.reproduce).toEqual(expect.arrayContaining(['3145728', 'd=11']));
  });

  it('follows branches to a case that chance would miss', async () => {
    const steps = [
      'cmp rdx, 5000; jb',
      'mov eax, edi; and eax, 63; cmp eax, 9; jne',
      'mov eax, esi; and eax, 63; cmp eax, 41; jne',
      'cmp dl, 77; jne',
    ];
    expect(
      kindsOf(await checkSource(`${steps.map((step) => `${step} fp_memcpy_sse2`).join('; ')}; ud2`, { as: 'memcpy' })),
    ).toEqual(['cpu-exception']);
  });

  it.each([
    ['at the head, at one alignment', 'xor ecx, ecx; lea eax, [rdi + 1]; test al, 15; setz cl; imul ecx, 131'],
    ['at the tail, for one remainder', 'xor ecx, ecx; test dl, 127; lea rax, [rdx - 128]; cmovz rcx, rax'],
  ])('notices a byte that a long path skips %s', async (_, choose) => {
    // Compares the bytes before rcx and those after it, and the one at rcx only if that is the first.
    const skipping = `cmp rdx, 8192; jb fp_memcmp_sse2; ${choose}; test rcx, rcx; jz fp_memcmp_sse2
      lea rax, [rdi + rcx + 1]; push rax; lea rax, [rsi + rcx + 1]; push rax; sub rdx, rcx; dec rdx; push rdx
      mov rdx, rcx; call fp_memcmp_sse2; pop rdx; pop rsi; pop rdi; test eax, eax; jz fp_memcmp_sse2; ret`;
    expect(kindsOf(await checkSource(skipping, { as: 'memcmp' }))).toEqual(['wrong-result']);
  });

  it.each([
    ['one value of c', 'memset', 'test sil, sil; jnz fp_memset_sse2; cmp rdx, 0x200000; jb fp_memset_sse2; ud2'],
    [
      'one overlap',
      'memmove',
      'mov rcx, rdi; sub rcx, rsi; cmp rcx, rdx; jae fp_memmove_sse2; cmp rdx, 0x100000; jb fp_memmove_sse2; cmp rcx, 3001; jne fp_memmove_sse2; ud2',
    ],
  ])('reaches a path for megabytes that also needs %s', async (_, as, body) => {
    expect(kindsOf(await checkSource(body, { as }))).toEqual(['cpu-exception']);
  });

  it('lists by line what no case reaches', async () => {
    const { verdict, coverage } = await checkSource('test rdi, rdi; jnz fp_strlen_byte; xor eax, eax; ret', {
      as: 'strlen',
      depth: 'quick',
    });
    expect(verdict).toBe('pass');
    expect(coverage).toMatchObject({
      instructions: { reached: 2, total: 4 },
      directions: { reached: 1, total: 2 },
      unreached: [
        { what: 'not-taken', line: 6 },
        { what: 'instructions', line: 7, lastLine: 8, count: 2 },
      ],
    });
  });
});
