/** Causes in how a routine meets the C library. */
import { type Datum, sliceOf } from '../../flow/datum.ts';
import { failingAllocation } from '../../harness/caller/junk.ts';
import { PAGE } from '../../x86/image.ts';
import { withJunk } from '../variations.ts';
import type { FlowStep } from './follow.ts';
import type { Inquiry, Rule } from './inquiry.ts';

const failedAllocation = (inquiry: Inquiry): FlowStep | undefined =>
  inquiry.seen.library.hasFailed
    ? inquiry.flow.steps.filter(({ standIn }) => standIn?.endsWith('alloc'))[
        failingAllocation(inquiry.seen.call.junk) - 1
      ]
    : undefined;

const comesFrom = (datum: Datum, { index }: FlowStep): boolean => sliceOf([datum]).some(({ step }) => step === index);

/** The routine does notice that an allocation has failed, and goes wrong afterwards. */
export const failurePathIsWrong: Rule = (inquiry) => {
  const failed = failedAllocation(inquiry);
  if (!failed || !inquiry.mends(withJunk(inquiry.seen.call, 0))) return undefined;
  const test = inquiry.flow.steps.find(
    ({ instruction, control }) => instruction.flow === 'branch' && control && comesFrom(control, failed),
  );
  return (
    test &&
    `${failed.standIn} gave NULL in this call, as it may. The fault is on the path that ${inquiry.place(test.index)} then takes.`
  );
};

export const nullBlockIsUsed: Rule = (inquiry) => {
  const failed = failedAllocation(inquiry);
  const access = failed && inquiry.flow.accesses.find(({ outcome }) => outcome === inquiry.fault?.outcome);
  if (!failed || !access || access.address >= PAGE || !comesFrom(access.pointer, failed)) return undefined;
  return `${failed.standIn} gave NULL in this call, as it may, and ${inquiry.place(access.step)} uses that as an address. Test the result before using it.`;
};
