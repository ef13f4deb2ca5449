/** Looks for the paths that planned cases seldom or never take, and gives each one found many cases of its own. */

import { Random } from '../../random.ts';
import { PAGE } from '../../x86/image.ts';
import { goalsOf } from '../coverage/coverage.ts';
import { lengthNear, SHORT, TURNS } from '../plan/families.ts';
import { type Depth, shareFor } from '../plan/plan.ts';
import type { Shape } from '../plan/shape.ts';
import { audit } from '../running/audit.ts';
import type { Runner } from '../running/runner.ts';
import { Varier } from './vary.ts';

interface Allowance {
  cases: number;
  /** Bytes or, for audits, loads. */
  work: number;
}

/** At `normal`: for the search, and for the cases and the audits that the paths found share, and that one may have. */
const SEARCH = { cases: 20_000, work: 4e8 };
const FOLLOW = { all: { cases: 60_000, work: 9e8 }, one: { cases: 4000, work: 3e8 } };
const AUDITS = { all: { cases: 6000, work: 3e6 }, one: { cases: 600, work: 1e6 } };
/** A twin takes each byte by itself, so a long call costs it far more than it does a vector loop. */
const TWIN_WORK = 1 / 16;
const SCALES: Record<Depth, number> = { quick: 0.01, normal: 1, deep: 16 };

/** Paths that this many cases of up to this length take are common, and the plan sees to them. */
const WARM_UP = { cases: 256, length: 128 };
/** Asking for coverage costs more than a short case, so it is asked once for this many. */
const BATCH = 32;
/** Every routine is audited at medium lengths too, but one that reads byte by byte not for long. */
const USUAL_AUDITS = { cases: 600, work: 1e5 };

const hasLeft = ({ cases, work }: Allowance): boolean => cases > 0 && work > 0;
const justSo = (cases: number): Allowance => ({ cases, work: Number.POSITIVE_INFINITY });

function charge(allowances: Allowance[], work: number): void {
  for (const allowance of allowances) {
    allowance.cases--;
    allowance.work -= work;
  }
}

class Steerer {
  private readonly runner: Runner;
  private readonly random: Random;
  private readonly varier: Varier;
  private readonly scale: number;
  private readonly workScale: number;
  private readonly goals: Set<number>;
  private readonly seen = new Set<number>();
  /** Shapes that reached something first, pinned. */
  private readonly finds: Shape[] = [];
  private readonly thresholds: number[];
  private isOver = false;

  constructor(runner: Runner, depth: Depth, seed: number) {
    const { subject } = runner.harness;
    this.runner = runner;
    this.random = new Random(seed, -1);
    this.varier = new Varier(subject, this.random, runner.constants);
    this.scale = SCALES[depth] * shareFor(subject, runner.corpus);
    this.workScale = subject.routine.twin ? TWIN_WORK : 1;
    this.goals = new Set(goalsOf(subject.routine));
    const sizes = runner.constants.sizes.flatMap((size) => [size, (size / subject.unit) | 0]);
    this.thresholds = [...new Set([...sizes, SHORT, PAGE])];
  }

  steer(): void {
    const { varier, random, finds } = this;
    this.runner.takeCoverage();
    this.spend([justSo(WARM_UP.cases)], () => varier.fresh(random.smallBelow(WARM_UP.length)));
    const common = finds.length;
    this.search();
    this.share(common, FOLLOW, (find, allowances) => this.spend(allowances, () => varier.vary(find)));
    // A plain copy that skips a byte is wrong on any data.
    if (!this.runner.drawer.strategy.dependsOnData) return;
    this.audit([this.scaled(USUAL_AUDITS)], () => varier.fresh(SHORT + random.smallBelow(PAGE)));
    this.share(common, AUDITS, (find, allowances) => this.audit(allowances, () => varier.vary(find)));
  }

  private scaled({ cases, work }: Allowance): Allowance {
    return { cases: cases * this.scale, work: work * this.scale * this.workScale };
  }

  private search(): void {
    const { varier, random } = this;
    const allowance = this.scaled(SEARCH);
    // Short cases come first, so that no path is followed at a greater length than it needs.
    this.spend([justSo(allowance.cases / 16), allowance], () => varier.fresh(WARM_UP.length + random.below(2 * SHORT)));
    // Code often compares with a multiple of a constant.
    const sizes = new Set([1, 2, 4, 8, 16].flatMap((factor) => this.thresholds.map((each) => each * factor)));
    for (const size of [...sizes].sort((a, b) => a - b)) {
      let turn = 0;
      this.spend([justSo(size < varier.longest ? 3 : 0), allowance], () => {
        const shape = varier.fresh(size + 64 + random.below(256));
        // An early terminator leaves the rest to be padded.
        shape.position = turn++ === 1 ? random.below(32) : shape.length;
        return shape;
      });
    }
    this.stretch({ cases: allowance.cases / 4, work: allowance.work / 2 }, allowance);
    while (!this.isOver && this.goals.size > 0 && hasLeft(allowance))
      this.spend([justSo(BATCH), allowance], () => this.explore());
  }

  /** A test of the length may lie behind another, such as that for c = 0. So each find is tried at each threshold. */
  private stretch(...allowances: Allowance[]): void {
    for (const threshold of this.thresholds.toSorted((a, b) => a - b)) {
      for (const find of this.finds.filter(({ length }) => length < threshold)) {
        const length = Math.min(threshold + 64 + this.random.below(256), this.varier.longest);
        if (this.goals.size > 0) this.spend([justSo(1), ...allowances], () => Object.assign(find.copy(), { length }));
      }
    }
  }

  private explore(): Shape {
    const { random, finds, varier } = this;
    // Later finds are the rarer ones, and nearer to what is still missing.
    if (finds.length > 0 && !random.oneIn(4))
      return varier.vary(finds[finds.length - 1 - random.smallBelow(finds.length)]);
    const threshold = random.pick(this.thresholds) * (1 + random.smallBelow(4));
    const isAffordable = threshold < 1 << 14 || random.oneIn(threshold >> 12);
    return varier.fresh(
      isAffordable ? lengthNear(threshold, random.below(TURNS), random) : random.smallBelow(2 * PAGE),
    );
  }

  /** Gives each find from `first` on, and any that turn up meanwhile, an even share of what is left. */
  private share(first: number, limits: typeof FOLLOW, use: (find: Shape, allowances: Allowance[]) => void): void {
    const left = this.scaled(limits.all);
    for (let index = first; index < this.finds.length; index++) {
      const waiting = this.finds.length - index;
      use(this.finds[index], [
        this.scaled(limits.one),
        { cases: left.cases / waiting, work: left.work / Math.sqrt(waiting) },
        left,
      ]);
    }
  }

  private spend(allowances: Allowance[], next: () => Shape): void {
    while (!this.isOver && allowances.every(hasLeft)) {
      const batch: Shape[] = [];
      for (let units = 0; batch.length < BATCH && units < 1 << 16 && allowances.every(hasLeft); ) {
        const shape = next();
        batch.push(shape);
        units += shape.length;
        charge(allowances, shape.length * this.runner.harness.subject.unit);
      }
      this.run(batch);
    }
  }

  private run(batch: Shape[]): void {
    const { runner } = this;
    const takeFresh = (): number[] => [...runner.takeCoverage(this.seen)].filter((key) => !this.seen.has(key));
    this.isOver = !batch.every(runner.visit);
    if (this.isOver || takeFresh().length === 0) return;
    for (const shape of batch) {
      runner.harness.call(runner.drawer.draw(shape));
      const fresh = takeFresh();
      for (const key of fresh) {
        this.seen.add(key);
        this.goals.delete(key);
      }
      if (fresh.length > 0) this.finds.push(this.varier.pinned(shape, runner.drawer));
    }
  }

  private audit(allowances: Allowance[], next: () => Shape): void {
    const { runner } = this;
    while (!this.isOver && allowances.every(hasLeft)) {
      const shape = Object.assign(next(), { plain: true });
      shape.position = shape.length;
      const found = audit(runner, shape);
      const pinned = this.varier.pinned(shape, runner.drawer);
      // A match or a difference goes there, and then the terminator.
      const trials = found?.unread.flatMap((at) => [{ position: at }, { position: at, length: at }]);
      this.isOver = !trials?.every((trial) => runner.visit(Object.assign(pinned.copy(), trial)));
      charge(allowances, Math.max(found?.loads ?? 0, shape.length >> 6));
    }
  }
}

export function steer(runner: Runner, depth: Depth, seed: number): void {
  // What learning reached, or found wrong, was in a machine of its own.
  for (const call of runner.corpus?.finds ?? []) runner.judge(call);
  new Steerer(runner, depth, seed).steer();
}
