/** Causes in how the caller's registers are saved. */
import { rootOf } from '../../flow/datum.ts';
import { registerName } from '../../x86/conventions.ts';
import type { Rule } from './inquiry.ts';

export const registersAreExchanged: Rule = (inquiry) => {
  const { subject, seen } = inquiry;
  const harmed = seen.harmed.flatMap((each) => (each.kind === 'gpr' ? each.index : []));
  if (harmed.length < 2 || seen.stack.error !== 0 || !inquiry.flow.isWhole) return undefined;
  const { flow } = inquiry;
  const names = harmed.map((index) => registerName(index, subject.abi.bits));
  for (const [at, index] of harmed.entries()) {
    const [datum] = flow.state.gpr(index);
    const { origin } = rootOf(datum);
    if (origin?.kind !== 'unset' || origin.key === names[at] || !names.includes(origin.key)) continue;
    if (flow.steps[datum.step].instruction.mnemonic === 'pop')
      return `${inquiry.Place(datum.step)} pops the saved ${origin.key} into ${names[at]}. Pop registers in the reverse order of their pushes.`;
  }
  return undefined;
};
