/** Looks for the paths that planned cases seldom or never take, and gives each one found many cases of its own. */
import { PAGE } from '../cpu/heap.ts';
import { pageOffset } from '../harness/addresses.ts';
import { Random } from '../random.ts';
import { goalsOf } from './coverage.ts';
import { longestFor } from './draw.ts';
import { lengthNear, SHORT, TURNS } from './families.ts';
import { type Depth, drawSite } from './plan.ts';
import type { Runner } from './runner.ts';
import { ANY, OVERLAPPING, PLACE, Shape } from './shape.ts';

interface Allowance {
  cases: number;
  bytes: number;
}

/** For the search for new paths, for all the cases spent on those found, and for any one of them. */
const ALLOWANCES: Record<Depth, Record<'search' | 'follow' | 'burst', Allowance>> = {
  quick: { search: { cases: 300, bytes: 2e7 }, follow: { cases: 400, bytes: 2e7 }, burst: { cases: 12, bytes: 4e6 } },
  normal: {
    search: { cases: 2e4, bytes: 3e8 },
    follow: { cases: 6e4, bytes: 9e8 },
    burst: { cases: 4000, bytes: 3e8 },
  },
  deep: { search: { cases: 4e5, bytes: 3e9 }, follow: { cases: 1e6, bytes: 9e9 }, burst: { cases: 64e3, bytes: 2e9 } },
};

/** Paths that this many random short cases take are common, and the plan sees to them. */
const WARM_UP = 256;
/** Asking for coverage costs more than a short case, so it is asked once for this many. */
const BATCH = 32;

class Steerer {
  private readonly runner: Runner;
  private readonly random: Random;
  private readonly goals: Set<number>;
  private readonly seen = new Set<number>();
  /** Shapes that reached something first, with all that matters about them pinned. */
  private readonly finds: Shape[] = [];
  private readonly thresholds: number[];
  private readonly longest: number;
  private isOver = false;

  constructor(runner: Runner, seed: number) {
    const { routine, unit } = runner.harness.subject;
    this.runner = runner;
    this.random = new Random(seed, -1);
    this.goals = new Set(goalsOf(routine));
    this.longest = longestFor(unit);
    const sizes = runner.constants.sizes.flatMap((size) => [size, (size / unit) | 0]);
    this.thresholds = [...new Set([...sizes, PAGE])];
  }

  steer({ search, follow, burst }: (typeof ALLOWANCES)[Depth]): void {
    const [searching, following] = [{ ...search }, { ...follow }];
    this.runner.takeCoverage();
    this.spend([{ cases: WARM_UP, bytes: Number.POSITIVE_INFINITY }], () => this.fresh(this.random.smallBelow(SHORT)));
    let followed = this.finds.length;
    // Code often compares with a multiple of a constant, so each is tried at growing multiples.
    const probes = [1, 2, 4, 8, 16]
      .flatMap((factor) => this.thresholds.map((size) => size * factor))
      .filter((size) => size < this.longest);
    while (!this.isOver) {
      if (followed < this.finds.length && hasLeft(following)) {
        const find = this.finds[followed++];
        this.spend([{ ...burst }, following], () => this.vary(find));
      } else if (this.goals.size > 0 && hasLeft(searching)) {
        const probe = probes.shift();
        this.spend([{ cases: probe ? 3 : BATCH, bytes: Number.POSITIVE_INFINITY }, searching], () =>
          probe ? this.probe(probe) : this.explore(),
        );
      } else return;
    }
  }

  private spend(allowances: Allowance[], next: () => Shape): void {
    while (!this.isOver && allowances.every(hasLeft)) {
      const batch: Shape[] = [];
      for (let bytes = 0; batch.length < BATCH && bytes < 1 << 16 && allowances.every(hasLeft); ) {
        const shape = next();
        batch.push(shape);
        bytes += shape.length;
        for (const allowance of allowances) {
          allowance.cases--;
          allowance.bytes -= shape.length * this.runner.harness.subject.unit;
        }
      }
      this.run(batch);
    }
  }

  private run(batch: Shape[]): void {
    const { runner } = this;
    this.isOver = !batch.every(runner.visit);
    const keys = [...runner.takeCoverage()];
    if (this.isOver || keys.every((key) => this.seen.has(key))) return;
    for (const shape of batch) {
      runner.harness.call(runner.drawer.draw(shape));
      const fresh = [...runner.takeCoverage()].filter((key) => !this.seen.has(key));
      for (const key of fresh) {
        this.seen.add(key);
        this.goals.delete(key);
      }
      if (fresh.length > 0) this.finds.push(this.pinned(shape));
    }
  }

  /** The shape of the case that has just been drawn. */
  private pinned(shape: Shape): Shape {
    const { call, position } = this.runner.drawer;
    const copy = shape.copy();
    copy.position = position < 0 ? shape.position : position;
    for (const [index, { address }] of call.buffers.entries())
      copy.pin(index, PLACE.across, PAGE - pageOffset(address));
    const distance = (call.buffers[0].address - (call.buffers[1]?.address ?? 0)) / this.runner.harness.subject.unit;
    if (call.buffers.length > 1 && Math.abs(distance) <= shape.length + PAGE && this.mayOverlap)
      copy.distance = distance | 0;
    return copy;
  }

  private get mayOverlap(): boolean {
    return this.runner.harness.subject.contract.overlap === 'any';
  }

  private fresh(length: number): Shape {
    const shape = new Shape();
    shape.reset(this.random.next(), drawSite(this.runner.harness.subject, this.random));
    shape.length = Math.max(0, Math.min(length, this.longest));
    return shape;
  }

  /** A call that runs the whole length, a little past the threshold. */
  private probe(threshold: number): Shape {
    const shape = this.fresh(threshold + 64 + this.random.below(256));
    shape.position = shape.length;
    return shape;
  }

  private explore(): Shape {
    const { random, finds } = this;
    // Later finds are the rarer ones, and nearer to what is still missing.
    if (finds.length > 0 && !random.oneIn(4))
      return this.vary(finds[finds.length - 1 - random.smallBelow(finds.length)]);
    const threshold = this.thresholds[random.below(this.thresholds.length)] * (1 + random.smallBelow(4));
    const isAffordable = threshold < 1 << 14 || random.oneIn(threshold >> 12);
    return this.fresh(isAffordable ? lengthNear(threshold, random.below(TURNS), random) : random.smallBelow(2 * PAGE));
  }

  /** Keeps each trait of a shape, or nudges it, or draws it anew. */
  private vary(from: Shape): Shape {
    const { random } = this;
    const nudge = (most: number): number => (random.oneIn(2) ? -1 : 1) * random.smallBelow(most);
    const change = random.oneIn(3) ? 0 : nudge(Math.min(Math.max(from.length, 16), 8 * PAGE));
    const shape = this.fresh(from.length + change);
    if (random.oneIn(2)) shape.seed = from.seed;
    if (!random.oneIn(8)) shape.site = from.site;
    if (from.position !== ANY && !random.oneIn(4)) {
      const position = from.position + (random.oneIn(2) ? change : random.oneIn(2) ? nudge(128) : 0);
      shape.position = Math.max(0, Math.min(position, shape.length));
    }
    for (let buffer = 0; buffer < this.runner.drawer.call.buffers.length; buffer++) {
      const choice = random.below(8);
      if (choice < 5) shape.pin(buffer, PLACE.across, from.amounts[buffer] + (choice < 3 ? 0 : nudge(128)));
      else if (choice === 5) shape.pin(buffer, PLACE.end, 0);
    }
    if (this.mayOverlap && random.oneIn(from.distance > OVERLAPPING ? 2 : 4)) shape.distance = OVERLAPPING;
    else if (from.distance > OVERLAPPING && !random.oneIn(4))
      shape.distance = from.distance + (random.oneIn(2) ? 0 : nudge(256));
    return shape;
  }
}

const hasLeft = ({ cases, bytes }: Allowance): boolean => cases > 0 && bytes > 0;

export function steer(runner: Runner, depth: Depth, seed: number): void {
  new Steerer(runner, seed).steer(ALLOWANCES[depth]);
}
