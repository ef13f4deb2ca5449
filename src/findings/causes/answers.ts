/** Causes in a result that answers another question than the function's. */
import { addMark, changed, scalarAt } from '../../contracts/case.ts';
import { strategyOf } from '../../contracts/strategies/choose.ts';
import type { Observation } from '../../harness/observe.ts';
import type { Rule } from './inquiry.ts';
import { holdsAtAllLengths } from './outputs.ts';

export const resultIsAnIndex: Rule = (inquiry) => {
  const { returns, unit, contract } = inquiry.subject;
  const isIndex = ({ result, expected, buffers }: Observation) => result * unit === expected - buffers[0].address;
  if (returns !== 'pointer' || inquiry.wrongBytes) return undefined;
  const sought = inquiry.subject.roles.scalars.findIndex(({ type }) => type === 'char');
  const givesIndex = (length: number) => {
    const call = changed(inquiry.typical(length), (copy) => {
      if (sought >= 0) addMark(copy.buffers[0], (length - 1) * unit, scalarAt(copy, sought));
    });
    const seen = inquiry.observe(call);
    return seen?.returned && seen.result !== 0 && isIndex(seen);
  };
  if (![2, 5, 19].every(givesIndex)) return undefined;
  const { name } = inquiry.seen.buffers[0];
  return `At every length tried, the result is an index into ${name}. ${contract.name} returns a pointer: ${name} plus that index${inquiry.seen.expected === 0 ? ', or NULL if there is no match' : ''}.`;
};

export const resultIsAnAddress: Rule = (inquiry) => {
  const { returns, unit, contract } = inquiry.subject;
  const isAddress = ({ result, expected, buffers }: Observation) => result === buffers[0].address + expected * unit;
  if (returns !== 'size' || !isAddress(inquiry.seen) || !holdsAtAllLengths(inquiry, isAddress)) return undefined;
  const { name } = inquiry.seen.buffers[0];
  return `At every length tried, the result is an address in ${name}. ${contract.name} returns a count, so take the start of ${name} from it.`;
};

export const resultIsNegated: Rule = (inquiry) => {
  const isNegated = ({ register, expected }: Observation) =>
    expected > 0 && Number(BigInt.asIntN(32, register)) === -expected;
  return inquiry.subject.returns === 'size' && isNegated(inquiry.seen) && holdsAtAllLengths(inquiry, isNegated)
    ? 'At every length tried, the result is the negative of the right one, as when a subtraction is the wrong way round.'
    : undefined;
};

export const endStandsForNull: Rule = (inquiry) => {
  const { subject, seen, wrongBytes } = inquiry;
  const [{ address, extent, name, writable }] = seen.buffers;
  if (subject.returns !== 'pointer' || seen.expected !== 0 || wrongBytes || writable > 0) return undefined;
  const isString = subject.roles.buffers[0].type === 'string';
  if (seen.result !== address + extent - (isString ? subject.unit : 0)) return undefined;
  // In an empty input the end is also the start, so a longer one must show which is meant.
  const longer = inquiry.observe(strategyOf(subject).stretch(seen.call, subject.unit, 0, 4, false));
  const [view] = longer?.buffers ?? [];
  if (longer?.expected !== 0 || longer.result - view.address - view.extent !== seen.result - address - extent)
    return undefined;
  return `There is no match, and the result is where the search stopped: ${isString ? 'the terminator' : 'the end'} of ${name}. That way out must return NULL.`;
};

export const signIsFixed: Rule = (inquiry) => {
  const { subject, seen } = inquiry;
  if (subject.returns !== 'sign' || seen.expected === 0) return undefined;
  const [greater, less] = [0, 1].map((first) =>
    inquiry.observe(changed(inquiry.typical(1), ({ buffers }) => addMark(buffers[first], 0, 0x7a))),
  );
  const isFixed = [greater, less].every((each) => each?.returned && each.result === seen.result);
  if (!isFixed || (greater?.expected ?? 0) * (less?.expected ?? 0) >= 0) return undefined;
  const [a, b] = seen.buffers.map(({ name }) => name);
  return `The result is ${seen.result} for plain letters too, whichever is the greater. It must be negative if ${a}'s byte is less than ${b}'s, and positive if it is greater.`;
};
