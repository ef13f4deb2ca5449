/** Causes in a huge limit, or in where the buffers lie. */
import { bigScalarAt, changed, scalarAt, setScalar } from '../../contracts/case.ts';
import { copiesOf, dependence, rootOf } from '../../flow/datum.ts';
import { homeOf } from '../../harness/memory/addresses.ts';
import { flagMask } from '../../x86/registers.ts';
import { aligned, atLowAddresses, withModestLimits } from '../variations.ts';
import { type FlowStep, flagsIn, gprIn } from './follow.ts';
import type { Inquiry, Rule } from './inquiry.ts';
import { partName } from './registers.ts';

/** Whether a step's sum or product is too large for its register. */
function wraps({ instruction, before, after }: FlowStep, bits: number): boolean {
  const [target, source] = instruction.operands;
  if (target?.kind !== 'gpr' || target.size < bits / 8) return false;
  if (source?.kind === 'memory' && instruction.mnemonic === 'lea') {
    const [base, index] = [source.base, source.index].map((each) => (each === undefined ? 0n : gprIn(before, each)));
    return base + index * BigInt(source.scale) + BigInt.asIntN(bits, source.displacement) >= 1n << BigInt(bits);
  }
  if (instruction.mnemonic === 'add')
    return (
      Boolean(flagsIn(after) & flagMask('cf')) && !(source.kind === 'immediate' && source.value >> BigInt(bits - 1))
    );
  const grows = instruction.mnemonic === 'inc' || instruction.mnemonic === 'shl';
  return grows && gprIn(after, target.index) < gprIn(before, target.index);
}

function fateOfLimit(inquiry: Inquiry, slot: number, name: string): string {
  const { flow, subject } = inquiry;
  const { bits } = subject.abi;
  const isLimit = dependence((origin) => origin.kind === 'argument' && origin.slot === slot);

  const wrap = flow.steps.find((step) => wraps(step, bits) && step.sources.some(isLimit));
  if (wrap) return `${inquiry.Place(wrap.index)} computes with ${name}, and the result wraps past 2^${bits}. `;
  for (const { index, instruction, operands } of bits === 64 ? flow.steps : []) {
    const at = operands.findIndex(
      (bytes) => bytes.length > 0 && bytes.length < 8 && rootOf(bytes[0]).origin && isLimit(bytes[0]),
    );
    const operand = instruction.operands[at];
    if (operand?.kind === 'gpr' && (at > 0 || instruction.flags.modified))
      return `${inquiry.Place(index)} uses ${partName(operand.index, operand.size)}, which holds only the low ${8 * operand.size} bits of ${name}. `;
  }
  return '';
}

export const limitIsHuge: Rule = (inquiry) => {
  const { subject, seen } = inquiry;
  const modest = withModestLimits(subject, seen.call);
  const slot = subject.roles.slots.findIndex(
    ({ isBuffer, index }) => !isBuffer && scalarAt(modest, index) !== scalarAt(seen.call, index),
  );
  if (slot < 0 || !inquiry.mends(modest)) return undefined;
  const { name, index } = subject.roles.slots[slot];
  // A loop that runs on for another reason is stopped by a tight limit too, but not by one that is pages away.
  if (!inquiry.mends(changed(modest, (copy) => setScalar(copy, index, bigScalarAt(modest, index) + 0x4000n))))
    return undefined;
  return `${fateOfLimit(inquiry, slot, name)}The call is right with a small ${name}, but ${name} is only a limit, and may be far larger than the object.`;
};

export const addressesAreHigh: Rule = (inquiry) =>
  inquiry.seen.call.buffers.every(({ address }) => address < 2 ** 31) ||
  !inquiry.mends(atLowAddresses(inquiry.subject, inquiry.seen.call))
    ? undefined
    : 'The same call is right at addresses below 2^31, where a pointer fits in 32 bits and is positive.';

export const sourceIsOverwritten: Rule = (inquiry) => {
  const { seen, flow, wrongBytes } = inquiry;
  if (!wrongBytes || !flow.isWhole || !inquiry.needsOverlap) return undefined;
  const source = seen.buffers.find((view) => view !== wrongBytes.view);
  const load = copiesOf(flow.state.at(wrongBytes.view.address + wrongBytes.offsets[0])).find(
    ({ loadedFrom = -1, inputs }) =>
      source && loadedFrom >= source.address && loadedFrom < source.address + source.extent && inputs[0].step >= 0,
  );
  if (!source || !load?.loadedFrom) return 'The same call is right when the buffers do not overlap.';
  const [end, side] = wrongBytes.view.address > source.address ? ['last', 'above'] : ['first', 'below'];
  return {
    text: `${inquiry.Place(load.step)} loads ${inquiry.unitName(source, load.loadedFrom)} after ${inquiry.place(load.inputs[0].step)} has overwritten it. When ${wrongBytes.view.name} overlaps ${source.name} from ${side}, the ${end} bytes must be copied first.`,
    deciding: [load.loadedFrom],
  };
};

/** With two buffers, a move could also change their order or their distance, and so the path taken. */
export const alignmentMatters: Rule = (inquiry) => {
  const { subject, seen } = inquiry;
  const isAtHome = seen.call.buffers.every(
    ({ address }, index) => Math.abs(address - homeOf(index, subject.abi.bits)) < 2 ** 25,
  );
  return isAtHome && inquiry.mends(aligned(subject, seen.call))
    ? "The same call is right with each buffer aligned, and far from a page's end."
    : undefined;
};
