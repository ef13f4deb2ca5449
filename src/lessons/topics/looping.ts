import type { Lesson } from '../lesson.ts';
import { call, question, row, source, steps, table, text } from '../parts.ts';

const NARROW = 'every-length.s';
const letters = (count: number): string[] => [`fill:${count}:61`];

export const everyLength: Lesson = {
  name: 'every-length',
  title: 'Right for every length',
  summary: 'why a loop is right, however many rounds it takes',
  parts: [
    text('No test can try every length, and no proof can take them one by one. Yet this strlen is right for them all:'),
    source('strlen/byte', 'mov rax, -1', 'ret'),
    text(
      'To see why, find something that is true each time the loop starts a round. That is an invariant. Here it is:',
      'the first rax + 1 bytes of s are not zero. One round looks like this:',
    ),
    steps(call('strlen/byte', ['fence']), 'inc rax', 'jne .Lnext_byte'),
    text('The argument has four parts, and none of them names a length.'),
    text('1. It holds at the start. rax is -1, so it speaks of no bytes at all.'),
    text(
      '2. A round keeps it. The loop goes round again only if the next byte is not zero either. So if it holds after',
      'any number of rounds, it holds after one more. This is induction.',
    ),
    text('3. It gives the answer. The loop ends at a zero, and no earlier byte is one, so rax is the length.'),
    text('4. The loop ends. Each round comes one byte nearer to the terminator, and cannot pass it.'),
    text('The prover guesses an invariant for each loop, checks these four things, and says what it found:'),
    {
      kind: 'transcript',
      command: ['prove', 'strlen/byte'],
      lines: [
        '✓ strlen/byte …: proved as strlen for every length',
        '…',
        '  lines … pass 1 byte with no zero in each round',
        '…',
      ],
    },
    text('The strlen of the exercise seems to have as good an invariant: rax is the number of bytes passed.'),
    source(NARROW, 'xor eax, eax', 'jmp .Lnext_byte'),
    text('It is true at the start, and for a good while. A proof that stops at some length is content:'),
    {
      kind: 'transcript',
      command: ['prove', NARROW, '--lengths', '0-64'],
      lines: ['✓ my_strlen …: proved as strlen for lengths 0 to 64', '…'],
    },
    text(
      'But part 2 asks about any round, and there is one in which `inc al` does not add 1 to rax. Where the argument',
      'breaks, it points at the shortest call that goes wrong:',
    ),
    table(
      ['result', 'expected', 'verdict'],
      ...[64, 255, 256].map((count) => row(`${count} letters`, call(NARROW, letters(count)))),
    ),
    question(
      call(NARROW, letters(257)),
      'Go to the end of this call, and step back. In which round does the invariant stop being true? With `inc ax`, or',
      '`inc eax`, which round would it be?',
    ),
  ],
  exercise: {
    title: 'Keep the invariant',
    function: 'strlen',
    task: 'This strlen is right for every short string. Make its invariant hold in every round, however many there are.',
    goal: { proof: 'all' },
    opening: { arguments: letters(256) },
    hints: [
      'A wider counter only puts the fault off, unless it can hold the length of any string that fits in memory.',
      'A `size_t` has 64 bits. Count in rax, or subtract the first pointer from the last.',
    ],
  },
};
