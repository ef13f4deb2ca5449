/** Causes of an access that goes a little beyond a buffer. */
import { scalarAt, unitIn, unitMask } from '../../contracts/case.ts';
import { dependence, rootOf, sliceOf } from '../../flow/datum.ts';
import type { Access } from '../../harness/memory/fence.ts';
import type { BufferView } from '../../harness/observe.ts';
import { counted } from '../../words.ts';
import { flagMask } from '../../x86/registers.ts';
import { bufferMeant } from '../accounts/values.ts';
import { type FlowAccess, type FlowStep, flagsIn, followCall } from './follow.ts';
import type { Cause, Inquiry, Rule } from './inquiry.ts';
import { doubledOperand } from './loops.ts';

/** An access, the buffer that it strays from, and how much of that buffer it may use. */
interface Stray {
  access: FlowAccess;
  view: BufferView;
  size: number;
}

const meets = ({ address, size }: Access, start: number, end: number): boolean =>
  start < address + size && address < end;

/** A loop may run on for a page before it faults. What went wrong is at its first step outside the buffer. */
function strayOf({ fault, seen, flow }: Inquiry): Stray | undefined {
  const view = fault && bufferMeant(seen.buffers, fault.address, fault.write);
  if (!fault || !view) return undefined;
  const size = fault.write ? view.writable : view.extent;
  const isOutside = (each: Access) => !meets(each, view.address, view.address + size);
  const isEarlier = (each: Access) =>
    !fault.write &&
    !each.write &&
    isOutside(fault) &&
    isOutside(each) &&
    each.address < view.address === fault.address < view.address &&
    bufferMeant(seen.buffers, each.address, false) === view;
  const access = flow.accesses.find((each) => each.outcome === fault.outcome || isEarlier(each));
  return access && { access, view, size };
}

const onStray =
  (rule: (inquiry: Inquiry, stray: Stray) => Cause | string | undefined): Rule =>
  (inquiry) => {
    const stray = strayOf(inquiry);
    return stray && rule(inquiry, stray);
  };

const verbOf = ({ write }: Access): string => (write ? 'stores' : 'loads');

const branchesBefore = ({ flow }: Inquiry, { step }: FlowAccess): FlowStep[] =>
  flow.steps.filter(({ index, instruction, control }) => index < step && instruction.flow === 'branch' && control);

/** Says so if an instruction takes several units at a time, in a loop that moves on by one. */
export function wideOperandText(inquiry: Inquiry, access: FlowAccess): string | undefined {
  const { subject, flow } = inquiry;
  const { unit } = subject;
  if (access.size <= unit || access.size > 8) return undefined;
  const strideIn = (accesses: readonly Access[]) => {
    const [first, ...later] = accesses
      .filter(({ at, write }) => at === access.at && write === access.write)
      .slice(0, 3);
    return (
      later.length === 2 &&
      later.every(({ address }, index) => Math.abs(address - first.address) === (index + 1) * unit)
    );
  };
  if (!strideIn(flow.accesses) && !strideIn(followCall(subject, inquiry.typical(24)).accesses)) return undefined;
  return `${inquiry.Place(access.step)} ${verbOf(access)} ${access.size} bytes at a time, in a loop that steps by ${unit}. Give it ${unit === 1 ? 'a byte operand' : `an operand of ${unit} bytes`}.`;
}

export const operandIsTooWide = onStray((inquiry, { access }) => wideOperandText(inquiry, access));

export const bytesAreStoredBack = onStray((inquiry, { access, view, size }) => {
  const outside = access.address < view.address ? 0 : access.size - 1;
  const load = sliceOf([access.data[outside]]).find(({ loadedFrom }) => loadedFrom === access.address + outside);
  const isCopyInPlace = inquiry.seen.buffers.some((each) => each !== view && each.address === view.address);
  if (!access.write || size === 0 || !load || isCopyInPlace) return undefined;
  return `${inquiry.Place(load.step)} loads the bytes outside ${view.name}, and ${inquiry.place(access.step)} stores them back. That is still a write: it can undo what another thread wrote in between. Use narrower stores.`;
});

export const copyGoesBackward = onStray((inquiry, { access, view }) => {
  const { origin } = rootOf(access.data[0]);
  const output = inquiry.seen.buffers.find(
    ({ address, writable }) =>
      origin?.kind === 'memory' && origin.address >= address && origin.address < address + writable,
  );
  if (!access.write || view.writable > 0 || !output) return undefined;
  return `${inquiry.Place(access.step)} copies from ${output.name} to ${view.name}, which is the wrong way round.`;
});

export const inputIsChanged = onStray((_, { access, view }) =>
  access.write && view.writable === 0 && meets(access, view.address, view.address + view.extent) && view.size > 0
    ? 'An input may be read-only, or shared with other threads, so it must not change even for a moment.'
    : undefined,
);

/** The argument that gives a buffer's size or limit, if the buffer ends there. */
function countOf({ subject: { roles, unit }, seen }: Inquiry, { view, size }: Stray) {
  const { count } = roles.buffers[seen.buffers.indexOf(view)] ?? {};
  const counts = roles.scalars.flatMap(({ type }, index) =>
    type === 'size' && (index === count || count < 0) ? index : [],
  );
  const index = counts.find((each) => scalarAt(seen.call, each) * unit === size);
  const slot = roles.slots.findIndex((each) => !each.isBuffer && each.index === index);
  return slot < 0 ? undefined : { slot, name: roles.slots[slot].name, value: size / unit };
}

export const terminatorIsExtra = onStray((inquiry, stray) => {
  const { access, view, size } = stray;
  const count = countOf(inquiry, stray);
  const isZero = access.data.every(({ constant }) => constant === 0);
  const isLone = !inquiry.flow.accesses.some(({ at, step }) => at === access.at && step < access.step);
  if (
    !access.write ||
    !count ||
    !isZero ||
    !isLone ||
    access.address !== view.address + size ||
    access.size !== inquiry.subject.unit
  )
    return undefined;
  const typical = inquiry.observe(inquiry.typical(5))?.faults[0];
  if (size === 0 && typical?.at !== access.at) return undefined;
  return `${inquiry.Place(access.step)} stores a zero at ${inquiry.unitName(view, access.address)}, but ${inquiry.subject.contract.name} may write only the first ${count.name}, and adds no terminator after them.`;
});

export const terminatorIsRepeated = onStray((inquiry, { access, view, size }) => {
  const { unit, roles } = inquiry.subject;
  const last = view.address + size - unit;
  const isZero = access.data.every(({ constant }) => constant === 0);
  if (!access.write || !isZero || access.address !== last + unit || access.size !== unit) return undefined;
  const endsString = roles.buffers.some(({ type }) => type === 'string') && size > 0;
  const isTerminated =
    endsString && view.after.subarray(last - view.low, last - view.low + unit).every((byte) => !byte);
  const earlier = inquiry.flow.accesses.find((each) => each.write && meets(each, last, last + unit));
  if (!isTerminated || !earlier || earlier.step > access.step || earlier.at === access.at) return undefined;
  return `${inquiry.Place(earlier.step)} has already stored the terminator, in ${inquiry.unitName(view, last)}, and ${inquiry.place(access.step)} stores a second zero after it.`;
});

/** For an access beyond a count: what the routine last did about that count. */
export function unheededCountText(inquiry: Inquiry, stray: Stray): string | undefined {
  const { access, view, size } = stray;
  const count = countOf(inquiry, stray);
  if (!count || meets(access, view.address, view.address + size)) return undefined;
  const { name, value, slot } = count;
  const onCount = dependence((origin) => origin.kind === 'argument' && origin.slot === slot);
  const test = branchesBefore(inquiry, access).findLast(({ control }) => control && onCount(control));
  const does = `${inquiry.place(access.step)} ${verbOf(access)} ${inquiry.unitName(view, access.address)}`;
  const step = inquiry.flow.steps[access.step];
  if (step.instruction.repeat && !test && step.control && !onCount(step.control))
    return `${name} is ${value}, but ${does}: nothing has tested ${name}, and the count of that repeat does not come from it.`;
  // A rep tests its own count, and where the address is in doubt, the test may well be right.
  if (step.instruction.repeat || doubledOperand(step, [view.address])?.distance) return undefined;
  if (!test)
    return `${name} is ${value}, but ${does} before any test of ${name}.${value === 0 ? ' With a length of 0, no byte may be touched.' : ''}`;
  const since = inquiry.flow.accesses.findLast(
    (each) =>
      each.step > test.index &&
      each.step < access.step &&
      each.write === access.write &&
      meets(each, view.address, view.address + size),
  );
  if (since)
    return `${name} is ${value}, and ${does}, with no test of ${name} since ${inquiry.place(since.step)} ${access.write ? 'stored' : 'loaded'} ${inquiry.unitName(view, since.address)}. The last test was on ${inquiry.place(test.index)}.`;
  const { mnemonic } = test.instruction;
  const compared = inquiry.flow.steps[test.index - 1].instruction.mnemonic === 'cmp';
  if (compared && /^j[abgl]e?$/.test(mnemonic) && flagsIn(test.before) & flagMask('zf'))
    return `${name} is ${value}, but the test on ${inquiry.place(test.index)} lets the routine go on: its two sides are equal, and ${mnemonic} does not stop at that. Then ${does}.`;
  return `${name} is ${value}, but ${does}, after the test of ${name} on ${inquiry.place(test.index)}.`;
}

export const countIsNotHeeded = onStray(unheededCountText);

/** For a routine that has loaded the end of a string, and goes on. */
export function missedTerminator(inquiry: Inquiry, view: BufferView, access: FlowAccess): Cause | undefined {
  const { subject, seen, flow } = inquiry;
  const end = view.address + view.extent - subject.unit;
  const isString = subject.roles.buffers[seen.buffers.indexOf(view)]?.type === 'string' && view.writable === 0;
  const isTerminated =
    view.extent > 0 && view.before.subarray(end - view.low, end - view.low + subject.unit).every((byte) => byte === 0);
  if (!isString || !isTerminated || access.address <= end) return undefined;
  const name = `${inquiry.unitName(view, end)}, the terminator`;
  const earlier = flow.accesses.slice(0, flow.accesses.indexOf(access));
  const load = earlier.find((each) => !each.write && meets(each, end, end + 1));
  const goesOn = `${inquiry.place(access.step)} loads ${inquiry.unitName(view, access.address)}`;
  const onEnd = dependence((origin) => origin.kind === 'memory' && origin.address === end);
  const isTested = branchesBefore(inquiry, access).some(({ control }) => control && onEnd(control));
  const text = !load
    ? `Nothing looks at ${name}, before ${goesOn}.`
    : `${inquiry.Place(load.step)} loads ${name}, but ${isTested ? 'the routine does not stop there' : 'no branch tests it in time'}: ${goesOn}.`;
  return { text, deciding: [end] };
}

export const terminatorIsMissed = onStray((inquiry, { access, view }) =>
  access.write ? undefined : missedTerminator(inquiry, view, access),
);

/** The size that memchr is given is only a limit, and the object may end with the match. */
export const matchIsPassed = onStray((inquiry, { access, view }) => {
  const { subject, seen, flow } = inquiry;
  const { until, count } = subject.roles.buffers[seen.buffers.indexOf(view)];
  const match = view.address + view.extent - subject.unit;
  const isMatch =
    until >= 0 &&
    view.extent > 0 &&
    unitIn(view.before, match - view.low, subject.unit) === (scalarAt(seen.call, until) & unitMask(subject.unit)) >>> 0;
  if (access.write || !isMatch || access.address <= match) return undefined;
  const onMatch = dependence((origin) => origin.kind === 'memory' && origin.address === match);
  const isTested = branchesBefore(inquiry, access).some(({ control }) => control && onMatch(control));
  const isLoaded = flow.accesses.some(
    (each) => each.step < access.step && !each.write && meets(each, match, match + 1),
  );
  const [name, loads] = [
    inquiry.unitName(view, match),
    `${inquiry.place(access.step)} loads ${inquiry.unitName(view, access.address)}`,
  ];
  const what = isTested
    ? `The routine does not stop at the match in ${name}: ${loads}.`
    : `The match is in ${name}, and ${isLoaded ? 'no branch tests' : 'nothing looks at'} it before ${loads}.`;
  const limit = count >= 0 ? `, whatever ${subject.roles.scalars[count].name} is` : '';
  return {
    text: `${what} The object may end with the match${limit}, so test each block before loading the next.`,
    deciding: [match],
  };
});

export const scanPassesTheStart = onStray((inquiry, { access, view }) => {
  if (access.write || access.address + access.size > view.address) return undefined;
  const loads = inquiry.flow.accesses.filter(({ at, write }) => at === access.at && !write);
  const goesBackward =
    loads.length > 1 && loads.slice(1).every(({ address }, index) => address === loads[index].address - access.size);
  if (!goesBackward) return undefined;
  return `${inquiry.Place(access.step)} steps backward, and does not stop at the start of ${view.name}: it loads ${inquiry.unitName(view, access.address)}.`;
});

export const accessStraddles = onStray((inquiry, stray) => {
  const { access, view, size } = stray;
  const inside = Math.min(access.address + access.size, view.address + size) - Math.max(access.address, view.address);
  if (inside <= 0 || inside === access.size) return undefined;
  const does = `${inquiry.Place(access.step)} ${verbOf(access)} ${access.size} bytes`;
  if (access.address < view.address)
    return `${does}, starting ${counted(view.address - access.address, 'byte')} before ${view.name}.`;
  const only = `${does}, and only ${counted(inside, 'of them is', 'of them are')} inside ${view.name}.`;
  if (access.size <= inquiry.subject.unit) return only;
  if (access.write) return `${only} Finish with narrower stores, or with one that ends exactly at the end.`;
  const onOffset = dependence(
    (origin) =>
      origin.kind === 'argument' && inquiry.subject.roles.slots[origin.slot].name === view.name && origin.byte === 1,
  );
  const onMore = dependence((origin) => origin.kind !== 'argument' || origin.byte > 1);
  const test = branchesBefore(inquiry, access).findLast(
    ({ control }) => control && onOffset(control) && !onMore(control),
  );
  const crosses = `${does} from an address that is not a multiple of ${access.size}, so the load crosses into the next page.`;
  if (test) return `${crosses} The test of the page offset on ${inquiry.place(test.index)} lets this one through.`;
  return `${crosses} ${countOf(inquiry, stray) ? `Only ${counted(inside, 'byte is', 'bytes are')} left of ${view.name}, so use narrower loads there.` : "Load aligned blocks, or test for the page's end first."}`;
});
