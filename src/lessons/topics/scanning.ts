import type { Lesson } from '../lesson.ts';
import { call, question, row, source, steps, table, text } from '../parts.ts';

const CAFE = ['caf\\xc3\\xa9'];

export const bithack: Lesson = {
  name: 'bithack',
  title: 'Finding a zero byte, eight at a time',
  summary: 'the zero-byte test bit by bit, and a cheaper one that misfires',
  parts: [
    text(
      'A register holds eight bytes, and a little arithmetic can tell whether one of them is zero. Subtract 1 from',
      'every byte. A byte whose top bit goes from 0 to 1 has wrapped around, and the first byte to do that was zero.',
    ),
    text('In strlen/bithack, rdx holds the word x, r8 is 0x0101… and r9 is 0x8080…:'),
    source('strlen/bithack', '.Ltest_word:', 'shr ecx, 3'),
    text(
      'Here it is on "café", whose é is the two bytes c3 a9. Each row is a register after one instruction:',
      'the first six of its bytes, in memory order.',
    ),
    {
      kind: 'bits',
      call: call('strlen/bithack', CAFE),
      rows: [
        { label: 'x', instruction: 'or rdx, [rax]' },
        { label: 'x - 0x0101…', instruction: 'sub rcx, r8' },
        { label: '~x', instruction: 'not rdx' },
        { label: '(x - 0x0101…) & ~x', instruction: 'and rcx, rdx' },
        { label: 'that & 0x8080…', instruction: 'and rcx, r9' },
      ],
    },
    text(
      'Only the terminator is flagged. bsf gives the number of the lowest set bit, 47, and 47 / 8 rounds down to the',
      'length, 5.',
    ),
    text(
      'It is tempting to leave out ~x and save two instructions. But ~x is what asks that the top bit was 0 before.',
      'Without it, every byte above 0x80 is flagged too:',
    ),
    source('pitfalls/strlen-bithack-unchecked', '.Lnext_word:', 'bsf rdx, rdx'),
    {
      kind: 'bits',
      call: call('pitfalls/strlen-bithack-unchecked', CAFE),
      rows: [
        { label: 'x', instruction: 'mov rdx, [rax]' },
        { label: 'x - 0x0101…', instruction: 'sub rdx, r8' },
        { label: 'that & 0x8080…', instruction: 'and rdx, r9' },
      ],
    },
    text(
      'Tests in plain ASCII never notice. The cheap test is sound only as a hint: strlen/bithack-recheck goes through a',
      'flagged word again, byte by byte.',
    ),
    table(
      ['result', 'expected', 'verdict'],
      row('exact test, "café"', call('strlen/bithack', CAFE)),
      row('cheap test, "cafe"', call('pitfalls/strlen-bithack-unchecked', ['cafe'])),
      row('cheap test, "café"', call('pitfalls/strlen-bithack-unchecked', CAFE)),
      row('cheap test and a second look, "café"', call('strlen/bithack-recheck', CAFE)),
    ),
    text('The second look is a bet that the text is ASCII. On 256 bytes of each kind:'),
    table(
      ['instructions'],
      row('exact test, ASCII', call('strlen/bithack', ['fill:256:65'])),
      row('exact test, all é', call('strlen/bithack', ['fill:256:c3a9'])),
      row('second look, ASCII', call('strlen/bithack-recheck', ['fill:256:65'])),
      row('second look, all é', call('strlen/bithack-recheck', ['fill:256:c3a9'])),
    ),
    question(
      call('strlen/bithack', ['hi'], { placement: { after: ['hex:01ee'] } }),
      'Put a byte 01 right after the terminator, and watch rcx. The exact test flags that byte too. Where does the flag',
      'come from, and why is the length still right?',
    ),
  ],
  exercise: {
    title: 'Make the test exact',
    function: 'strlen',
    task:
      'This strlen uses the cheap test, and stops short at an accented letter. Repair it, and keep to eight ' +
      'bytes a step.',
    goal: { limit: { length: 256, loads: 40 } },
    opening: { arguments: ['café au lait'] },
    hints: [
      'Step to the `and`. Which bytes of rdx are flagged, and what were they before the `sub`?',
      "A flag is true only if that byte's top bit was 0 in x. You need x again after the subtraction, so copy it " +
        'first.',
      'Before the `sub`, put ~x in rcx with `mov` and `not`. After it, `and rdx, rcx`.',
    ],
  },
};

export const simd: Lesson = {
  name: 'simd',
  title: 'Compare, mask, count zeros',
  summary: 'a vector search, against bytes and words',
  parts: [
    text(
      'A vector register is a row of lanes, and one instruction works on them all. Most vector searches are the same',
      'three moves. Compare: pcmpeqb turns each lane that matches into ff, and each other into 00. Mask: pmovmskb packs',
      'one bit from each lane into an ordinary register. Count: bsf counts the zeros below the lowest set bit, which is',
      'the index of the first match.',
    ),
    steps(call('strlen/sse2', ['hello, world']), 'pxor xmm0, xmm0', 'bsf eax, edx'),
    text(
      'The terminator is in lane 12, so bit 12 is set, and the length is 12. No branch looked at a single byte. The',
      'shift drops the lanes before the string; this one starts on a multiple of 16, so there are none.',
    ),
    text('Wider steps take more setting up, so the byte loop holds its own only on the shortest strings:'),
    {
      kind: 'compare',
      routines: ['strlen/byte', 'strlen/bithack', 'strlen/sse2', 'strlen/avx2'],
      lengths: [0, 1, 4, 16, 64, 256, 1024],
      chart: true,
    },
    text('These are counts of instructions, not cycles. They show how the work grows, and not how long it takes.'),
    question(
      call('strlen/sse2', ['hello'], { placement: { align: ['5'], before: ['hex:00'] } }),
      'Start the string 5 bytes into its block, with zeros before it. Which bits of the mask are set, and which of them',
      'survive the shift?',
    ),
  ],
  exercise: {
    title: 'Sixteen bytes a step',
    function: 'strlen',
    task:
      'This strlen is right, but takes over 1,000 instructions for 256 bytes. Rewrite the loop at .Lnext_block ' +
      'with vectors.',
    goal: { limit: { length: 256, instructions: 130, loads: 20 } },
    opening: { arguments: ['a fence of posts and rails'] },
    hints: [
      'Zero a register with `pxor xmm0, xmm0`. Then `pcmpeqb xmm0, [rax]` compares 16 bytes with zero.',
      '`pmovmskb edx, xmm0` gives one bit for each lane. While edx is 0, add 16 to rax and go round again.',
      "`bsf edx, edx` gives the terminator's lane. Add that to the address of its block.",
    ],
  },
};
