/** A sweep's cases, sorted by one buffer's length and by where in its page that buffer starts. */

import { type Case, type Content, copyCase, scalarAt } from '../contracts/case.ts';
import { strategyOf } from '../contracts/strategies/choose.ts';
import type { Outcome } from '../harness/kinds.ts';
import { pageEnd, pageOffset } from '../harness/memory/addresses.ts';
import type { Callee } from '../harness/subject.ts';
import { PAGE } from '../x86/image.ts';

/** The columns are the first offsets in a page and the last ones. Rows and columns count units. */
export const HEAD_COLUMNS = 16;
export const COLUMNS = HEAD_COLUMNS + 64;
export const ROWS = 33;

export interface Cell {
  cases: number;
  /** The most serious of the cases, and the first of equals. */
  outcome: Outcome;
  call: Case;
}

export interface OutcomeMap {
  buffer: string;
  /** What a row stands for: `s`, or the index where a buffer's size is fixed. */
  measure: { name: string; isIndex: boolean };
  unit: number;
  /** Row by row; missing where the sweep made no such call. */
  cells: (Cell | undefined)[];
}

export const offsetOfColumn = (column: number, unit: number): number =>
  column < HEAD_COLUMNS ? column * unit : PAGE - (COLUMNS - column) * unit;

function columnOf(address: number, unit: number): number {
  const offset = pageOffset(address) / unit;
  const fromEnd = offset - PAGE / unit + COLUMNS;
  return offset < HEAD_COLUMNS ? offset : fromEnd >= HEAD_COLUMNS ? fromEnd : -1;
}

/** Within this many bytes, a page's end may be what decides a call. */
const NEAR = 64;

/** A fault at the edge of another buffer's page would be put down to this one's place. Overlaps are kept. */
function isClouded({ buffers }: Case, own: Content): boolean {
  for (const { address, size } of buffers) {
    if (address === 0 || Math.abs(address - own.address) < Math.max(size, 1)) continue;
    if (pageOffset(address) < HEAD_COLUMNS || pageEnd(address + size) - address - size < NEAR) return true;
  }
  return false;
}

/** An outcome's lowest bit is its most serious kind. */
const rank = (outcome: Outcome): number => outcome & -outcome || Number.POSITIVE_INFINITY;

export class MapMaker {
  readonly maps: OutcomeMap[];
  /** The scalar that stands for the length, or -1. */
  private readonly scalar: number;

  constructor(callee: Callee) {
    const { roles, unit } = callee;
    this.scalar = strategyOf(callee).index;
    const isIndex = this.scalar >= 0;
    const measureOf = (name: string) => ({ name: isIndex ? roles.scalars[this.scalar].name : name, isIndex });
    this.maps = roles.buffers.map(({ name }) => ({ buffer: name, measure: measureOf(name), unit, cells: [] }));
  }

  add(call: Case, outcome: Outcome): void {
    for (let index = 0; index < this.maps.length; index++) {
      const { cells, unit, measure } = this.maps[index];
      const { address, size } = call.buffers[index];
      const row = measure.isIndex ? scalarAt(call, this.scalar) : size / unit;
      const column = address === 0 || row >= ROWS ? -1 : columnOf(address, unit);
      if (column < 0 || isClouded(call, call.buffers[index])) continue;
      const at = row * COLUMNS + column;
      const cell = cells[at];
      if (cell && rank(cell.outcome) <= rank(outcome)) cell.cases++;
      else cells[at] = { cases: (cell?.cases ?? 0) + 1, outcome, call: copyCase(call) };
    }
  }
}
