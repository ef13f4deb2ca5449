import type { Case } from '../../contracts/case.ts';
import { isDeclared } from '../../contracts/declared/contract.ts';
import { mayGrow } from '../../contracts/roles.ts';
import { strategyOf } from '../../contracts/strategies/choose.ts';
import { type Typical, textOf } from '../../contracts/strategies/text.ts';
import { InputError } from '../../errors.ts';
import { counted } from '../../words.ts';
import { MAX_BUFFER_SIZE, usualAddress } from '../memory/addresses.ts';
import { isHuge, MAX_HUGE_SIZE } from '../memory/huge.ts';
import { heapFor, Layout } from '../memory/layout.ts';
import type { Callee } from '../subject.ts';
import { BoundedExpectation } from './bounded.ts';
import { Expectation, type Invalidity } from './expectation.ts';

/** In bytes. The writable ones are readable too, so `extent` counts both. */
export interface Extent {
  extent: number;
  writable: number;
}

export function invalidCall({ contract, roles }: Callee, call: Case, { why, name }: Invalidity): InputError {
  const size = call.buffers[roles.buffers.findIndex((each) => each.name === name)]?.size;
  const reasons: Record<Invalidity['why'], string> = {
    unterminated: `${name} has no terminator`,
    short: `${name} has only ${counted(size, 'byte')}, and the call would read past them`,
    null: `${name} ${contract.returns === 'block' ? 'may not be NULL' : 'may be NULL only if none of it is needed'}`,
    overlap: `${name} may not overlap another buffer`,
    index: `${name} must be below ${roles.scalars.find((each) => each.name === name)?.below}`,
    huge: `${name} is over the limit of ${counted(MAX_HUGE_SIZE, 'byte')} for a buffer`,
    long: `with this contract, a buffer may have at most ${counted(MAX_BUFFER_SIZE, 'byte')}`,
    assumption: `it is assumed that ${name}`,
    unlisted: `${name} must be one of ${roles.scalars.find((each) => each.name === name)?.integer?.values?.join(', ')}`,
    reference: 'the contract gives no result for these arguments',
  };
  return new InputError(`that is not a valid call of ${contract.name}: ${reasons[why]}`);
}

/** How much of each buffer a call may touch. Throws an InputError if the call is not valid. */
export function extentsOf(callee: Callee, call: Case): Extent[] {
  const heap = heapFor(callee);
  try {
    const layout = new Layout(callee, heap);
    const { contract } = callee;
    const expectation = isDeclared(contract)
      ? new BoundedExpectation(callee, contract, layout, undefined, false)
      : new Expectation(callee, layout);
    const growing = call.buffers[callee.roles.buffers.findIndex(mayGrow)];
    while (!expectation.form(call)) {
      if (expectation.invalidity.why !== 'huge' || isHuge(call))
        throw invalidCall(callee, call, expectation.invalidity);
      // An output that outgrows the heap may still fit in a huge call.
      growing.size = MAX_BUFFER_SIZE + callee.unit;
    }
    return layout.regions.map(({ extent, writableSize }) => ({ extent, writable: writableSize }));
  } finally {
    heap.release();
  }
}

/** The contract's typical call, at the usual addresses. */
export function typicalCase(callee: Callee, typical: Typical = { length: 21 }): Case {
  const strategy = strategyOf(callee);
  const call = strategy.typical(textOf(typical), callee.unit);
  for (const [index, content] of call.buffers.entries()) content.address = usualAddress(index, callee.abi.bits);
  strategy.settle(call);
  return call;
}
