import type { ReadPolicy } from '../../harness/subject.ts';
import type { Lesson } from '../lesson.ts';
import { AT_PAGE_END, call, question, row, run, steps, table, text } from '../parts.ts';

const UNALIGNED = 'pitfalls/strlen-unaligned';
const UNALIGNED_LOAD = 'movdqu xmm1, [rdi + rax]';
const ALIGNED_LOAD = 'pcmpeqb xmm0, [rax]';
const midPage = (routine: string, reads?: ReadPolicy) => call(routine, ['hi'], { placement: { align: ['5'] }, reads });

export const pageBoundary: Lesson = {
  name: 'page-boundary',
  title: 'Reading past the end',
  summary: 'when an over-read is harmless, and when it is a crash',
  parts: [
    text(
      'strlen cannot know where a string ends until it has loaded the end. So a routine that loads 16 bytes at a time',
      'reads bytes that are not its own, marked r! here. In the middle of a page, nothing comes of it:',
    ),
    steps(midPage(UNALIGNED), UNALIGNED_LOAD, UNALIGNED_LOAD),
    text(
      'The processor knows nothing of strings. It grants or refuses memory in pages of 4,096 bytes. Move the same string',
      'to the very end of a page, with nothing mapped after it, and the same load is refused, marked ^^. That is a',
      'crash:',
    ),
    steps(call(UNALIGNED, ['hi'], AT_PAGE_END), UNALIGNED_LOAD, UNALIGNED_LOAD),
    text(
      'strlen/sse2 first rounds the pointer down to a multiple of 16. Since 16 divides 4,096, such a block never lies in',
      'two pages. If one of its bytes belongs to the string, all 16 can be read:',
    ),
    steps(call('strlen/sse2', ['hi'], AT_PAGE_END), 'and rax, -16', ALIGNED_LOAD),
    text(
      'C promises less than the hardware: reading outside an object is undefined, on any page. A sanitizer checks each',
      'load against the object, so it would object to both ways, even where neither can crash. Valgrind can let an',
      'aligned load pass if part of it is valid. fencepost can judge reads by each rule: page, as the hardware does;',
      'aligned, as Valgrind does; or exact, as a sanitizer does. In the middle of a page again:',
    ),
    table(
      ['verdict'],
      row('unaligned load, page reads', midPage(UNALIGNED, 'page')),
      row('aligned load, page reads', midPage('strlen/sse2', 'page')),
      row('unaligned load, aligned reads', midPage(UNALIGNED, 'aligned')),
      row('aligned load, aligned reads', midPage('strlen/sse2', 'aligned')),
      row('unaligned load, exact reads', midPage(UNALIGNED, 'exact')),
      row('aligned load, exact reads', midPage('strlen/sse2', 'exact')),
    ),
    question(
      call(UNALIGNED, ['hi'], { placement: { guard: ['end-12'] } }),
      'This leaves 12 bytes between the terminator and the guard page, and still faults. What is the smallest gap that is',
      'safe for "hi"? For which lengths is no gap needed at all?',
    ),
  ],
  exercise: {
    title: 'Repair this strlen',
    function: 'strlen',
    task:
      'Its answers are right, but it crashes on a string near the end of a page. Repair it, and keep to 16 bytes ' +
      'a step.',
    goal: { limit: { length: 256, loads: 24 } },
    opening: { arguments: ['hello'], placement: { guard: ['end-4'] } },
    hints: [
      'A load from a multiple of 16 never lies in two pages. `and rax, -16` rounds down to one.',
      'The first block may then start before s, and a zero there is not the terminator. There are `rdi & 15` ' +
        'such lanes.',
      'Clear that many low bits of the first mask, and of no later one. Or go a byte at a time until rax is ' +
        'aligned.',
    ],
  },
};

const EAGER = 'pitfalls/memchr-zero-length';
const NOTHING = ['', 'x', '0'];

export const zeroLength: Lesson = {
  name: 'zero-length',
  title: 'Nothing to read',
  summary: 'n = 0 with a pointer one past the end',
  parts: [
    text(
      'A parser that has used up its input calls memchr(end, c, 0). That is a fair call: C allows a pointer one past the',
      'end of an array, so long as nothing is read through it. If the array ends with its page, that pointer is the',
      'first byte of the next page, which need not exist.',
    ),
    text(
      'This memchr loads the first byte before it looks at n. It would have thrown the byte away, but that byte is in',
      'the missing page:',
    ),
    steps(call(EAGER, NOTHING, AT_PAGE_END), 'mov rax, rdi', 'movzx ecx, byte ptr [rax]'),
    text('Anywhere else the stray load goes unnoticed and the result is right, which is how the bug gets past tests:'),
    table(
      ['result', 'bytes read', 'verdict'],
      row('load first, in the middle of a page', call(EAGER, NOTHING)),
      row('load first, at the end of a page', call(EAGER, NOTHING, AT_PAGE_END)),
      row('test n first, at the end of a page', call('memchr/byte', NOTHING, AT_PAGE_END)),
    ),
    text(
      'Aligning the load is no cure. An aligned block is safe because it holds at least one valid byte, and with n = 0',
      'there is none.',
    ),
    question(
      call('memchr/sse2', NOTHING, AT_PAGE_END),
      'Find the test that keeps this vector memchr from loading anything. Then pass NULL as the buffer.',
    ),
  ],
  exercise: {
    title: 'Look before you load',
    function: 'memchr',
    task: 'This memchr is right for every n but one. Repair it.',
    goal: {},
    opening: { arguments: NOTHING, ...AT_PAGE_END },
    hints: [
      'The loop tests n at its bottom, so it always runs once. With n = 0, `dec rdx` then wraps around too.',
      'Before the loop, `test rdx, rdx`, and go to .Lnone if it is zero.',
    ],
  },
};

const OVERFLOWING = 'pitfalls/strnlen-pointer-overflow';

export const strnlen: Lesson = {
  name: 'strnlen',
  title: 'A limit is not a size',
  summary: 'a limit larger than the array, and an array with no terminator',
  parts: [
    text(
      'strnlen(s, n) stops at the terminator or after n bytes, whichever comes first. A caller need only make sure',
      'of one of the two. So n may be far larger than the array, or else the array may have no terminator.',
    ),
    text(
      'Callers pass SIZE_MAX to mean "no limit". A routine that works out an end pointer, s + n, wraps around to just',
      'before s, and thinks that it has finished:',
    ),
    steps(call(OVERFLOWING, ['hello', 'SIZE_MAX']), 'mov rax, rdi', 'sub rax, rdi'),
    text(
      'The other case is a field of fixed width that is completely full. Here five letters end with the page. A routine',
      'that calls strlen first, meaning to cut the answer down to n afterwards, never gets that far:',
    ),
    run(call('strlen/byte', ['hello', '5'], { as: 'strnlen', ...AT_PAGE_END })),
    text('A sound routine counts up to n and tests that before each load. With both arrays at the end of a page:'),
    table(
      ['result', 'bytes read', 'verdict'],
      row('strnlen/byte, "hello" and a zero, n = SIZE_MAX', call('strnlen/byte', ['hello', 'SIZE_MAX'], AT_PAGE_END)),
      row('strnlen/byte, "hello" and no zero, n = 5', call('strnlen/byte', ['hello', '5'], AT_PAGE_END)),
    ),
    question(
      call(OVERFLOWING, ['hello', '1000']),
      'With a limit of 1000 the first routine is right. How large must the limit be before it goes wrong? The address of',
      's is a clue.',
    ),
  ],
  exercise: {
    title: 'Respect the limit',
    function: 'strnlen',
    task: 'This strnlen goes wrong for both kinds of caller in the lesson. Repair it.',
    goal: {},
    opening: { arguments: ['hello', 'SIZE_MAX'] },
    hints: [
      'With no terminator, s[n] may not exist. Which must come first: the test of the limit, or the load?',
      's + n can wrap around, so "above" means nothing. Count from 0 up to n, or stop only when the cursor ' +
        'equals s + n.',
    ],
  },
};
