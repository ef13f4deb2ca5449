import type { Lesson } from '../lesson.ts';
import { AT_PAGE_END, call, question, row, source, steps, table, text } from '../parts.ts';

const EMBEDDED = ['123\\0 12', '123\\0 34', '7'];
const ACCENTED = ['\\xc3\\xa9', 'z'];
const WORDS = ['az______', 'za______', '8'];
const AS_NUMBERS = 'pitfalls/memcmp-little-endian';

export const compare: Lesson = {
  name: 'compare',
  title: 'Three ways to get an order wrong',
  summary: 'embedded zeros, unsigned bytes, and byte order in words',
  parts: [
    text(
      'strncmp compares strings, and memcmp compares arrays. These two arrays hold the same string, "123", and differ',
      'only after its terminator. strncmp stops there; to memcmp a zero is a byte like any other. Only the sign of a',
      'result has a meaning.',
    ),
    table(
      ['result', 'bytes read'],
      row('strncmp("123\\0 12", "123\\0 34", 7)', call('strncmp/byte', EMBEDDED)),
      row('memcmp("123\\0 12", "123\\0 34", 7)', call('memcmp/byte', EMBEDDED)),
    ),
    text(
      'Both must compare bytes as unsigned, though char is signed on x86. The first byte of é is 0xc3: that is 195, which',
      'comes after z. Loaded with its sign, it is -61, which comes before.',
    ),
    table(
      ['result', 'expected', 'verdict'],
      row('strcmp("é", "z") with movzx', call('strcmp/byte', ACCENTED)),
      row('strcmp("é", "z") with movsx', call('pitfalls/strcmp-signed', ACCENTED)),
    ),
    text(
      'Comparing eight bytes as one number tells whether they differ, but not which comes first. x86 is little-endian:',
      'the first byte in memory is the least significant, so the last difference decides. Below, a is 0x61 and z is',
      '0x7a; see where they land in rax.',
    ),
    steps(call(AS_NUMBERS, WORDS), 'mov rax, [rdi]', 'or eax, 1'),
    text(
      'So "az" sorts after "za". The cure is to swap the bytes of both words, or to find the first byte that differs:',
    ),
    table(
      ['result', 'expected', 'verdict'],
      row('words as numbers', call(AS_NUMBERS, WORDS)),
      row('first byte that differs', call('memcmp/bithack', WORDS)),
    ),
    question(
      call(AS_NUMBERS, ['aa______', 'za______', '8']),
      'The faulty memcmp gets this one right. Why can no test in which just one byte differs ever catch it?',
    ),
  ],
  exercise: {
    title: 'Put memcmp in order',
    function: 'memcmp',
    task: "This memcmp has two of the lesson's faults. Repair both, and keep to eight bytes a step.",
    goal: { limit: { length: 256, loads: 70 } },
    opening: { arguments: WORDS },
    hints: [
      'Try `é` against `z` with n = 1. Is `jg` for signed numbers or unsigned ones?',
      "`bswap` reverses a register's bytes, which makes the first byte in memory the most significant.",
      'Swap both words before the `cmp`, and change `jg` to `ja`.',
    ],
  },
};

const UNROLLED = 'pitfalls/mismatch-unrolled';
const SAME_FIVE = ['fence', 'fence', '5'];

export const mismatch: Lesson = {
  name: 'mismatch',
  title: 'Where two buffers differ',
  summary: 'the first difference from a mask, and the tail of a loop',
  parts: [
    text(
      'memcmp finds the first difference and then tells only its sign. A compressor that measures a match wants its',
      'place. mismatch(a, b, n) returns that index, or n if there is none.',
    ),
    text(
      'With vectors, compare 16 pairs at once and take the mask. It has a 1 for each pair that is equal, so flip it, and',
      'the lowest set bit is the answer:',
    ),
    steps(
      call('mismatch/sse2', ['one_small_step_up', 'one_small_stop_up', '17']),
      'movdqu xmm0, [rdi + rax]',
      'bsf ecx, ecx',
    ),
    text(
      'The hard part is the tail, when n is no multiple of the step. mismatch/sse2 moves its last block back, to end',
      'exactly at n. The unrolled loop below does four bytes for each test of n, and trims its answer afterwards:',
    ),
    source(UNROLLED, '.Lnext_four:', 'cmova rax, rdx'),
    text('Its results are always right, but it reads a byte that it was not given:'),
    table(
      ['result', 'bytes read', 'verdict'],
      row('byte loop, 5 equal bytes each', call('mismatch/byte', SAME_FIVE, AT_PAGE_END)),
      row('unrolled, in the middle of a page', call(UNROLLED, SAME_FIVE, { placement: { after: ['a=x', 'b=y'] } })),
      row('unrolled, at the end of a page', call(UNROLLED, SAME_FIVE, AT_PAGE_END)),
    ),
    question(
      call('mismatch/sse2', ['fill:20:61', 'fill:20:61,18=62', '20'], AT_PAGE_END),
      'Twenty bytes take two blocks. Where does the second start, which bytes are compared twice, and why is that',
      'harmless?',
    ),
  ],
  exercise: {
    title: 'Give the loop a tail',
    function: 'mismatch',
    task: 'This mismatch loads whole blocks even when fewer than 16 bytes are left. Repair it, and keep the vectors.',
    goal: { limit: { length: 256, loads: 70 } },
    opening: { arguments: SAME_FIVE, ...AT_PAGE_END },
    hints: [
      'A block may be loaded only while index + 16 is at most n.',
      'Finish with a second loop that compares one byte at a time. Then nothing needs clamping.',
    ],
  },
};

export const allZero: Lesson = {
  name: 'all-zero',
  title: 'A buffer compared with itself',
  summary: 'testing for all zeros by comparing a buffer with itself',
  parts: [
    text(
      'C has no function that asks whether a buffer is all zeros, and memcmp seems to need a second buffer of zeros to',
      'compare with. It does not. If the first byte is zero, and every byte equals the next, then all are zero:',
    ),
    { kind: 'code', lines: ['return n == 0 || (s[0] == 0 && memcmp(s, s + 1, n - 1) == 0);'] },
    text('memeqzero/self is that line in assembly, with s in rdi and n in rsi:'),
    source('memeqzero/self', 'test rsi, rsi', 'call fp_memcmp_sse2'),
    text(
      'memcmp only reads, so the overlap does no harm. Inside it, the two loads are one byte apart, and a stray 7 spoils two pairs:',
    ),
    steps(call('memeqzero/self', ['fill:17:00,9=07', '17']), 'movdqu xmm0, [rdi + rcx]', 'pmovmskb eax, xmm0'),
    text('All three tests are needed. With n = 0 there is no first byte, and n - 1 would wrap around.'),
    table(
      ['result', 'bytes read'],
      row('32 zeros', call('memeqzero/self', ['fill:32:00', '32'])),
      row('31 zeros and a 1', call('memeqzero/self', ['fill:32:00,31=01', '32'])),
      row('32 sevens: all equal, but not zero', call('memeqzero/self', ['fill:32:07', '32'])),
      row('no bytes', call('memeqzero/self', ['', '0'])),
    ),
    text(
      'The trick borrows a well-tuned memcmp for free, and is far ahead of a byte loop. Its price is that it loads',
      'everything twice, which a routine written for the job does not:',
    ),
    {
      kind: 'compare',
      routines: ['memeqzero/byte', 'memeqzero/self', 'memeqzero/sse2'],
      lengths: [64, 256, 1024],
      count: 'loads',
    },
    question(
      call('memeqzero/sse2', ['fill:32:00,20=07', '32']),
      'This routine merges two blocks with por before it tests them. Why may it do that, when strlen could not simply do',
      'the same?',
    ),
  ],
  exercise: {
    title: 'Load everything once',
    function: 'memeqzero',
    task:
      'This memeqzero is right, but loads one byte at a time. Make it take bigger steps, without reading outside ' +
      'the buffer.',
    goal: { limit: { length: 1024, loads: 140 } },
    opening: { arguments: ['fill:20:00,3=07', '20'] },
    hints: [
      'Eight bytes are all zero just when they are zero as one number: `cmp qword ptr [...], 0`.',
      'Take words while at least 8 bytes are left, and leave the rest to the byte loop.',
    ],
  },
};
