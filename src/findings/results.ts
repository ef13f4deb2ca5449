/** Accounts of wrong results. */
import { hexOf, isPrintable } from '../arguments/text.ts';
import type { Case } from '../contracts/case.ts';
import { gprOffset } from '../engines/state.ts';
import { withHarness } from '../harness/harness.ts';
import { JUNK } from '../harness/junk.ts';
import { type Observation, TOUCHED } from '../harness/observe.ts';
import type { Subject } from '../harness/subject.ts';
import { counted } from '../words.ts';
import { RAX } from '../x86/registers.ts';
import { changes, lastTo } from './blame.ts';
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
  const { returns } = subject;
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
    at: lastTo(subject, seen, changes(gprOffset(abi.result ?? RAX), 8)),
  };
}
