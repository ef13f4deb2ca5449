/** Ways to make a case plainer. Each gives a new case. Shrinking keeps those that still fail; the others are clues. */

import {
  type Case,
  type Content,
  changed,
  copyCase,
  FILLER,
  marksOf,
  repeatedByte,
  setMarks,
  unitMask,
} from '../contracts/case.ts';
import { strategyOf } from '../contracts/strategies/choose.ts';
import { homeOf, pageOffset, usualAddress } from '../harness/memory/addresses.ts';
import type { Callee } from '../harness/subject.ts';

export const withJunk = (call: Case, junk: number): Case => ({ ...copyCase(call), junk });

export function calmSide(content: Content, side: 'before' | 'after', value: number): void {
  content[side] = value;
  setMarks(
    content,
    marksOf(content).filter(([offset]) => (side === 'before' ? offset >= 0 : offset < content.size)),
  );
}

export const withNeighbours = ({ unit }: Callee, call: Case, byte = FILLER): Case =>
  changed(call, ({ buffers }) => {
    for (const content of buffers)
      for (const side of ['before', 'after'] as const) calmSide(content, side, repeatedByte(byte, unit));
  });

export const withPlainChars = ({ roles, unit }: Callee, call: Case): Case =>
  changed(call, (copy) => {
    for (const [index, { type }] of roles.scalars.entries())
      if (type === 'char') copy.scalars[2 * index] &= unitMask(unit);
  });

export const withModestLimits = (callee: Callee, call: Case): Case =>
  strategyOf(callee).withModestLimits(call, callee.unit);

const moveAll = (call: Case, addressOf: (content: Content, index: number) => number): Case =>
  changed(call, ({ buffers }) => {
    for (const [index, content] of buffers.entries())
      if (content.address !== 0) content.address = addressOf(content, index);
  });

/** The address near a page boundary that has the same page offset. */
function nearBoundary(boundary: number, { address }: Content): number {
  const offset = pageOffset(address);
  return boundary + (offset < 2048 ? offset : offset - 4096);
}

/** Each at its own home, so that none overlaps another. */
export const apart = ({ abi }: Callee, call: Case): Case =>
  moveAll(call, (content, index) => nearBoundary(homeOf(index, abi.bits), content));

/** Moves the buffers that are near `anchor`, all by the same distance. */
export function shifted(call: Case, anchor: number, to: number): Case {
  const from = call.buffers[anchor].address;
  return moveAll(call, ({ address }) => (Math.abs(address - from) < 2 ** 25 ? address + to - from : address));
}

export const homeward = ({ abi }: Callee, call: Case, index: number): Case =>
  shifted(call, index, nearBoundary(homeOf(index, abi.bits), call.buffers[index]));

/** With their page offsets and any overlap kept, at addresses that fit in 31 bits and cross no large power of two. */
export function atLowAddresses(_: Callee, call: Case): Case {
  const low = (index: number): number => homeOf(index, 32) + 0x50_0000;
  return call.buffers.reduce(
    (moved, content, index) =>
      content.address !== 0 ? shifted(moved, index, nearBoundary(low(index), content)) : moved,
    call,
  );
}

export const aligned = ({ abi }: Callee, call: Case): Case =>
  moveAll(call, (_, index) => usualAddress(index, abi.bits));
