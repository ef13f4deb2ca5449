import fc from 'fast-check';

/** Generators of valid programs. Each piece is an object with its text in `intel`, `att` and `nasm`. */

const SYNTAXES = ['intel', 'att', 'nasm'];
const spelled = (write) => Object.fromEntries(SYNTAXES.map((syntax) => [syntax, write(syntax)]));
const pick = (words) => fc.constantFrom(...words.split(' '));

const REGISTERS = {
  32: { 1: 'al cl dl bh', 2: 'ax cx si', 4: 'eax ecx edx ebx ebp esi edi' },
  64: { 1: 'al cl sil r9b', 2: 'ax si r10w', 4: 'eax ecx edi r8d', 8: 'rax rcx rbp rdi r12 r13' },
};
const SIZES = { 1: ['byte', 'b'], 2: ['word', 'w'], 4: ['dword', 'l'], 8: ['qword', 'q'] };

const register = (names) => pick(names).map((name) => ({ intel: name, att: `%${name}`, nasm: name }));

/** The same text has another value in each dialect, whose precedence differs. */
const { expression } = fc.letrec((tie) => ({
  expression: fc.oneof(
    { maxDepth: 3 },
    fc.oneof(fc.nat(300).map(String), pick("0x7f 0x80 010 0b101 'a' N")),
    fc.tuple(tie('expression'), pick('+ - * & | ^'), tie('expression')).map((parts) => parts.join(' ')),
    fc.tuple(tie('expression'), pick('<< >> /'), pick('1 3')).map((parts) => `(${parts.join(' ')})`),
    fc.tuple(pick('- ~'), tie('expression')).map(([sign, inner]) => `${sign}(${inner})`),
  ),
}));

function immediate(size) {
  const most = 2 ** (Math.min(size, 4) * 8 - 1) - 1;
  const edges = fc.constantFrom(0, 1, -1, 127, -128, most, -most - 1, ...(size > 1 ? [128, -129] : []));
  const masked = expression.map((text) => `(${text}) & ${most}`);
  return fc.oneof(edges, masked).map((value) => ({ intel: `${value}`, att: `$${value}`, nasm: `${value}` }));
}

function memory(bits, size) {
  const names = REGISTERS[bits][bits / 8];
  const index = fc.option(fc.tuple(pick(names), pick('1 2 4 8')));
  const offsets = pick('+0 +1 -1 +127 +128 -128 -129 +N -N +0x12345');
  return fc
    .tuple(pick(`${names} ${bits === 64 ? 'rsp' : 'esp'}`), index, offsets)
    .filter(([base, scaled]) => base !== scaled?.[0])
    .map(([base, scaled, offset]) => {
      const sum = `[${base}${scaled ? `+${scaled.join('*')}` : ''}${offset}]`;
      const word = SIZES[size]?.[0];
      const att = `${offset}(%${base}${scaled ? `,%${scaled}` : ''})`;
      return { intel: word ? `${word} ptr ${sum}` : sum, att, nasm: word ? `${word} ${sum}` : sum };
    });
}

function instruction(mnemonics, size, ...operands) {
  return fc.tuple(pick(mnemonics), ...operands).map(([mnemonic, ...values]) =>
    spelled((syntax) => {
      const texts = values.map((value) => value[syntax]);
      return syntax === 'att' ? `${mnemonic}${SIZES[size]?.[1] ?? ''} ${texts.reverse()}` : `${mnemonic} ${texts}`;
    }),
  );
}

function instructions(bits) {
  const [xmm, ymm] = ['xmm', 'ymm'].map((stem) => register(`${stem}0 ${stem}7 ${stem}${bits === 64 ? 12 : 3}`));
  const integers = Object.entries(REGISTERS[bits]).flatMap(([width, names]) => {
    const size = Number(width);
    const [reg, mem] = [register(names), memory(bits, size)];
    const either = fc.oneof(reg, mem);
    const arithmetic = 'mov add adc sub sbb and or xor cmp test';
    return [
      instruction(arithmetic, size, either, fc.oneof(reg, immediate(size))),
      instruction(arithmetic, size, reg, mem),
      instruction('inc dec neg not mul idiv', size, either),
      instruction(
        'shl shr sar rol',
        size,
        either,
        fc.constantFrom(...[1, 7].map((n) => ({ intel: n, att: `$${n}`, nasm: n }))),
      ),
      ...(size > 1 ? [instruction('bsf tzcnt imul cmovnz cmovb', size, reg, either)] : []),
    ];
  });
  return fc.oneof(
    ...integers,
    instruction('movdqu pcmpeqb pminub por pshufb', 0, xmm, fc.oneof(xmm, memory(bits, 0))),
    instruction('vpcmpeqb vpminub vpxor', 0, ymm, ymm, fc.oneof(ymm, memory(bits, 0))),
    instruction('vmovdqu vmovntdq', 0, memory(bits, 0), ymm),
  );
}

const LABELS = 4;
const both = (gnu, nasm) => ({ intel: gnu, att: gnu, nasm });

function statements(bits) {
  const plain = instructions(bits);
  const jump = fc
    .tuple(pick('jmp jz jnb jle call'), fc.nat(LABELS - 1))
    .map(([name, n]) => spelled(() => `${name} at${n}`));
  const wrapped = (blocks) =>
    fc
      .tuple(blocks, plain)
      .map(([[open, close], inner]) => spelled((each) => `${open[each]}\n${inner[each]}\n${close[each]}`));
  return fc.oneof(
    { arbitrary: plain, weight: 8 },
    { arbitrary: jump, weight: 3 },
    wrapped(fc.nat(12).map((count) => [both(`.rept ${count}`, `%rep ${count}`), both('.endr', '%endrep')])),
    wrapped(expression.map((test) => [both(`.if (${test}) & 1`, `%if (${test}) & 1`), both('.endif', '%endif')])),
    fc.nat(130).map((count) => both(`.fill ${count}, 1, 0x90`, `times ${count} nop`)),
    pick('4 16').map((boundary) => both(`.balign ${boundary}`, `align ${boundary}`)),
  );
}

/** Whole programs in one syntax. They are seeded, so a failure comes back on every run. */
export function programs(syntax, bits, count) {
  const header = { intel: `.intel_syntax noprefix\nN = 16`, att: '.equ N, 16', nasm: 'N equ 16' }[syntax];
  const block = fc.array(statements(bits), { minLength: 5, maxLength: 25, size: 'max' });
  const program = fc.tuple(
    fc.array(block, { minLength: LABELS, maxLength: LABELS }),
    fc.array(expression, { minLength: 3 }),
  );
  return fc
    .sample(program, { seed: bits, numRuns: count })
    .map(([blocks, values]) =>
      [
        header,
        ...blocks.flatMap((pieces, n) => [`at${n}:`, ...pieces.map((piece) => piece[syntax])]),
        both('.data\n.quad ', 'section .data\ndq ')[syntax] + values.join(', '),
        `${both('.long', 'dd')[syntax]} at1, at3 - at0`,
        '',
      ].join('\n'),
    );
}
