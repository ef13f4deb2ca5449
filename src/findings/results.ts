/** Accounts of wrong results, and of harm to the caller's registers. */
import { hexOf, isPrintable } from '../arguments/text.ts';
import type { Case } from '../contracts/case.ts';
import { gprOffset, STATE, vectorOffset } from '../engines/state.ts';
import type { Saved } from '../harness/convention.ts';
import { withHarness } from '../harness/harness.ts';
import { JUNK } from '../harness/junk.ts';
import { type Observation, TOUCHED } from '../harness/observe.ts';
import type { Subject } from '../harness/subject.ts';
import { type Step, traceCall } from '../harness/trace.ts';
import { counted, joined } from '../words.ts';
import { registerName } from '../x86/conventions.ts';
import { flagMask, RAX, RSP } from '../x86/registers.ts';
import type { Account } from './finding.ts';
import { expectedText, resultText } from './values.ts';
import {
  aligned,
  apart,
  atLowAddresses,
  withJunk,
  withModestLimits,
  withNeighbours,
  withPlainChars,
  withValues,
} from './variations.ts';

const MOST_STEPS = { builtin: 200_000, unicorn: 5000 };

/** The last instruction that did something, or the `ret` if none did or the call is too long to step through. */
function lastTo(subject: Subject, seen: Observation, did: (step: Step) => boolean): number {
  let last = seen.stoppedAt;
  const limit = MOST_STEPS[subject.engineName];
  if (seen.instructions > limit) return last;
  traceCall(subject, seen.call, limit, (step) => {
    if (did(step)) last = step.address;
  });
  return last;
}

const changes =
  (offset: number, size: number, mask = 0xff) =>
  ({ before, after }: Step): boolean =>
    before.subarray(offset, offset + size).some((byte, index) => (byte ^ after[offset + index]) & mask);

/** Each changes one thing about a case. If the call then passes, that thing is the likely cause. */
const EXPERIMENTS: [change: (subject: Subject, call: Case) => Case, cause: string][] = [
  [
    withPlainChars,
    'It is right when c has no high bits. Only the low byte of an int c counts, so zero-extend that first.',
  ],
  [
    withModestLimits,
    'It is right with a smaller n. A limit may be far larger than the object, so adding it to a pointer, scaling it, or reading it as signed or as 32 bits overflows.',
  ],
  [atLowAddresses, 'It is right at low addresses. A pointer is compared as signed, or is handled in too few bits.'],
  [
    (_, call) => withJunk(call, JUNK.zeros),
    'It is right when all registers start as zero. Something is used before it is set: a register, the upper part of one, a flag or a stack slot.',
  ],
  [
    apart,
    'It is right when the buffers lie apart. A store overwrites bytes that have not been loaded yet: check the test that picks the direction, and load before storing.',
  ],
  [
    (subject, call) =>
      withValues(subject, call, (value) => (value === 0 || isPrintable(value) ? value : 0x21 + (value % 94))),
    'It is right for plain ASCII. Values such as 0x01, 0x80 and 0xff upset signed comparisons, and word tricks that borrow or carry between bytes.',
  ],
  ...[0xee, 0x00, 0x2e].map((byte): (typeof EXPERIMENTS)[number] => [
    (subject, call) => withNeighbours(subject, call, byte),
    'It is right with other bytes around the buffer, so bytes outside it affect the result. Mask off those before the start, and ignore those past the end.',
  ]),
  [
    aligned,
    "It is right when the buffers are aligned and far from a page's end. Look at the code for an unaligned start, and at its masks and shifts.",
  ],
];

function causeOf(subject: Subject, seen: Observation): string {
  const found = withHarness(subject, (harness) =>
    EXPERIMENTS.find(([change]) => harness.call(change(subject, seen.call)) === 0),
  );
  if (found) return found[1];
  const { returns } = subject.contract;
  if (seen.resultIsRight)
    return 'Some bytes are skipped or misplaced at this length. Check where one size class ends and the next begins, and how the tail is done.';
  if (returns === 'sign')
    return 'The first difference must decide, compared as unsigned bytes. In a little-endian word, the first byte is the least significant.';
  if (Math.abs(seen.result - seen.expected) === subject.unit || Math.abs(seen.result - seen.expected) === 1) {
    return 'It is off by one. Check whether the last step is counted, and whether a pointer moves before or after its test.';
  }
  return 'Addresses, data and junk make no difference, so look at the logic for this length, and at what is left in the result register.';
}

export function accountOfResult(subject: Subject, seen: Observation): Account {
  const { contract, unit, abi } = subject;
  const cause = causeOf(subject, seen) + (contract.wide ? ` A wchar_t has ${unit} bytes under ${abi.title}.` : '');
  for (const { name, address, low, after, expected, touched } of seen.buffers) {
    const wrong = [...expected.keys()].filter((index) => after[address - low + index] !== expected[index]);
    if (wrong.length === 0) continue;
    const [first] = wrong;
    const target = address + first;
    const state = touched[target - low] & TOUCHED.written ? `is ${hexOf(after[target - low], 2)}` : 'is never written';
    const others = wrong.length > 1 ? `; ${counted(wrong.length, 'byte')} are wrong in all` : '';
    return {
      title: `leaves the wrong bytes in ${name}`,
      message: `${subject.unit === 1 ? `${name}[${first}]` : `byte ${first} of ${name}`} ${state}, and should be ${hexOf(expected[first], 2)}${others}`,
      cause,
      at: lastTo(subject, seen, ({ accesses }) =>
        accesses.some((each) => each.write && each.address <= target && target < each.address + each.size),
      ),
      focus: { address: target, size: 1 },
    };
  }
  return {
    title: 'returns the wrong result',
    message: `returns ${resultText(subject, seen)}, and should return ${expectedText(subject, seen)}`,
    cause,
    at: lastTo(subject, seen, changes(gprOffset(RAX), 8)),
  };
}

export function accountOfStack({ abi }: Subject, { stack, stoppedAt }: Observation): Account {
  if (stack.error === 0) {
    const cause = 'A store to the stack hit the return address. Check the offsets of local variables.';
    return {
      title: 'overwrites its return address',
      message: 'returns through a return address that has been changed',
      cause,
      at: stoppedAt,
    };
  }
  return {
    title: 'leaves the stack unbalanced',
    message: `returns with ${registerName(RSP, abi.bits)} ${counted(Math.abs(stack.error), 'byte')} too ${stack.error > 0 ? 'high' : 'low'}`,
    cause: 'On this path the pushes and pops do not match. The caller removes the arguments, so ret takes no operand.',
    at: stoppedAt,
  };
}

const STATE_NAMES = {
  direction: 'the direction flag',
  'x87-stack': 'the x87 stack',
  'x87-control': 'the x87 control word',
};

const X87_HARM = {
  'x87-stack': {
    title: 'leaves the x87 registers in use',
    message: 'returns with the x87 stack not empty',
    cause:
      "The caller's x87 arithmetic can then overflow that stack, and give NaN. Follow MMX code with emms on every path, and pop all that x87 code pushes.",
  },
  'x87-control': {
    title: 'does not preserve the x87 control word',
    message: 'returns with the x87 control word changed',
    cause: "It sets the caller's rounding and precision. Save it with fnstcw, and restore it with fldcw on every path.",
  },
};

export function accountOfHarm(subject: Subject, seen: Observation): Account {
  const { abi } = subject;
  const [first] = seen.harmed;
  if (!first || seen.stack.error !== 0) return accountOfStack(subject, seen);
  if (first.kind === 'direction') {
    return {
      title: 'leaves the direction flag set',
      message: 'returns with the direction flag set',
      cause: 'Every later string instruction in the program will run backward. Follow std with cld on every path.',
      at: lastTo(subject, seen, changes(STATE.rflags + 1, 1, flagMask('df') >> 8)),
    };
  }
  if (!('index' in first)) return { ...X87_HARM[first.kind], at: seen.stoppedAt };
  const nameOf = (saved: Saved): string => {
    if (!('index' in saved)) return STATE_NAMES[saved.kind];
    return saved.kind === 'gpr' ? registerName(saved.index, abi.bits) : `xmm${saved.index}`;
  };
  const names = joined(seen.harmed.map(nameOf));
  return {
    title: `does not preserve ${names}`,
    message: `returns with ${names} changed`,
    cause: `Under ${abi.title} the caller keeps its own value in ${nameOf(first)}. Save it first and restore it on every path, in the reverse order, or use a scratch register.`,
    at: lastTo(
      subject,
      seen,
      first.kind === 'gpr' ? changes(gprOffset(first.index), 8) : changes(vectorOffset(first.index), 16),
    ),
  };
}
