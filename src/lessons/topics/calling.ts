import type { Lesson } from '../lesson.ts';
import { call, question, row, source, steps, table, text } from '../parts.ts';

const ABC = ['_', 'abc', '3'];
const UP = ['at:s+2', 'ABCDEFGHIJ', '5'];
const CLOBBERS = 'pitfalls/memcpy-clobbers-rbx';
const FORGETS = 'caller.s';

export const caller: Lesson = {
  name: 'caller',
  title: 'What a routine owes its caller',
  summary: 'saved registers, and calling others',
  parts: [
    text(
      'A right answer is not enough. Under x86-64 System V, a caller may keep values in rbx, rbp and r12 to r15 across a',
      'call, and expects to find them there afterwards. The other general registers, but for rsp, are scratch. This',
      'memcpy counts in rbx:',
    ),
    source(CLOBBERS, 'mov rax, rdi', 'ret'),
    text(
      'Its copy is perfect. The harm shows later, in the caller, and only if the compiler kept something in rbx. The',
      'direction flag is owed too: a routine that sets it to copy backward must clear it again.',
    ),
    table(
      ['destination', 'verdict'],
      row('counts in rbx', call(CLOBBERS, ABC)),
      row('uses scratch registers', call('memcpy/byte', ABC)),
      row('std and no cld', call('pitfalls/memmove-direction-flag', UP)),
      row('std, then cld', call('memmove/movsb', UP)),
    ),
    text(
      'When your routine calls another, it is the caller, and the same rules work against it. This mempcpy, from',
      'the exercise, calls memcpy and then adds n, which it expects to be still in rdx:',
    ),
    source(FORGETS, 'sub rsp, 8', 'ret'),
    text(
      'Some memcpy may happen to leave rdx alone, until the C library is next updated. So fencepost supplies a stand-in,',
      'which does all that the rules allow:',
    ),
    steps(call(FORGETS, ABC), 'call memcpy', 'add rax, rdx'),
    text(
      'A caller owes something as well: rsp must be a multiple of 16 at each call. On entry it is 8 short of that, because',
      'of the return address. So `sub rsp, 8` mends it, and so does any odd number of pushes.',
    ),
    question(
      call('mtf/pshufb', ['fill:256:4142434445464748494a4b4c4d4e4f50', '16']),
      'This routine needs eax again after it has called memmove. One instruction both keeps it and aligns the stack.',
      'Which?',
    ),
  ],
  exercise: {
    title: 'Keep n across a call',
    function: 'mempcpy',
    task: 'This mempcpy loses n when it calls memcpy. Repair it, without harming your own caller.',
    goal: { mayCall: ['memcpy'] },
    opening: { arguments: ABC },
    hints: [
      'memcpy must keep rbx, so n would be safe there. But then you owe your own caller its rbx.',
      '`push rbx` at the start and `pop rbx` at the end. That push also aligns the stack, so `sub rsp, 8` must go.',
    ],
  },
};
