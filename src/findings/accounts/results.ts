/** Accounts of wrong results. */
import { byteName } from '../../arguments/text.ts';
import { gprOffset } from '../../engines/state.ts';
import { type BufferView, type Observation, TOUCHED } from '../../harness/observe.ts';
import type { Subject } from '../../harness/subject.ts';
import { counted } from '../../words.ts';
import { RAX } from '../../x86/registers.ts';
import { changes, lastTo } from '../blame.ts';
import type { Account } from '../finding.ts';
import { expectedText, resultText } from './values.ts';

/** Where a buffer's bytes differ from what they should be, counted from its start. */
export interface WrongBytes {
  view: BufferView;
  offsets: number[];
}

export function wrongBytesOf({ buffers }: Observation): WrongBytes | undefined {
  for (const view of buffers) {
    const { address, low, after, expected } = view;
    const offsets: number[] = [];
    for (let at = 0; at < expected.length; at++) if (after[address - low + at] !== expected[at]) offsets.push(at);
    if (offsets.length > 0) return { view, offsets };
  }
  return undefined;
}

function accountOfBytes(subject: Subject, seen: Observation, { view, offsets }: WrongBytes): Account {
  const { name, address, low, after, expected, touched } = view;
  const [first] = offsets;
  const target = address + first;
  const state = touched[target - low] & TOUCHED.written ? `is ${byteName(after[target - low])}` : 'is never written';
  const others = offsets.length > 1 ? `; ${counted(offsets.length, 'byte')} are wrong in all` : '';
  return {
    title: `leaves the wrong bytes in ${name}`,
    message: `${subject.unit === 1 ? `${name}[${first}]` : `byte ${first} of ${name}`} ${state}, and should be ${byteName(expected[first])}${others}`,
    at: lastTo(subject, seen, ({ accesses }) =>
      accesses.some((each) => each.write && each.address <= target && target < each.address + each.size),
    ),
    focus: { address: target, size: 1 },
  };
}

export function accountOfResult(subject: Subject, seen: Observation): Account {
  const wrong = wrongBytesOf(seen);
  if (wrong) return accountOfBytes(subject, seen, wrong);
  return {
    title: 'returns the wrong result',
    message: `returns ${resultText(subject, seen)}, and should return ${expectedText(subject, seen)}`,
    at: lastTo(subject, seen, changes(gprOffset(subject.abi.result ?? RAX), 8)),
  };
}
