/** Causes in how two values are compared. */
import { addMark, changed, unitIn } from '../../contracts/case.ts';
import { type Datum, dependence, rootOf, sliceOf } from '../../flow/datum.ts';
import type { BufferView, Observation } from '../../harness/observe.ts';
import type { Subject } from '../../harness/subject.ts';
import { hex } from '../../objects/locate.ts';
import { joined } from '../../words.ts';
import type { Instruction } from '../../x86/instruction.ts';
import { flagMask, STATUS_FLAGS } from '../../x86/registers.ts';
import { bufferNear } from '../accounts/values.ts';
import { atLowAddresses, withModestLimits } from '../variations.ts';
import { wideOperandText } from './bounds.ts';
import { type FlowStep, flagsIn, gprIn } from './follow.ts';
import type { Inquiry, Rule } from './inquiry.ts';
import { partName } from './registers.ts';

const unitAt = ({ before, address, low }: BufferView, offset: number, unit: number): number =>
  unitIn(before, address - low + offset, unit);

/** Where a function that compares two buffers should find them to differ, and the two units there. */
export function firstDifference({ contract, unit }: Subject, { buffers }: Observation) {
  if (buffers.length !== 2 || buffers.some(({ writable }) => writable > 0)) return undefined;
  const fold = (value: number) => (contract.ignoresCase && value >= 0x41 && value <= 0x5a ? value + 0x20 : value);
  for (let offset = 0; offset < Math.min(buffers[0].extent, buffers[1].extent); offset += unit) {
    const values = buffers.map((view) => fold(unitAt(view, offset, unit)));
    if (values[0] !== values[1]) return { offset, values, addresses: buffers.map(({ address }) => address + offset) };
  }
  return undefined;
}

/** The address that a byte is a copy of, if it is one. */
function addressOf(datum: Datum | undefined): number | undefined {
  const origin = datum && rootOf(datum).origin;
  return origin?.kind === 'memory' ? origin.address : undefined;
}

/** The steps that the result or a branch was computed by. */
function decidingSteps({ flow, wrongResult = [] }: Inquiry): FlowStep[] {
  const steps = new Set(
    sliceOf([...wrongResult, ...flow.steps.flatMap(({ control }) => control ?? [])]).map(({ step }) => step),
  );
  return flow.steps.filter(({ index }) => steps.has(index));
}

export const differenceIsNarrow: Rule = (inquiry) => {
  const { subject, seen, flow, wrongResult } = inquiry;
  const difference = firstDifference(subject, seen);
  if (subject.returns !== 'sign' || !wrongResult || !difference) return undefined;
  const { unit } = subject;
  const steps = new Set(sliceOf(wrongResult).map(({ step }) => step));
  const step = flow.steps.findLast(
    ({ index, instruction }) =>
      steps.has(index) && instruction.mnemonic === 'sub' && instruction.operands[0].size === unit,
  );
  if (!step) return undefined;
  const exact = BigInt(difference.values[0] - difference.values[1]);
  const subtracts = `${inquiry.Place(step.index)} subtracts in ${8 * unit} bits`;
  const advice =
    unit < 4
      ? inquiry.advice(step.index, 'Widen both with movzx first, and then subtract.', 'Keep the difference in an int.')
      : inquiry.advice(step.index, 'Compare, and make the result from the flags.', 'Compare, and return -1, 0 or 1.');
  if (seen.result === Number(BigInt.asIntN(8 * unit, exact)))
    return `${subtracts}, and this difference does not fit there, so its sign is wrong. ${advice}`;
  if (seen.result === Number(BigInt.asUintN(8 * unit, exact)))
    return `${subtracts}, and the bits above that are zeros, so the result is never negative. ${advice}`;
  if (seen.result === -Number(BigInt.asUintN(8 * unit, -exact)))
    return `${subtracts}, so the borrow is lost, and with it the sign. ${advice}`;
  return undefined;
};

export const byteIsSignExtended: Rule = (inquiry) => {
  const { seen, flow } = inquiry;
  const isNegative = (address = -1) => seen.buffers.some(({ before, low }) => before[address - low] >= 0x80);
  const steps = flow.steps.filter(
    ({ instruction, operands }) =>
      instruction.mnemonic === 'movsx' && operands[1].length === 1 && addressOf(operands[1][0]),
  );
  const last = steps.findLast(({ operands }) => isNegative(addressOf(operands[1][0])));
  if (!last || !inquiry.mendedBy(steps, () => ({ mnemonic: 'movzx' }))) return undefined;
  const places = joined([...new Set(steps.map(({ index }) => inquiry.place(index)))]);
  const advice = inquiry.advice(last.index, 'Use movzx.', 'Read it as an unsigned char.');
  return {
    text: `The byte is sign-extended on ${places}, so one of 0x80 or more becomes negative. ${advice}`,
    deciding: [addressOf(last.operands[1][0]) as number],
  };
};

const UNSIGNED: Record<string, string> = { l: 'b', le: 'be', g: 'a', ge: 'ae' };
const SIGNED = Object.fromEntries(Object.entries(UNSIGNED).map(([signed, unsigned]) => [unsigned, signed]));

export const orderHasWrongSign: Rule = (inquiry) => {
  const { subject, seen } = inquiry;
  const wantsSigned = subject.returns === 'sign' && subject.unit === 4;
  const counterpart = (mnemonic: string) => {
    const [, stem, condition] = /^(j|set|cmov)(\w+)$/.exec(mnemonic) ?? [];
    const other = (wantsSigned ? SIGNED : UNSIGNED)[condition];
    return other && stem + other;
  };
  const steps = inquiry.flow.steps.filter(({ instruction, before }) => {
    const [cf, sf, of] = (['cf', 'sf', 'of'] as const).map((flag) => Boolean(flagsIn(before) & flagMask(flag)));
    return counterpart(instruction.mnemonic) && cf !== (sf !== of);
  });
  if (
    !inquiry.mendedBy(steps, ({ mnemonic, flags }) => ({
      mnemonic: counterpart(mnemonic),
      flags: { ...flags, read: STATUS_FLAGS },
    }))
  )
    return undefined;
  const [step] = steps;
  const compared = inquiry.flow.steps.findLast(
    ({ index, instruction }) => index < step.index && instruction.flags.modified,
  );
  const isData = compared?.operands.flat().some(dependence(({ kind }) => kind === 'memory'));
  const what = isData
    ? wantsSigned
      ? 'a wchar_t is signed'
      : 'the bytes are unsigned'
    : inquiry.mends(withModestLimits(subject, seen.call))
      ? 'a size is unsigned, and this one has its top bit set'
      : inquiry.mends(atLowAddresses(subject, seen.call)) && 'addresses are unsigned';
  const { mnemonic } = step.instruction;
  const [taken, meant] = wantsSigned ? ['unsigned', 'a signed'] : ['signed', 'an unsigned'];
  const advice = inquiry.advice(step.index, `Use ${counterpart(mnemonic)}.`, `Use ${meant} type.`);
  return what
    ? `${mnemonic} on ${inquiry.place(step.index)} takes the comparison as ${taken}, but ${what}. ${advice}`
    : undefined;
};

export const wordsAreLittleEndian: Rule = (inquiry) => {
  const { subject, seen } = inquiry;
  const difference = firstDifference(subject, seen);
  // Where case is ignored, the order of the bytes themselves says nothing of the right answer.
  if (subject.returns !== 'sign' || !difference || subject.contract.ignoresCase) return undefined;
  const [a, b] = seen.buffers;
  for (const { index, instruction, operands } of decidingSteps(inquiry)) {
    if (!/^(cmp|sub|cmps)$/.test(instruction.mnemonic)) continue;
    const [start, size] = [(addressOf(operands[0][0]) ?? 0) - a.address, operands[0].length];
    const isWord = (view: BufferView, side: number) =>
      operands[side].length === size &&
      operands[side].every((each, at) => addressOf(each) === view.address + start + at);
    if (!isWord(a, 0) || !isWord(b, 1) || difference.offset < start || difference.offset >= start + size) continue;
    let last = start + size - subject.unit;
    while (unitAt(a, last, subject.unit) === unitAt(b, last, subject.unit)) last -= subject.unit;
    if (last === difference.offset) continue;
    if (Math.sign(unitAt(a, last, subject.unit) - unitAt(b, last, subject.unit)) === Math.sign(seen.expected)) continue;
    const [first, later] = [difference.offset, last].map((offset) => inquiry.unitName(a, a.address + offset));
    return `${inquiry.Place(index)} compares ${size} bytes as one little-endian number, in which the last byte weighs most. So ${later} decides, and ${first} should. Swap the bytes of both with bswap, or find the first that differs.`;
  }
  return undefined;
};

export const comparisonIsTooWide: Rule = (inquiry) => {
  const { flow, subject } = inquiry;
  const load = flow.accesses.find(
    ({ step, size, address }) =>
      size > subject.unit &&
      /^(cmp|test)$/.test(flow.steps[step].instruction.mnemonic) &&
      bufferNear(inquiry.seen.buffers, address),
  );
  const text = load && wideOperandText(inquiry, load);
  const narrowed = ({ operands }: Instruction) => ({
    operands: operands.map((each) => ({ ...each, size: subject.unit })),
  });
  return text && inquiry.mendedBy([flow.steps[load.step]], narrowed) ? text : undefined;
};

export const pointersAreCut: Rule = (inquiry) => {
  const { subject, seen } = inquiry;
  const isAddress = (value: bigint) => seen.buffers.some(({ low, high }) => value >= low && value <= high);
  const steps = inquiry.flow.steps.filter(({ instruction, before }) => {
    if (subject.abi.bits === 32 || instruction.mnemonic !== 'cmp') return false;
    return instruction.operands.every(
      (each) => each.kind === 'gpr' && each.size < 8 && isAddress(gprIn(before, each.index)),
    );
  });
  if (!inquiry.mendedBy(steps, ({ operands }) => ({ operands: operands.map((each) => ({ ...each, size: 8 })) })))
    return undefined;
  const [{ index, instruction, before }] = steps;
  const registers = instruction.operands.flatMap((each) => (each.kind === 'gpr' ? each : []));
  const [a, b] = registers.map((each) => `${partName(each.index, 8)} (${hex(Number(gprIn(before, each.index)))})`);
  return `${inquiry.Place(index)} compares only the low ${8 * registers[0].size} bits of the pointers in ${a} and ${b}. Compare all 64.`;
};

/** The same two inputs, in both orders, get the opposite of the right sign. */
export const signIsReversed: Rule = (inquiry) => {
  const { subject, seen } = inquiry;
  if (subject.returns !== 'sign' || seen.result * seen.expected >= 0) return undefined;
  const isReversed = (first: number) => {
    const call = changed(inquiry.typical(1), ({ buffers }) => addMark(buffers[first], 0, 0x7a));
    const other = inquiry.observe(call);
    return other?.returned && other.result * other.expected < 0;
  };
  const [a, b] = seen.buffers.map(({ name }) => name);
  return isReversed(0) && isReversed(1)
    ? `The sign is the wrong way round for plain letters too, in either order. It must be that of ${a}'s byte minus ${b}'s.`
    : undefined;
};
