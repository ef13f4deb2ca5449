import { expect, it } from 'vitest';
import { assembled, refusalOf, unfolded } from './sources.ts';

const chain = (count, link) => Array.from({ length: count }, (_, i) => link(i + 1, i)).join('⏎');

it.each([
  ['a huge file', ' '.repeat(9 << 20), /bytes of source/],
  ['a huge .rept', '.rept 1000000000⏎nop⏎.endr', /statements/],
  ['a huge %rep', '%rep 1000000000⏎nop⏎%endrep', /statements/],
  ['a huge times', 'times 1000000000 inc eax', /statements/],
  ['a huge list', `.byte ${'1,'.repeat(1_100_000)}1`, /words and signs/],
  ['a huge .fill', '.fill 1 << 40', /bytes of code and data/],
  ['a huge resq', 'resq 1 << 40', /bytes of code and data/],
  ['a macro that calls itself', '.macro m⏎m⏎.endm⏎m', /levels of macros/],
  ['a string that keeps doubling', '%define s "aaaaaaaa"⏎%rep 99⏎%strcat s s, s⏎%endrep', /characters/],
  [
    'definitions that double',
    `${chain(60, (n, before) => `%define a${n} a${before} a${before}`)}⏎db a60`,
    /characters/,
  ],
  ['deep parentheses', `mov eax, ${'('.repeat(1000)}1${')'.repeat(1000)}`, /levels in one expression/],
])('%s is refused by a limit that the message names', { timeout: 60_000 }, async (_, source, limit) => {
  const { reason } = await refusalOf(unfolded(source));
  expect(reason).toMatch(/^over the limit of [\d,]+ /);
  expect(reason).toMatch(limit);
});

it('a large unrolled routine with a large table is within the limits', async () => {
  const { object } = await assembled(unfolded('%rep 20000⏎inc rax⏎%endrep⏎section .bss⏎resb 8 << 20'));
  expect(object.sections.map(({ bytes }) => bytes.length)).toEqual([60_000, 8 << 20]);
});
