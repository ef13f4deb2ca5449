/** Causes of a call that never returns. */
import { STATE } from '../../engines/state.ts';
import type { Rule } from './inquiry.ts';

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
    if (usesMore || flow.accesses.some(({ step, write }) => write && step >= start && step < index)) continue;
    const last = round.reduce((a, b) => (b.address > a.address ? b : a));
    const hint = inquiry.needsOverlap ? ' The same call returns when the buffers do not overlap.' : '';
    return `The loop that closes on ${inquiry.place(last.index)} makes no progress: after a whole round, every register is as it was.${hint}`;
  }
  return undefined;
};
