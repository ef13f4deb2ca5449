/** Causes in how a loop moves on. */

import type { Case } from '../../contracts/case.ts';
import { strategyOf } from '../../contracts/strategies/choose.ts';
import { STATE } from '../../engines/state.ts';
import { counted } from '../../words.ts';
import type { Instruction } from '../../x86/instruction.ts';
import { RSP } from '../../x86/registers.ts';
import { isBelowStack } from '../accounts/values.ts';
import { type FlowStep, followCall, gprIn } from './follow.ts';
import type { Rule } from './inquiry.ts';
import { partName } from './registers.ts';

/** A loop that touches only general registers, stores nothing and comes back to the same state, is endless. */
export const loopStandsStill: Rule = (inquiry) => {
  const { flow } = inquiry;
  const firstSeen = new Map<string, number>();
  for (const { index, address, before } of flow.steps) {
    const key = `${address} ${new Uint32Array(before.buffer, 0, STATE.undefinedFlags / 4)}`;
    const start = firstSeen.get(key);
    firstSeen.set(key, index);
    if (start === undefined) continue;
    const round = flow.steps.slice(start, index);
    const usesMore = round.some(({ instruction }) =>
      instruction.operands.some(({ kind }) => kind === 'vector' || kind === 'mask'),
    );
    if (usesMore || flow.accesses.some(({ step, write }) => write && step >= start && step < index)) return undefined;
    const last = round.reduce((a, b) => (b.address > a.address ? b : a));
    const hint = inquiry.needsOverlap ? ' The same call returns when the buffers do not overlap.' : '';
    return `The loop that closes on ${inquiry.place(last.index)} makes no progress: after a whole round, every register is as it was.${hint}`;
  }
  return undefined;
};

/** The flow ends long before the stack does, so it shows only that each round goes deeper by the same amount. */
export const stackKeepsGrowing: Rule = (inquiry) => {
  const { subject, flow, fault } = inquiry;
  if (!fault || !isBelowStack(fault.address, subject.abi.bits)) return undefined;
  const rounds = flow.steps.filter(({ address }) => address === fault.at);
  const depths = rounds.map(({ before }) => Number(gprIn(before, RSP)));
  const [growth, ...others] = new Set(depths.slice(1).map((depth, index) => depths[index] - depth));
  if (rounds.length < 3 || growth <= 0 || others.length > 0) return undefined;
  return `The stack is ${counted(growth, 'byte')} deeper each time that ${inquiry.place(rounds[0].index)} runs, until it is used up. A routine should need no more of it for a long call than for a short one.`;
};

/** A step's memory operand, if its base lies as far into a buffer as its index then adds again. */
export function doubledOperand({ instruction, before }: FlowStep, starts: readonly number[]) {
  const operand = instruction.operands.find((each) => each.kind === 'memory');
  if (operand?.base === undefined || operand.index === undefined || instruction.mnemonic === 'lea') return undefined;
  const distance = gprIn(before, operand.index) * BigInt(operand.scale);
  const start = Number(gprIn(before, operand.base) - distance);
  return starts.includes(start) ? { base: operand.base, index: operand.index, distance } : undefined;
}

export const pointerMovesTwice: Rule = (inquiry) => {
  const { subject, seen, flow } = inquiry;
  const startsOf = ({ buffers }: Case) => buffers.map(({ address }) => address);
  const step = flow.steps.find((each) => doubledOperand(each, startsOf(seen.call))?.distance);
  const operand = step && doubledOperand(step, startsOf(seen.call));
  if (!step || !operand) return undefined;
  // In a longer call, the two must keep in step for it to be more than chance.
  const longer = strategyOf(subject).stretch(seen.call, subject.unit, 0, 4, false);
  if (!inquiry.observe(longer)) return undefined;
  const others = followCall(subject, longer).steps.filter(({ address }) => address === step.address);
  const doubled = others.map((each) => doubledOperand(each, startsOf(longer)));
  const withoutIndex = ({ operands }: Instruction) => ({
    operands: operands.map((each) => (each.kind === 'memory' ? { ...each, index: undefined } : each)),
  });
  if (
    doubled.includes(undefined) ||
    !doubled.some((each) => each && each.distance > 1n) ||
    !inquiry.mendedBy([step], withoutIndex)
  )
    return undefined;
  const [base, index] = [operand.base, operand.index].map((each) => partName(each, subject.abi.bits / 8));
  return `${inquiry.Place(step.index)} adds ${index} to ${base}, but the loop has moved ${base} on by as much already. Advance the pointer or the index, not both.`;
};
