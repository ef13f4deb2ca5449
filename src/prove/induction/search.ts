/**
 * Induction over one class of calls. Every cycle of the code is cut at a head, and each head has an invariant. Paths
 * are followed from the entry and from each head, and a head's invariant is weakened to hold each path that comes to
 * it. Once none changes, they hold in every round, and so every call is on some path that was judged.
 */

import { Suspicion } from '../paths/endings.ts';
import { IMPOSSIBLE } from './linear/facts.ts';
import { minus } from './linear/form.ts';
import { isBounded, type Meter } from './linear/projection.ts';
import type { Coordinates } from './loops/bounds.ts';
import { Head } from './loops/head.ts';
import { Liveness } from './loops/liveness.ts';
import { FLAG_BITS, layoutOf } from './loops/places.ts';
import { endlessPassage, type Passage } from './loops/termination.ts';
import { Snag, Split } from './path/endings.ts';
import { judgeReturn, requireTests } from './path/ends.ts';
import type { Knowledge } from './path/knowledge.ts';
import type { Path, Trail } from './path/path.ts';

/** Where a path ended badly, and what is known of the calls that may take it. */
export interface Stop {
  at: number;
  snag: Snag;
  knowledge: Knowledge;
}

/** A passage between heads, and a path that takes it. */
export interface Round extends Passage<Head> {
  path: Path;
}

export interface SearchOptions {
  meter: Meter;
  /** Follows only the first and the last case of a split by value. That is quick, and proves nothing. */
  isSketch?: boolean;
  /** Keeps a loop's first round out of its invariant, and has one for before a match and one for after. */
  isFine?: boolean;
  /** Lets an invariant speak of how far each pointer is into its page. */
  knowsPages?: boolean;
}

const MOST_HEADS = 64;
const MOST_STRETCHES = 8;
const MANY_CASES = 16;
const MOST_STOPS = 8;
const NEW_CUT = Symbol('new cut');

export class Search {
  readonly stops: Stop[] = [];
  /** Paths that weakened an invariant. A fault that needs many rounds often shows first as one of these. */
  readonly turns: Knowledge[] = [];
  paths = 0;
  private readonly entry: Path;
  private readonly options: SearchOptions;
  private readonly cuts = new Set<number>();
  private readonly heads = new Map<string, Head>();
  /** For each head that has been followed to the end: the invariant that it had, and the ways on from it. */
  private readonly followed = new Map<Head, { version: object; rounds: Round[] }>();
  private readonly liveness: Liveness;
  private occasion = 0;

  constructor(entry: Path, options: SearchOptions) {
    this.entry = entry;
    this.options = options;
    this.liveness = new Liveness(entry.setting.calls.subject);
  }

  get rounds(): Round[] {
    return [...this.followed.values()].flatMap(({ rounds }) => rounds);
  }

  /** The class is proved if this was no sketch, and leaves no stops. */
  run(): void {
    // A sketch brings the invariants near their last form, so that most heads are followed in full only once.
    for (const isSketch of this.options.isSketch ? [true] : [true, false]) {
      this.followed.clear();
      while (!this.explore(undefined, isSketch));
      for (let head = this.staleHead(); head && this.stops.length === 0; head = this.staleHead())
        this.explore(head, isSketch);
      if (this.stops.length > 0) return;
    }
    const endless = endlessPassage(this.rounds) as Round | undefined;
    if (endless) this.stop(endless.path, new Snag('the loop cannot be shown to end', endless.path.knowledge));
  }

  private staleHead(): Head | undefined {
    return [...this.heads.values()].find((head) => {
      const version = this.followed.get(head)?.version;
      return !version || version !== head.version;
    });
  }

  /** Follows every path from a head, or from the entry. False if it must begin again. */
  private explore(from: Head | undefined, isSketch: boolean): boolean {
    const start = from?.start();
    const version = from?.version;
    const rounds = new Map<string, Round>();
    // Splits by value wait, since it is mostly the other paths that go round the loop and weaken its invariant.
    const [pending, waiting] = [[start?.path ?? this.entry.copy()], [] as Path[]];
    this.occasion++;
    if (from) this.followed.delete(from);
    for (let path = pending.pop(); path && this.stops.length < MOST_STOPS; path = pending.pop() ?? waiting.pop()) {
      try {
        if (!from && !path.trail) requireTests(path);
        const to = this.follow(path, from);
        const round = from && start && to && roundOf(from, start.coordinates, to, path);
        if (round) rounds.set(`${[...this.heads.values()].indexOf(round.to)} ${[...round.gains]}`, round);
        this.paths++;
      } catch (ending) {
        if (ending === NEW_CUT) return false;
        if (ending instanceof Split) {
          const paths = this.cases(path, ending, isSketch);
          if (this.cutsToMerge(path, ending, paths)) return false;
          (ending.number ? waiting : pending).push(...paths);
        } else if (ending instanceof Snag) this.stop(path, ending);
        else if (ending instanceof Suspicion)
          this.stop(path, new Snag(ending.obstacle ?? 'it may use memory that is not its own'));
        else if (ending !== IMPOSSIBLE) throw ending;
      }
      if (from?.version !== version) return false;
    }
    if (from) this.followed.set(from, { version: version as object, rounds: [...rounds.values()] });
    return true;
  }

  private cases(path: Path, { cases, number }: Split, isSketch: boolean): Path[] {
    const pathFor = (assume: Split['cases'][number]): Path[] => {
      const copy = path.copy();
      try {
        assume(copy.knowledge);
        const { calls } = copy.setting;
        const { facts, parameters } = copy.knowledge;
        return (number ? calls.areMoot(facts, parameters) : calls.arePlainlyShort(facts, parameters)) ? [] : [copy];
      } catch (ending) {
        if (ending === IMPOSSIBLE) return [];
        throw ending;
      }
    };
    const isSampled = isSketch && number && cases.length > 2;
    return (isSampled ? [cases[0], cases[cases.length - 1]] : cases).flatMap(pathFor).reverse();
  }

  /** Paths that parted by an address's low bits are joined again, rather than each be split by a size too. */
  private cutsToMerge(path: Path, { number, cases }: Split, paths: Path[]): boolean {
    if (!number || cases.length < MANY_CASES || paths.length === 0 || this.options.isFine) return false;
    const { facts, parameters } = path.knowledge;
    const sizes = parameters.slice(path.setting.calls.addresses.length, -1).map((each) => facts.normal(each));
    if (!sizes.some(({ variables }) => variables.some((each) => number.variables.includes(each)))) {
      for (const each of paths) each.alignedAt ??= path.at;
      return false;
    }
    let cut: number | undefined;
    for (let step = path.trail; step && step.at !== path.alignedAt; step = step.before)
      if (step.loadsBuffer) cut = step.at;
    if (path.alignedAt === undefined || path.alignedAt === path.at || cut === undefined || this.cuts.has(cut))
      return false;
    this.cuts.add(cut);
    return true;
  }

  private stop(path: Path, snag: Snag): void {
    const knowledge = snag.knowledge ?? path.knowledge;
    if (!snag.knowledge && isMoot(path, knowledge)) return;
    const isAfter = path.at === undefined || !path.setting.code.stepAt(path.at);
    this.stops.push({ at: (isAfter ? path.trail?.at : undefined) ?? path.at ?? 0, snag, knowledge });
  }

  /** Runs a path to its return, or to the head that it gives. */
  private follow(path: Path, from: Head | undefined): Head | undefined {
    for (;;) {
      const { at, trail } = path;
      if (at === undefined) return void judgeReturn(path);
      if (path.isRepeating ? trail : trail && this.cuts.has(at) && this.stopsAt(path, from))
        return this.arrive(path, from);
      if (trail && at <= trail.at) this.cutAnyCycle(path);
      this.options.meter.spend(10);
      path.step();
    }
  }

  private stopsAt({ at, trail }: Path, from: Head | undefined): boolean {
    if (!this.options.isFine || at === from?.at) return true;
    for (let step = trail; step; step = step.before) if (step.at === at) return true;
    return false;
  }

  private cutAnyCycle({ at, returns, trail }: Path): void {
    const cycle: Trail[] = [];
    for (let step = trail; step; step = step.before) {
      if (this.cuts.has(step.at)) return;
      cycle.unshift(step);
      if (step.at !== at || `${step.returns}` !== `${returns}`) continue;
      this.cuts.add(this.bestCut(cycle));
      throw NEW_CUT;
    }
  }

  /** A head forgets flags and data, so the best is before a load, with no flag and fewest registers in use. */
  private bestCut(cycle: Trail[]): number {
    const costs = cycle.map(({ at, returns, loadsBuffer }) => {
      const live = this.liveness.at(at, returns);
      return (live & FLAG_BITS ? 1000 : 0) + (loadsBuffer ? live.toString(2).replaceAll('0', '').length : 100);
    });
    return cycle[costs.indexOf(Math.min(...costs))].at;
  }

  private arrive(path: Path, from: Head | undefined): Head | undefined {
    if (isMoot(path, path.knowledge)) return undefined;
    if (path.buffers.written.length > MOST_STRETCHES) throw new Snag('its stores leave too many gaps');
    const key = `${layoutOf(path)} ${this.options.isFine ? path.buffers.region : ''}`;
    const known = this.heads.get(key);
    if (!known) {
      if (this.heads.size === MOST_HEADS) throw new Snag('its loops have too many shapes');
      return this.heads
        .set(key, new Head(path, this.liveness.at(path.at as number, path.returns), this.options.knowsPages))
        .get(key);
    }
    const { isWeaker, isReshaped } = known.include(path, this.occasion, !from ? 0 : from === known ? 2 : 1);
    if (isWeaker && from) this.turns.push(path.knowledge);
    // The ways to this head must be measured by its new numbers.
    if (isReshaped)
      for (const [head, { rounds }] of this.followed)
        if (rounds.some(({ to }) => to === known)) this.followed.delete(head);
    return known;
  }
}

function isMoot({ setting }: Path, { facts, parameters }: Knowledge): boolean {
  try {
    return setting.calls.areMoot(facts, parameters);
  } catch (ending) {
    if (ending === IMPOSSIBLE) return true;
    throw ending;
  }
}

function roundOf(from: Head, before: Coordinates, to: Head, path: Path): Round {
  const { facts } = path.knowledge;
  const gains = new Map<string, bigint>();
  for (const [variable, now] of to.coordinatesOf(path)) {
    const then = before.get(variable);
    if (!then || variable < path.knowledge.parameters.length) continue;
    const [reach, gain] = [facts.span(then), facts.span(minus(now, then))];
    if (isBounded(reach.max) && isBounded(gain.min)) gains.set(`${variable} up`, gain.min);
    if (isBounded(reach.min) && isBounded(gain.max)) gains.set(`${variable} down`, -gain.max);
  }
  return { from, to, gains, path };
}
