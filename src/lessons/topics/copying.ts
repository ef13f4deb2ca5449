import type { Lesson, Part } from '../lesson.ts';
import { call, question, row, run, source, steps, table, text } from '../parts.ts';

const LETTERS = 'ABCDEFGHIJ';
const UP = ['at:s+2', LETTERS, '5'];
const DOWN = [LETTERS, 'at:d+2', '5'];
const AS_MEMMOVE = { as: 'memmove' };
const WITH_AND_WITHOUT = {
  kind: 'compare',
  routines: ['memmove/sse2', 'memmove/early-return'],
  lengths: [1, 16, 256, 4096],
} satisfies Part;

export const overlap: Lesson = {
  name: 'overlap',
  title: 'Copying onto yourself',
  summary: 'what memmove keeps and memcpy corrupts; testing for d = s',
  parts: [
    text(
      'memcpy may assume that its buffers are apart, so it can copy in any order. memmove must act as if it went through',
      'a temporary. Here a memcpy that runs forward is asked to move ABCDE up by two places. It overwrites C before it',
      'has read it, and from then on copies its own output:',
    ),
    run(call('memcpy/forward', UP, AS_MEMMOVE)),
    text(
      'Running backward mends that, and breaks the opposite move. memmove needs no temporary, only a choice: backward',
      'if the destination starts inside the source, and otherwise forward.',
    ),
    table(
      ['destination', 'verdict'],
      row('ABCDE up by 2, forward', call('memcpy/forward', UP, AS_MEMMOVE)),
      row('ABCDE up by 2, backward', call('memcpy/backward', UP, AS_MEMMOVE)),
      row('ABCDE up by 2, memmove', call('memmove/byte', UP)),
      row('CDEFG down by 2, forward', call('memcpy/forward', DOWN, AS_MEMMOVE)),
      row('CDEFG down by 2, backward', call('memcpy/backward', DOWN, AS_MEMMOVE)),
      row('CDEFG down by 2, memmove', call('memmove/byte', DOWN)),
    ),
    text(
      'If d = s there is nothing to do. Does it pay to test for that? memmove/early-return does, and then jumps to',
      'memmove/sse2. With separate buffers, every call costs three more instructions, one of them that jump:',
    ),
    source('memmove/early-return', 'cmp rdi, rsi', 'ret'),
    WITH_AND_WITHOUT,
    text('With d = s, it saves the whole copy:'),
    { ...WITH_AND_WITHOUT, overlap: 0 },
    text(
      'So it depends on the callers. At 16 bytes, one call in three must have d = s for the test to break even; at 4,096',
      'bytes, fewer than one in a hundred. These are counts and not cycles, so time it before you decide.',
    ),
    question(
      call('memmove/sse2', UP),
      'This memmove never chooses a direction for a short move, yet it is right. Look at the order of its loads and stores.',
    ),
  ],
  exercise: {
    title: 'Write memmove',
    function: 'memmove',
    task: 'Copy n bytes from s to d, however the two overlap. A byte at a time will do.',
    goal: {},
    opening: { arguments: UP },
    hints: [
      'Write a forward loop first, and check it. Remember that n may be 0.',
      'Forward goes wrong only when d lies inside the source. Then copy from the last byte down to the first.',
      'One unsigned comparison tells: go backward if d - s is below n.',
    ],
  },
};

const PIECES = 16;
const PIECE = 'fill:8:61';
const pieces = Array.from({ length: PIECES }, (_, index) => index);

export const copyChain: Lesson = {
  name: 'copy-chain',
  title: 'Joining strings without looking back',
  summary: 'strcpy, stpcpy, memccpy, stpecpy, and the cost of rescanning',
  parts: [
    text(
      'To append a string you need the end of the one before. strcpy has just been there, but it returns d, which the',
      'caller knew already. Its relatives return something of use:',
    ),
    table(
      ['result', 'destination'],
      call('strcpy/byte', ['........', 'ice']),
      call('stpcpy/byte', ['........', 'ice']),
      row('memccpy(d, "ice", 0, 8)', call('memccpy/byte', ['........', 'ice', '0', '8'])),
      row('stpecpy(d, "ice", d+8)', call('stpecpy/byte', ['........', 'ice', 'd+8'])),
    ),
    text(
      'stpcpy and stpecpy point at the terminator, where the next piece goes. memccpy points one past it. Without that',
      'pointer, each strcat has to scan all that has been joined so far, so the work grows with the square of the',
      'number of pieces. To join 16 pieces of 8 bytes:',
    ),
    table(
      ['bytes read', 'instructions'],
      row(
        'strlen, then strcpy, as strcat does',
        ...pieces.flatMap((done) => [call('strlen/byte', [`fill:${8 * done}:61`]), call('strcpy/byte', ['_', PIECE])]),
      ),
      row('p = stpcpy(p, piece)', ...pieces.map(() => call('stpcpy/byte', ['_', PIECE]))),
    ),
    text(
      'stpcpy has no idea how much room there is. memccpy stops at the limit, but then returns NULL and leaves no',
      'terminator. stpecpy always terminates what it writes, and returns end if it had to cut. Given d = end it does',
      'nothing, so a whole chain needs just one test, after the last call.',
    ),
    table(
      ['result', 'destination'],
      row('memccpy(d, "ice-cream", 0, 8)', call('memccpy/byte', ['........', 'ice-cream', '0', '8'])),
      row('stpecpy(d, "ice-cream", d+8)', call('stpecpy/byte', ['........', 'ice-cream', 'd+8'])),
      row('stpecpy(d, "cone", d)', call('stpecpy/byte', ['........', 'cone', 'd+0'])),
    ),
    question(
      call('stpecpy/byte', ['_', 'cream', 'd+5']),
      'Five letters, and room for five. Which byte is written twice? How much room does it take for the result not to be',
      'end?',
    ),
  ],
  exercise: {
    title: 'Write stpecpy',
    function: 'stpecpy',
    task:
      'This is stpcpy: it ignores end. Make it stpecpy. If s does not fit, end the copy with a zero at end[-1] ' +
      'and return end.',
    goal: {},
    opening: { arguments: ['_', 'ice-cream', 'd+8'] },
    hints: [
      'If d = end there is no room even for a terminator. Return at once, and load nothing.',
      'After each step forward, compare rax with rdx. When they meet, overwrite the last byte that you stored ' +
        'with 0.',
    ],
  },
};

const ROOM = '........';
const OVERLAPPING = ['at:s+2', '8', LETTERS, '5'];

export const boundsChecked: Lesson = {
  name: 'bounds-checked',
  title: 'Copies that check their arguments',
  summary: 'what memcpy_s and memmove_s catch, and what they cannot',
  parts: [
    text(
      "memcpy_s(d, dmax, s, n), from C11's optional Annex K, is also told how much room d has. It returns 0 if it",
      'copied. If the call breaks a rule, it copies nothing, wipes all dmax bytes of d and returns an error, so that a',
      'caller who ignores the result cannot take stale data for the copy. With room for 8:',
    ),
    table(
      ['result', 'destination'],
      row('5 bytes', call('memcpy_s/plain', [ROOM, '8', LETTERS, '5'])),
      row('8 bytes', call('memcpy_s/plain', [ROOM, '8', LETTERS, '8'])),
      row('9 bytes', call('memcpy_s/plain', [ROOM, '8', LETTERS, '9'])),
      row('s is NULL', call('memcpy_s/plain', [ROOM, '8', 'NULL', '5'])),
      row('n is -1', call('memcpy_s/plain', [ROOM, '8', LETTERS, 'SIZE_MAX'])),
      row('dmax is -1', call('memcpy_s/plain', [ROOM, 'SIZE_MAX', LETTERS, '5'])),
    ),
    text(
      'A negative size turns into a huge one, so any size above RSIZE_MAX is an error. When that size is dmax, nothing',
      'is wiped: there is no telling how much would be safe.',
    ),
    text(
      'For memcpy_s an overlap is an error too, and the wipe then destroys part of the source. memmove_s allows it.',
      'Moving ABCDE up by two places:',
    ),
    table(
      ['result', 'destination'],
      row('memcpy_s', call('memcpy_s/plain', OVERLAPPING)),
      row('memmove_s', call('memmove_s/plain', OVERLAPPING)),
    ),
    text(
      'Neither can see the real size of a buffer. They believe dmax, and know nothing of how long s is. A caller who',
      'passes n for dmax has turned the size check off.',
    ),
    question(
      call('memcpy_s/plain', ['at:s+5', '5', LETTERS, '5']),
      'Here d starts right where the source bytes end. Find the two comparisons that decide there is no overlap, then',
      'change at:s+5 to at:s+4.',
    ),
  ],
  exercise: {
    title: 'Finish memcpy_s',
    function: 'memcpy_s',
    task: 'This memcpy_s refuses some bad calls, but never wipes d and misses an overlap. Add both.',
    goal: {},
    opening: { arguments: [ROOM, '8', LETTERS, '9'] },
    hints: [
      'If d is NULL or dmax is too large, leave d alone. For any other error, zero dmax bytes of it first.',
      '`rep stosb` stores al at rdi, rcx times.',
      'The buffers overlap if d - s or s - d is below n, as unsigned numbers.',
    ],
  },
};

/** A to P, over and over. */
const TABLE = 'fill:256:4142434445464748494a4b4c4d4e4f50';

export const moveToFront: Lesson = {
  name: 'move-to-front',
  title: 'Moving by one byte',
  summary: 'memmove by one byte, and the same in one shuffle',
  parts: [
    text(
      'A move-to-front coder, such as the one in bzip2, keeps a table of bytes with the latest first. To decode index i,',
      'it takes table[i], moves the i entries before it up by one place, and puts it at the front.',
    ),
    text(
      'That is memmove(table + 1, table, i), the tightest overlap there is. It has to run backward: a byte loop that',
      'runs forward smears the first entry over all the rest. For i = 5:',
    ),
    table(
      ['destination'],
      row('the move, forward', call('pitfalls/memmove-forward-only', ['at:s+1', 'ABCDEFGHIJKLMNOP', '5'])),
      row('the move, backward', call('memmove/byte', ['at:s+1', 'ABCDEFGHIJKLMNOP', '5'])),
      row('the move, and F put in front', call('mtf/byte', [TABLE, '5'])),
    ),
    text(
      'Most indices are small, and below 16 no loop is needed. pshufb fills each lane from the lane that a control byte',
      'names, or with zero if that byte is ff. In xmm1, lanes 1 to 5 name their left neighbour:',
    ),
    steps(call('mtf/pshufb', [TABLE, '5']), 'paddb xmm1, xmm0', 'movdqu [rdi], xmm0'),
    text('The shuffle takes the same steps for every index up to 15, so there is no loop exit to mispredict:'),
    { kind: 'compare', routines: ['mtf/byte', 'mtf/pshufb'], lengths: [0, 1, 2, 5, 15, 16, 255] },
    question(
      call('mtf/pshufb', [TABLE, '16']),
      'Index 16 no longer fits in one register. What does the routine do then, and in what order does it load and store?',
    ),
  ],
  exercise: {
    title: 'Move more at a time',
    function: 'mtf',
    task: 'This mtf is right, but moves one byte a step. Make it move a far entry with far fewer stores.',
    goal: { limit: { length: 255, stores: 45 } },
    opening: { arguments: [TABLE, '20'] },
    hints: [
      'Load eight bytes, and store them one place higher. Going from the top down, no store spoils a later load.',
      'While rsi is at least 8, take 8 from it and move the word at [rdi + rsi]. The byte loop does the rest.',
    ],
  },
};
