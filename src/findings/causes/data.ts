/** Causes in one unit of the input, or of the memory beside it. */
import { hexOf, isPrintable } from '../../arguments/text.ts';
import { addMark, type Case, changed, scalarAt, unitIn, unitMask } from '../../contracts/case.ts';
import { strategyOf } from '../../contracts/strategies/choose.ts';
import type { BufferView } from '../../harness/observe.ts';
import { bufferNear } from '../accounts/values.ts';
import { withNeighbours } from '../variations.ts';
import { missedTerminator, unheededCountText, wideOperandText } from './bounds.ts';
import type { FlowAccess } from './follow.ts';
import type { Inquiry, Rule } from './inquiry.ts';

const MOST_UNITS = 128;
const LETTERS = [0x62, 0x6d, 0x79];

interface Loaded {
  view: BufferView;
  address: number;
  value: number;
  isInside: boolean;
  /** The first load of it or, outside the buffer, the last. */
  access: FlowAccess;
}

/** The units in and near the buffers that the call loaded, in order. */
function loadedUnits({ subject: { unit }, seen, flow }: Inquiry): Loaded[] {
  const units = new Map<number, Loaded>();
  for (const access of flow.accesses.filter(({ write, outcome }) => !write && !outcome)) {
    for (
      let address = access.address - (access.address % unit);
      address < access.address + access.size;
      address += unit
    ) {
      const owner = seen.buffers.find((each) => address >= each.address && address < each.address + each.extent);
      const view = owner ?? seen.buffers.find(({ low, high }) => address >= low && address < high);
      if (view && !(owner && units.has(address)))
        units.set(address, {
          view,
          address,
          value: unitIn(view.before, address - view.low, unit),
          isInside: Boolean(owner),
          access,
        });
    }
  }
  return [...units.values()];
}

const withUnit = ({ seen }: Inquiry, units: readonly Loaded[], value: number): Case =>
  changed(seen.call, ({ buffers }) => {
    for (const { view, address } of units) addMark(buffers[seen.buffers.indexOf(view)], address - view.address, value);
  });

export const outsideByteDecides: Rule = (inquiry) => {
  const { subject, seen } = inquiry;
  const loaded = loadedUnits(inquiry);
  const outside = loaded.filter(({ isInside }) => !isInside).slice(0, MOST_UNITS);
  if (outside.length === 0) return undefined;
  const others = [0x2e, 0, ...loaded.slice(-2).map(({ value }) => value)];
  const decider =
    outside.find(({ address }) => subject.returns === 'pointer' && address === seen.result) ??
    outside.find((each) =>
      others.some((value) => value !== each.value && inquiry.mends(withUnit(inquiry, [each], value))),
    ) ??
    ([0x2e, 0].some((byte) => inquiry.mends(withNeighbours(subject, seen.call, byte))) ? outside[0] : undefined);
  if (!decider) return undefined;
  const { view, address, access } = decider;
  const first = outside.find((each) => each.view === view) ?? decider;
  const missed = missedTerminator(inquiry, view, first.access);
  const side = address < view.address ? 'before the start' : 'past the end';
  const text = `${inquiry.Place(access.step)} loads ${inquiry.unitName(view, address)}, ${side} of ${view.name}, and that decides the outcome: the call is right with other bytes there.`;
  const closer = wideOperandText(inquiry, access) ?? unheededCountText(inquiry, { access, view, size: view.extent });
  return closer ? { text: closer, deciding: [address] } : (missed ?? { text, deciding: [address] });
};

function remarkOn(inquiry: Inquiry, loaded: Loaded): string {
  const { view, address, value, access } = loaded;
  const { subject, seen } = inquiry;
  if (value === 0) return ` Zero is no terminator to ${subject.contract.name}, but a value like any other.`;
  if (
    subject.contract.ignoresCase &&
    value >= 0x41 &&
    value <= 0x5a &&
    inquiry.mends(withUnit(inquiry, [loaded], value + 0x20))
  )
    return ' A capital must count as its lower-case letter, whatever it is compared with.';
  const seeks = !inquiry.wrongBytes && strategyOf(subject).target !== 'difference';
  const stopsThere =
    seeks && seen.result === (subject.returns === 'pointer' ? address : (address - view.address) / subject.unit);
  if (!stopsThere || access.size <= subject.unit || access.size > 8) {
    const isExact = [1, 2].every((bit) => inquiry.mends(withUnit(inquiry, [loaded], value ^ bit)));
    return isExact ? ' A change of one low bit there is enough too, so it is the exact value that matters.' : '';
  }
  return ` ${inquiry.Place(access.step)} loads it as part of a word of ${access.size} bytes, and the test of that word takes it for the byte that is sought.`;
}

/** Any of several letters must mend the call, and leave the right answer as it was. */
export const valueDecides: Rule = (inquiry) => {
  const { subject, seen } = inquiry;
  // To a twin, a letter need be no plainer than any other byte.
  if (subject.routine.twin) return undefined;
  const isOdd = ({ view, value, isInside }: Loaded) =>
    isInside &&
    view.writable === 0 &&
    (value < 0x61 || value > 0x7a) &&
    (value > 0 || subject.roles.buffers[seen.buffers.indexOf(view)].type === 'bytes');
  const mendsWith = (units: Loaded[]) => (letter: number) => {
    const call = withUnit(inquiry, units, letter);
    const expected = inquiry.mends(call) ? inquiry.observe(call)?.expected : undefined;
    return (
      expected !== undefined &&
      (subject.returns === 'sign' ? Math.sign(expected) === Math.sign(seen.expected) : expected === seen.expected)
    );
  };
  const odd = loadedUnits(inquiry).filter(isOdd).slice(0, MOST_UNITS);
  const twinsOf = ({ view, address, value }: Loaded) =>
    odd.filter((each) => each.value === value && each.address - each.view.address === address - view.address);
  const units = [...odd.map((each) => [each]), ...odd.map(twinsOf).filter(({ length }) => length > 1)].find((each) =>
    LETTERS.every(mendsWith(each)),
  );
  if (!units) return undefined;
  const [{ view, address, value }] = units;
  return {
    text: `The call is right with a plain letter, such as '${String.fromCharCode(LETTERS[0])}', in place of the ${isPrintable(value) ? `'${String.fromCharCode(value)}'` : `0x${hexOf(value, 2)}`} in ${inquiry.unitName(view, address)}.${remarkOn(inquiry, units[0])}`,
    deciding: units.map((each) => each.address),
  };
};

/** A wchar_t has 2 bytes on Windows and 4 elsewhere, and a routine may have been written for the other. */
export const characterHasOtherSize: Rule = (inquiry) => {
  const { contract, unit, abi } = inquiry.subject;
  if (!contract.wide) return undefined;
  const { steps, accesses } = inquiry.flow;
  const load = accesses.find(({ step, size, address }) => {
    const { mnemonic, operands } = steps[step].instruction;
    const testsForZero = mnemonic === 'cmp' && operands[1].kind === 'immediate' && operands[1].value === 0n;
    return (
      size === (unit === 2 ? 4 : 2) &&
      (testsForZero || mnemonic === 'scas') &&
      bufferNear(inquiry.seen.buffers, address)
    );
  });
  return (
    load &&
    `${inquiry.Place(load.step)} tests ${load.size} bytes as one character, but a wchar_t has ${unit} under ${abi.title}.`
  );
};

export const terminatorIsSought: Rule = ({ subject: { roles, unit, contract, returns }, seen }) => {
  const index = roles.scalars.findIndex(({ type }) => type === 'char');
  const [view] = seen.buffers;
  const isSought =
    index >= 0 && (scalarAt(seen.call, index) & unitMask(unit)) === 0 && roles.buffers[0].type === 'string';
  if (!isSought || returns !== 'pointer' || seen.result !== 0 || seen.expected !== view.address + view.extent - unit)
    return undefined;
  return `${roles.scalars[index].name} is 0, and ${contract.name} counts the terminator as part of the string, so that is the match.`;
};
