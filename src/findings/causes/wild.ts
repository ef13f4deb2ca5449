/** Causes of an access that is far from every buffer. */
import { originsOf, sliceOf } from '../../flow/datum.ts';
import { PAGE } from '../../x86/image.ts';
import { bufferNear, pointerText } from '../accounts/values.ts';
import { gprIn } from './follow.ts';
import type { Rule } from './inquiry.ts';
import { partName } from './registers.ts';

export const pointerIsWild: Rule = (inquiry) => {
  const { subject, seen, flow, fault } = inquiry;
  const access = flow.accesses.find(({ outcome }) => outcome === fault?.outcome);
  if (!access || bufferNear(seen.buffers, access.address)) return undefined;
  const isAddress = (value: bigint) => value > 0xffff_ffffn && bufferNear(seen.buffers, Number(value)) !== undefined;
  const steps = new Set(sliceOf([access.pointer]).map(({ step }) => step));
  const isCut = seen.buffers.some(({ address }) => Math.abs((access.address - address) | 0) < PAGE);
  for (const { index, instruction, before } of flow.steps.filter((step) => isCut && steps.has(step.index))) {
    for (const [at, operand] of instruction.operands.entries()) {
      const isSource = at > 0 || instruction.flags.modified;
      const [register, size] =
        operand.kind === 'memory'
          ? [operand.base, operand.addressSize]
          : operand.kind === 'gpr' && isSource
            ? [operand.index, operand.size]
            : [];
      if (register === undefined || size !== 4 || !isAddress(gprIn(before, register))) continue;
      const pointer = pointerText(seen.buffers, Number(gprIn(before, register)), subject.unit);
      return `${inquiry.Place(index)} uses ${partName(register, 4)}, which holds only the low 32 bits of the pointer ${pointer}. Use ${partName(register, 8)}.`;
    }
  }
  const origins = originsOf([access.pointer]);
  const slots = [...new Set(origins.flatMap((each) => (each.kind === 'argument' ? each.slot : [])))].map(
    (slot) => subject.roles.slots[slot],
  );
  if (slots.some(({ isBuffer }) => isBuffer)) return undefined;
  const load = sliceOf([access.pointer]).find(
    ({ loadedFrom, origin }) => !origin && loadedFrom !== undefined && bufferNear(seen.buffers, loadedFrom),
  );
  const view = load?.loadedFrom && bufferNear(seen.buffers, load.loadedFrom);
  if (load && view)
    return `The address is made from the contents of ${view.name}, which ${inquiry.place(load.step)} loads, and not from a pointer.`;
  if (slots.length === 0 || origins.some(({ kind }) => kind !== 'argument')) return undefined;
  return `The address is made from ${slots[0].name}, which is not a pointer. If the routine takes its arguments another way, say so with --abi or --arguments.`;
};
