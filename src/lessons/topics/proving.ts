import type { Lesson } from '../lesson.ts';
import { call, question, row, source, steps, table, text } from '../parts.ts';

const BY_CHECKSUM = 'proof.s';
/** Two words with one CRC-32C. */
const COLLISION = ['cavefire', 'golfdata', '8'];

export const proof: Lesson = {
  name: 'proof',
  title: 'What a test can miss',
  summary: 'what a test can miss and a proof cannot',
  parts: [
    text(
      'This memcmp, from the exercise, has a bright idea. It takes a checksum of eight bytes from each side, and looks',
      'at the bytes only if the checksums differ:',
    ),
    source(BY_CHECKSUM, '.Lnext_word:', 'jmp .Lnext_word'),
    text(
      'A change to any one byte always changes a CRC. Of words that differ at random, about one pair in four billion',
      'has the same one. The check tries hundreds of thousands of calls, runs every instruction, and meets no such pair:',
    ),
    {
      kind: 'transcript',
      command: ['check', BY_CHECKSUM],
      lines: ['✓ my_memcmp …: passes as memcmp', '…', '  reached all 22 instructions and all 8 branch directions', '…'],
    },
    text(
      'A test speaks only for the calls that it made. A proof runs the routine on unknown bytes, follows every path,',
      'and asks a solver whether any values at all lead to a wrong answer. The Prove button does that, as does this command:',
    ),
    {
      kind: 'transcript',
      command: ['prove', BY_CHECKSUM],
      lines: ['✗ my_memcmp …: returns the wrong result', '…', '  wrong-result in memcmp(…', '…'],
    },
    text(
      'It prints a pair of words that the solver found. Any such pair is an ordinary call, which anyone can make again.',
      'Here is one that is easy to read. Both checksums come out the same:',
    ),
    steps(call(BY_CHECKSUM, COLLISION), 'crc32 rax, qword ptr [rdi]', 'jne .Lnext_byte'),
    table(
      ['result', 'expected', 'verdict'],
      row('cavefire, cavefirm', call(BY_CHECKSUM, ['cavefire', 'cavefirm', '8'])),
      row('cavefire, golfdata', call(BY_CHECKSUM, COLLISION)),
    ),
    text('A memcmp that compares the words themselves has no such pair, and the proof says so:'),
    {
      kind: 'transcript',
      command: ['prove', 'memcmp/bithack', '--lengths', '0-16'],
      lines: [
        '✓ memcmp/bithack …: proved as memcmp for lengths 0 to 16',
        '…',
        '  - every content of the buffers and the memory around them',
        '  - every address and alignment',
        '…',
      ],
    },
    text(
      'This proof says nothing of length 17, while the check tries buffers of millions of bytes. The next lesson shows',
      'how a proof can cover every length.',
    ),
    question(
      call(BY_CHECKSUM, ['cavefire', 'golfdata', '7']),
      'With n = 7 the same two words compare rightly. Why? Up to which length could this memcmp be proved?',
    ),
  ],
  exercise: {
    title: 'Compare the real thing',
    function: 'memcmp',
    task:
      'This memcmp passes the check, and is wrong. Repair it for every pair of words, and keep to eight bytes a step. ' +
      'A proof has the last word.',
    goal: { proof: 'all', limit: { length: 256, loads: 70 } },
    opening: { arguments: COLLISION },
    hints: [
      'A checksum has 32 bits and a word has 64, so some words must share one. No better checksum can help.',
      'Load one word into rax, and `cmp` it with the other. The byte loop already finds which comes first.',
    ],
  },
};
