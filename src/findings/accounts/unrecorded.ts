/** A wrong result of a huge call, which is too long to trace or to picture. */
import { byteName } from '../../arguments/text.ts';
import type { Observation } from '../../harness/observe.ts';
import type { Subject } from '../../harness/subject.ts';
import { grouped } from '../../words.ts';
import type { Account } from '../finding.ts';
import { expectedText, resultText } from './values.ts';

const UNTRACED = 'A call this long is not traced. Look for a size, a count or an index that is kept in too few bits.';

/** Says so if the result is right but for its high bits. */
function agreementOf({ register, expected }: Observation): string {
  const error = BigInt.asUintN(64, register - BigInt(expected));
  const bits = (error & -error).toString(2).length - 1;
  return bits >= 16 && expected !== 0 ? `The low ${bits} bits of the result are right. ` : '';
}

export function accountOfUnrecordedResult(subject: Subject, seen: Observation): Account {
  const wrong = seen.wrongByte;
  const at = seen.stoppedAt;
  const view =
    wrong &&
    seen.buffers.find(({ address, writable }) => wrong.address >= address && wrong.address < address + writable);
  if (!wrong || !view) {
    const message = `returns ${resultText(subject, seen)}, and should return ${expectedText(subject, seen)}`;
    const isNumber = subject.returns === 'size' || subject.returns === 'pointer';
    return { title: 'returns the wrong result', message, cause: (isNumber ? agreementOf(seen) : '') + UNTRACED, at };
  }
  const state = wrong.isUnwritten ? 'is never written' : `is ${byteName(wrong.value)}`;
  return {
    title: `leaves the wrong bytes in ${view.name}`,
    message: `byte ${grouped(wrong.address - view.address)} of ${view.name} ${state}, and should be ${byteName(wrong.expected)}`,
    cause: UNTRACED,
    at,
  };
}
