/** Causes that show in what is left unwritten, or in how a result misses the right one. */
import { originsOf, rootOf } from '../../flow/datum.ts';
import { type Observation, TOUCHED } from '../../harness/observe.ts';
import { counted } from '../../words.ts';
import { wrongBytesOf } from '../accounts/results.ts';
import { bufferNear, pointerText } from '../accounts/values.ts';
import type { FlowAccess } from './follow.ts';
import { gprIn } from './follow.ts';
import type { Inquiry, Rule } from './inquiry.ts';
import { partName } from './registers.ts';

/** A mistake that shows at all of these belongs to the routine's logic, and not to one path through it. */
const LENGTHS = [1, 2, 5, 19];

export const holdsAtAllLengths = (inquiry: Inquiry, test: (seen: Observation) => boolean): boolean =>
  LENGTHS.every((length) => {
    const seen = inquiry.observe(inquiry.typical(length));
    return seen?.returned && test(seen);
  });

/** The wrong bytes, if they are one run that nothing has stored to. */
function unwrittenRun(seen: Observation) {
  const wrong = wrongBytesOf(seen);
  if (!wrong) return undefined;
  const { view, offsets } = wrong;
  const isUnwritten = offsets.every((offset) => !(view.touched[view.address - view.low + offset] & TOUCHED.written));
  const [start, end] = [offsets[0], offsets[offsets.length - 1] + 1];
  return isUnwritten
    ? {
        view,
        start,
        end,
        isLast: end === view.writable,
        isZeros: view.expected.subarray(start, end).every((byte) => byte === 0),
      }
    : undefined;
}

export const bytesAreLeftOut: Rule = (inquiry) => {
  const { subject, seen } = inquiry;
  const { unit, roles, contract } = subject;
  const run = unwrittenRun(seen);
  if (!run) return undefined;
  const { view, start, end, isLast, isZeros } = run;
  const name = inquiry.unitName(view, view.address + start);
  const storesNothing = ({ buffers }: Observation) =>
    !buffers.some(({ touched }) => touched.some((bits) => bits & TOUCHED.written));
  if (storesNothing(seen) && holdsAtAllLengths(inquiry, storesNothing))
    return `Nothing is stored to ${view.name}, at any length tried.`;
  if (isLast && isZeros && roles.buffers.some(({ type }) => type === 'string')) {
    const isPadding =
      end - start > unit ||
      (start > view.writableStart && view.expected.subarray(start - unit, start).every((byte) => byte === 0));
    if (isPadding)
      return `${contract.name} must fill the rest of ${view.name} with zeros, but nothing is stored from ${name} on.`;
    return `The terminator is not copied: nothing stores to ${name}.`;
  }
  const alwaysMisses = (test: (other: NonNullable<typeof run>) => boolean) =>
    test(run) && holdsAtAllLengths(inquiry, (other) => [unwrittenRun(other)].some((each) => each && test(each)));
  if (alwaysMisses((each) => each.isLast && each.end - each.start === unit))
    return `The last byte of ${view.name} is left out at every length tried, so the loop takes one step too few.`;
  if (alwaysMisses((each) => each.start === 0 && each.end === unit))
    return `The first byte of ${view.name} is left out at every length tried.`;
  return undefined;
};

export const wrongByteIsCopied: Rule = (inquiry) => {
  const { seen, flow, wrongBytes } = inquiry;
  if (!wrongBytes || !flow.isWhole) return undefined;
  const address = wrongBytes.view.address + wrongBytes.offsets[0];
  const stored = flow.state.at(address);
  const { origin } = rootOf(stored);
  const source = origin?.kind === 'memory' && stored.step >= 0 && bufferNear(seen.buffers, origin.address);
  if (!source) return undefined;
  return {
    text: `${inquiry.Place(stored.step)} puts a copy of ${inquiry.unitName(source, origin.address)} in ${inquiry.unitName(wrongBytes.view, address)}.`,
    deciding: [origin.address],
  };
};

export const rightByteIsOverwritten: Rule = (inquiry) => {
  const { seen, flow, wrongBytes } = inquiry;
  if (!wrongBytes || !flow.isWhole) return undefined;
  const { view, offsets } = wrongBytes;
  const address = view.address + offsets[0];
  const stores = flow.accesses.filter(
    (each) => each.write && each.address <= address && address < each.address + each.size,
  );
  const isRight = (store: FlowAccess) => {
    const { origin, constant } = rootOf(store.data[address - store.address]);
    const source = origin?.kind === 'memory' ? bufferNear(seen.buffers, origin.address) : undefined;
    const value = source && origin?.kind === 'memory' ? source.before[origin.address - source.low] : constant;
    return value === view.expected[offsets[0]];
  };
  const [right, last] = [stores.slice(0, -1).findLast(isRight), stores.at(-1)];
  if (!right || !last || right.at === last.at) return undefined;
  return `${inquiry.Place(right.step)} stores the right byte in ${inquiry.unitName(view, address)}, and ${inquiry.place(last.step)} then overwrites it.`;
};

export const resultIsPartlyOverwritten: Rule = (inquiry) => {
  const { subject, flow, wrongResult } = inquiry;
  if (subject.returns !== 'pointer' || !wrongResult) return undefined;
  const step = Math.max(...wrongResult.map((each) => each.step));
  const [target] = flow.steps[step]?.instruction.operands ?? [];
  const isRight =
    target?.kind === 'gpr' &&
    target.size < 4 &&
    gprIn(flow.steps[step].before, target.index) >> 16n === BigInt(inquiry.seen.expected) >> 16n;
  if (
    !isRight ||
    inquiry.seen.expected === 0 ||
    originsOf([wrongResult[Number(target.high ?? 0)]]).every(({ kind }) => kind === 'argument')
  )
    return undefined;
  const part = target.high ? partName(target.index, 1).replace('l', 'h') : partName(target.index, target.size);
  return `${inquiry.Place(step)} writes ${part}, which is part of ${partName(target.index, wrongResult.length)}, and so spoils the pointer that is to be returned. Use another register there.`;
};

export const pointerIsOff: Rule = (inquiry) => {
  const { subject, seen, flow, wrongResult } = inquiry;
  const [meant, got] = [seen.expected, seen.result].map((address) => bufferNear(seen.buffers, address));
  if (subject.returns !== 'pointer' || !wrongResult || !meant) return undefined;
  const [expected, result] = [seen.expected, seen.result].map((address) =>
    pointerText(seen.buffers, address, subject.unit),
  );
  const { step } = rootOf(wrongResult[0]);
  const names = originsOf(wrongResult).flatMap((each) =>
    each.kind === 'argument' ? subject.roles.slots[each.slot].name : [],
  );
  const alwaysStart =
    seen.expected === meant.address &&
    holdsAtAllLengths(inquiry, ({ expected, buffers }) => {
      const { address, writable } = buffers[seen.buffers.indexOf(meant)];
      return writable > 0 && expected === address;
    });
  if (got && names.length > 0 && !names.includes(meant.name))
    return `The result is made from ${got.name}, and must ${alwaysStart ? 'be' : 'point into'} ${meant.name}.`;
  if (alwaysStart && got === meant && step >= 0)
    return `The result is ${meant.name} after ${inquiry.place(step)} has moved it. ${subject.contract.name} returns ${meant.name} as it was on entry, so keep a copy of that.`;
  if (alwaysStart && wrongResult[0].step >= 0 && seen.buffers.every(({ address }) => address !== 0))
    return `The result is what ${inquiry.place(wrongResult[0].step)} leaves in the register, and ${subject.contract.name} must return ${meant.name}.`;
  const lastStore = flow.accesses.findLast(({ write, address }) => write && bufferNear([meant], address));
  if (lastStore?.address === seen.result && seen.expected === seen.result + lastStore.size)
    return `${result} is the last byte that it stores, and ${subject.contract.name} returns the address just after that, ${expected}.`;
  return undefined;
};

export const resultIsAlwaysOff: Rule = (inquiry) => {
  const { subject, seen, wrongBytes } = inquiry;
  const error = seen.result - seen.expected;
  const isNumber = subject.returns === 'size' || (subject.returns === 'pointer' && seen.expected !== 0);
  if (
    wrongBytes ||
    !isNumber ||
    Math.abs(error) > 64 ||
    !holdsAtAllLengths(inquiry, (other) => other.result - other.expected === error)
  )
    return undefined;
  const [view] = seen.buffers;
  const countsTerminator =
    subject.returns === 'size' &&
    error === 1 &&
    subject.roles.buffers[0].type === 'string' &&
    seen.result * subject.unit === view.extent;
  const amount = subject.returns === 'size' ? Math.abs(error) : counted(Math.abs(error), 'byte');
  return `The result is ${amount} too ${error > 0 ? 'high' : 'low'} at every length tried${countsTerminator ? ': the terminator is counted' : ''}.`;
};
