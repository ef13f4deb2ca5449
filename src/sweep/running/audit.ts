/**
 * A routine that skips one byte of a long buffer is wrong only if the match or the difference lies just there, which
 * chance would seldom arrange. So a call with nothing to find is watched, and anything it did not read is tried.
 */

import type { Shape } from '../plan/shape.ts';
import type { Runner } from './runner.ts';

export interface Audit {
  loads: number;
  /** The first and the last unit of each input that the call left unread. */
  unread: number[];
}

/** Reused, since the collector lets tens of megabytes of dead arrays pile up. */
let scratch = new Uint8Array();

/** Makes the call. Undefined once the chunk should end. */
export function audit(runner: Runner, shape: Shape): Audit | undefined {
  const { fence, layout, subject } = runner.harness;
  const { unit } = subject;
  const { inputs } = runner.drawer.strategy;
  const size = shape.length * unit;
  if (scratch.length < inputs.length * size) scratch = new Uint8Array(2 * inputs.length * size);
  const watched = inputs.map((index, turn) => ({
    region: layout.regions[index],
    read: scratch.subarray(turn * size, (turn + 1) * size).fill(0),
  }));
  let loads = 0;
  fence.listener = ({ address, size, write }) => {
    loads++;
    for (const { region, read } of watched) {
      const start = address - region.address;
      if (write || start + size <= 0 || start >= read.length) continue;
      for (let at = Math.max(0, start | 0), end = Math.min(start + size, read.length); at < end; at++) read[at] = 1;
    }
  };
  const goesOn = runner.visit(shape);
  fence.listener = undefined;
  const unread = watched.flatMap(({ region, read }) => {
    const own = read.subarray(0, region.length * unit);
    return [own.indexOf(0), own.lastIndexOf(0)].filter((at) => at >= 0).map((at) => (at / unit) | 0);
  });
  return goesOn ? { loads, unread: [...new Set(unread)] } : undefined;
}
