/** Causes in how a routine meets the C library. */
import { failingAllocation } from '../../harness/junk.ts';
import { withJunk } from '../variations.ts';
import { sliceOf } from './flow/datum.ts';
import type { Rule } from './inquiry.ts';

/** The routine does notice that an allocation has failed, and goes wrong afterwards. */
export const failurePathIsWrong: Rule = (inquiry) => {
  const { call, library } = inquiry.seen;
  if (!library.hasFailed || failingAllocation(call.junk) === 0 || !inquiry.mends(withJunk(call, 0))) return undefined;
  const { steps } = inquiry.flow;
  const failed = steps.filter(({ standIn }) => standIn?.endsWith('alloc'))[failingAllocation(call.junk) - 1];
  const test = steps.find(
    ({ instruction, control }) =>
      instruction.flow === 'branch' && control && sliceOf([control]).some(({ step }) => step === failed?.index),
  );
  return (
    test &&
    `${failed.standIn} gave NULL in this call, as it may. The fault is on the path that ${inquiry.place(test.index)} then takes.`
  );
};
