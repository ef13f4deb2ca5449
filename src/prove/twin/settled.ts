/**
 * A routine that branches on each byte leaves other terms in its output on each path, so no two paths would meet again.
 * But once a path shows a byte to be right, the twin's own term may stand in its place, and that is the same on all.
 */
import { equal } from '../../engines/symbolic/terms/comparisons.ts';
import type { Term } from '../../engines/symbolic/terms/term.ts';
import type { Paths } from '../paths/paths.ts';
import type { Area } from '../scene/areas.ts';
import type { Scene } from '../scene/scene.ts';

interface Bytes {
  contents(area: Area, offset: number, size: number): Term;
  /** Puts an equal term in a byte's place. This is no store of the routine's. */
  restate(area: Area, offset: number, value: Term): void;
}

/** A byte that is not yet right after so many forks is waiting for a store, which will bring it up again. */
const CHANCES = 4;

export class SettledBytes {
  private readonly due = new Map<Area, Term[]>();
  private waiting: { area: Area; offset: number; chances: number }[] = [];

  constructor({ situation, locations }: Scene) {
    for (const [index, { writes }] of situation.buffers.entries())
      if (writes) this.due.set(locations[index].area, writes.units);
  }

  /** Told of each load and store. */
  touch(area: Area, start: number, size: number): void {
    const count = this.due.get(area)?.length ?? 0;
    for (let offset = Math.max(0, start); offset < Math.min(start + size, count); offset++)
      this.waiting.push({ area, offset, chances: CHANCES });
  }

  /** Before a branch that may fork. */
  settle(bytes: Bytes, paths: Paths): void {
    this.waiting = this.waiting.filter((each) => {
      const { area, offset } = each;
      const [actual, due] = [bytes.contents(area, offset, 1), (this.due.get(area) as Term[])[offset]];
      if (actual === due) return false;
      if (!paths.implies(equal(actual, due))) return --each.chances > 0;
      bytes.restate(area, offset, due);
      return false;
    });
  }
}
