import type { Lesson } from '../lesson.ts';
import { call, question, row, source, steps, table, text } from '../parts.ts';

const BY_SUMS = 'twin.s';
const AGAINST = ['--against', 'plain', '--signature', 'int f(const char s[n], size_t n)'];
const CANCELLING = ['fill:32:00,3=80,19=80', '32'];

export const twin: Lesson = {
  name: 'twin',
  title: 'Ask the plain version',
  summary: 'checking fast code against its plain twin',
  parts: [
    text(
      'Most fast code has no page in a manual to say what it must do. But it nearly always has a twin: the plain loop',
      'that it replaced. This one asks whether every byte is zero, and is too simple to be wrong:',
    ),
    source(BY_SUMS, '.Lnext_byte:', 'mov eax, 1'),
    text('The fast version adds the bytes up in sixteen lanes, and tests the sums at the end:'),
    source(BY_SUMS, '.Lnext_block:', 'je plain'),
    text('It passes the tests that come to mind, with no stray byte, or with one anywhere:'),
    table(
      ['result', 'expected', 'verdict'],
      row('all zeros', call(BY_SUMS, ['fill:40:00', '40'])),
      row('a 1 in the first block', call(BY_SUMS, ['fill:40:00,0=01', '40'])),
      row('0xff in the second', call(BY_SUMS, ['fill:40:00,31=ff', '40'])),
      row('a 1 in the tail', call(BY_SUMS, ['fill:40:00,39=01', '40'])),
    ),
    text(
      'With a twin, nobody has to think of the inputs, or work out the answers. Both routines run on each input, and',
      'must agree. The signature says how much they may read; a twin in C brings its own.',
    ),
    {
      kind: 'transcript',
      command: ['check', BY_SUMS, ...AGAINST],
      lines: ['✗ my_memeqzero …: returns the wrong result', '…', '  wrong-result in my_memeqzero(…', '…'],
    },
    text(
      'Random bytes would seldom show this, since both would say 0. So the inputs are learnt from the code: long runs',
      'of whatever the twin goes on through, with edge values put in. A lane has eight bits, and here two bytes of',
      '0x80 add up to nothing:',
    ),
    steps(call(BY_SUMS, CANCELLING), 'paddb xmm0, xmm1', 'pmovmskb eax, xmm0'),
    text('A proof can use the twin too. It shows that the fault needs two blocks:'),
    {
      kind: 'transcript',
      command: ['prove', BY_SUMS, ...AGAINST, '--lengths', '0-31'],
      lines: ['✓ my_memeqzero …: proved against plain for lengths 0 to 31', '…'],
    },
    question(
      call(BY_SUMS, ['fill:32:00,3=80,20=80', '32']),
      'Here the same two bytes are 17 apart, and the answer is right. Why? How long must a run of ones be to fool it?',
    ),
  ],
  exercise: {
    title: 'Agree with the twin',
    function: 'memeqzero',
    task: 'Make the fast version agree with its twin on every input. Keep to 16 bytes a step, and to one test at the end.',
    goal: { limit: { length: 256, instructions: 130 } },
    opening: { arguments: CANCELLING },
    hints: [
      'Wider lanes only put the fault off. You need a way to combine two bytes in which no bit can be lost.',
      '`por` never clears a bit. `paddusb`, which stops at 0xff, would do too.',
    ],
  },
};
