import { type Case, copyCase } from '../../contracts/case.ts';
import { Harness } from '../../harness/harness.ts';
import { INVALID, NO_RETURN, type Outcome } from '../../harness/kinds.ts';
import { MAX_BUFFER_SIZE } from '../../harness/memory/addresses.ts';
import type { Subject } from '../../harness/subject.ts';
import { Random } from '../../random.ts';
import { answerOf } from '../contract-faults.ts';
import { instructionsOf } from '../coverage/coverage.ts';
import type { Corpus } from '../learning/corpus.ts';
import { learn } from '../learning/learn.ts';
import { runLong } from '../long/long-runs.ts';
import { type Constants, constantsOf } from '../plan/constants.ts';
import { Drawer } from '../plan/draw.ts';
import { type Chunk, type Depth, planFor, walkChunk } from '../plan/plan.ts';
import { Shape } from '../plan/shape.ts';
import { steer } from '../steering/steer.ts';
import { emptyTally, OUTCOME_HASHES, precedes, type Tally } from './tally.ts';

/** Part `index` of `count`, counted from 0. */
export interface Share {
  index: number;
  count: number;
}

export const WHOLE: Share = { index: 0, count: 1 };

export interface SweepOptions {
  depth: Depth;
  seed: number;
  share: Share;
  /** Ends the sweep after the first chunk in which something fails. */
  stopAtFirst?: boolean;
  /** Told of the fraction done. */
  onProgress?: (fraction: number) => void;
  /** Told of each valid call. The case is reused for the next: copy it to keep it. */
  onCase?: (call: Case, outcome: Outcome) => void;
}

/**
 * A chunk ends once its failures have cost this much, in instructions. An endless call costs a whole budget.
 * On Unicorn any call is dear, so a routine that fails often gets its verdict from a few calls in each chunk.
 */
const WASTE_ALLOWANCE = 100_000;
const FAILURE_COST = { builtin: 0, unicorn: WASTE_ALLOWANCE / 8 };

const FAILED_ALLOCATION_WEIGHT = 1 << 29;
const SCOUT = { cases: 48, longest: 1100 };

/** Makes the calls that shapes stand for, and keeps the tally. */
export class Runner {
  readonly harness: Harness;
  readonly constants: Constants;
  readonly corpus: Corpus | undefined;
  readonly drawer: Drawer;
  private readonly tally: Tally;
  private readonly covered = new Set<number>();
  private readonly onCase: SweepOptions['onCase'];
  /** The chunk in hand, and what its failures have cost. */
  private order = 0;
  private wasted = 0;
  private scouted: boolean | undefined = undefined;

  constructor(subject: Subject, { depth, seed, onCase }: SweepOptions) {
    const { routine } = subject;
    this.constants = constantsOf(routine.program, instructionsOf(routine));
    this.corpus = learn(subject, depth, seed);
    this.drawer = new Drawer(subject, seed, this.constants, this.corpus);
    this.tally = emptyTally(subject.roles.buffers.length);
    this.onCase = onCase;
    this.harness = new Harness(subject);
  }

  get hasFailed(): boolean {
    return this.tally.examples.length > 0;
  }

  begin(order: number): void {
    this.order = order;
    this.wasted = 0;
  }

  /** False once the chunk should end. */
  readonly visit = (shape: Shape): boolean => this.judge(this.drawer.draw(shape));

  /** The same for a case. */
  judge(call: Case): boolean {
    const { harness, tally } = this;
    const outcome = harness.call(call);
    if (outcome === INVALID) {
      const { why } = harness.expectation.invalidity;
      if (why === 'reference' || why === 'assumption') tally.rejected++;
      return true;
    }
    const { extent } = harness.layout.regions[harness.twin ? this.drawer.strategy.main : 0];
    tally.cases++;
    tally.instructions += harness.instructions;
    if (extent > tally.longest) tally.longest = extent;
    if (harness.twin?.hasWritten === false) tally.outcomes[this.hashOfResult()]++;
    this.onCase?.(call, outcome);
    return outcome === 0 || this.noteFailure(call, outcome);
  }

  runChunk(chunk: Chunk): void {
    let left = chunk.count;
    const isWorthwhile = chunk.family.length <= SCOUT.longest || !this.isOftenEndless();
    if (isWorthwhile)
      walkChunk(this.harness.subject, chunk, (shape) => {
        if (!shape.stretch || shape.stretch.size <= MAX_BUFFER_SIZE) {
          left--;
          return this.visit(shape);
        }
        if (runLong(this, shape, shape.stretch)) left--;
        return true;
      });
    this.tally.skipped += left;
  }

  /** Whether a fixed set of short calls has an endless one. Long calls would then take long to show nothing new. */
  isOftenEndless(): boolean {
    this.scouted ??= this.scout();
    return this.scouted;
  }

  /** The coverage keys reached since this was last asked. `known` holds keys that it gave before, and may leave out. */
  takeCoverage(known?: ReadonlySet<number>): Set<number> {
    const keys = this.harness.machine.takeCoverage(known);
    for (const key of keys) this.covered.add(key);
    return keys;
  }

  finish(): Tally {
    this.takeCoverage();
    const reach = this.harness.layout.plain.regions.map((each): [number, number] => [
      each.reachBefore,
      each.reachAfter,
    ]);
    const twinCovered = [...(this.harness.twin?.harness.machine.takeCoverage() ?? [])];
    return { ...this.tally, twinCovered, reach, covered: [...this.covered], remarks: this.harness.remarks.list() };
  }

  /** A pointer counts from the first buffer, since that moves about. */
  private hashOfResult(): number {
    const { expectation, subject, layout } = this.harness;
    if (subject.returns === 'void') return 0;
    const origin = subject.returns === 'pointer' && expectation.result !== 0 ? layout.regions[0].address - 1 : 0;
    return Math.abs((expectation.result - origin) % OUTCOME_HASHES);
  }

  private scout(): boolean {
    const random = new Random(SCOUT.cases);
    const shape = new Shape();
    for (let turn = 1; turn <= SCOUT.cases; turn++) {
      shape.reset(random.next(), 0);
      shape.length = random.below((SCOUT.longest * turn) / SCOUT.cases);
      const call = this.drawer.draw(shape);
      if (!(this.harness.call(call) & NO_RETURN)) continue;
      this.noteFailure(call, NO_RETURN);
      return true;
    }
    return false;
  }

  private noteFailure(call: Case, outcome: Outcome): boolean {
    const { examples } = this.tally;
    let weight = 0;
    // A real buffer shows more than NULL does, so that comes last.
    for (const { size, address } of call.buffers) weight += address === 0 ? 64 : size;
    // A fault that shows only when malloc fails must not hide one of its kind that always shows.
    if (this.harness.fence.allocator?.hasFailed) weight += FAILED_ALLOCATION_WEIGHT;
    for (let bit = 0; outcome >> bit !== 0; bit++) {
      if ((outcome >> bit) & 1 && precedes(weight, this.order, examples[bit])) {
        examples[bit] = { call: copyCase(call), weight, order: this.order, answer: answerOf(this.harness) };
      }
    }
    const { budget, engineName } = this.harness.subject;
    this.wasted += outcome & NO_RETURN ? this.harness.budget() / budget : FAILURE_COST[engineName];
    return this.wasted < WASTE_ALLOWANCE;
  }
}

/** Runs a share of a routine's sweep. Steering counts as one chunk, and needs nothing from the others. */
export function sweep(subject: Subject, options: SweepOptions): Tally {
  const { depth, seed, share, stopAtFirst, onProgress } = options;
  const runner = new Runner(subject, options);
  try {
    const chunks = planFor(subject, runner.constants, depth, seed, runner.corpus);
    const isLast = ({ family }: Chunk): boolean => family.isStretched === true;
    // Stretched calls come after steering, since their large numbers undo the compiler's work on the loop over cases.
    const steps = [...chunks.filter((chunk) => !isLast(chunk)), undefined, ...chunks.filter(isLast)];
    for (let order = share.index; order < steps.length; order += share.count) {
      runner.begin(order);
      const chunk = steps[order];
      if (chunk) runner.runChunk(chunk);
      else if (!runner.isOftenEndless()) steer(runner, depth, seed);
      onProgress?.((order + 1) / steps.length);
      if (stopAtFirst && runner.hasFailed) break;
    }
    return runner.finish();
  } finally {
    runner.harness.dispose();
  }
}
