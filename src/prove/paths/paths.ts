/**
 * Goes through the paths of a situation, depth first. Each path is run from the start: it follows the decisions that
 * it shares with the one before, and then makes new ones.
 */
import type { Refuter } from '../../engines/symbolic/refuter.ts';
import { greater, lesser } from '../../engines/symbolic/terms/bounds.ts';
import { below } from '../../engines/symbolic/terms/comparisons.ts';
import { not } from '../../engines/symbolic/terms/logic.ts';
import { constant, type Term, TRUE } from '../../engines/symbolic/terms/term.ts';

/** Thrown when a path comes to a state from which everything has already been proved. */
export const ALREADY_PROVED = Symbol('already proved');

interface Decision {
  condition: Term;
  holds: boolean;
  /** Missing if the condition could go only one way. */
  fork?: Fork;
}

interface Fork {
  state: string | undefined;
  /** The constraints that were needed to rule something out, anywhere after this fork. */
  needs: Set<Term>;
  /** The instructions that came before it, and the most that any path through it has come to. */
  before: number;
  most: number;
}

/** What the proof of all the paths from a state rested on, and the most instructions that one of them took. */
interface Proved {
  needs: Term[];
  instructions: number;
}

/** States are remembered until they come to so many characters. */
const MOST_REMEMBERED = 40_000_000;

export class Paths {
  /** What is true on the current path, as far as it has been decided: the assumptions, then one for each fork. */
  readonly constraints: Term[];
  /** The most instructions that a path may take, and how many the current one has. */
  readonly budget: number;
  instructions = 0;
  private readonly refuter: Refuter;
  private readonly decisions: Decision[] = [];
  private readonly forks: Fork[] = [];
  private followed = 0;
  /** States that were proved both ways from a fork. */
  private readonly proved = new Map<string, Proved>();
  private remembered = 0;

  constructor(refuter: Refuter, assumptions: Term[], budget = Number.POSITIVE_INFINITY) {
    this.budget = budget;
    this.refuter = refuter;
    this.constraints = [...assumptions];
  }

  /**
   * Whether the condition holds on this path. At a fork, the side on which it does comes first.
   * `stateOf` must tell apart any two states whose futures differ; it lets paths that meet again share the rest.
   */
  holds(condition: Term, stateOf?: () => string): boolean {
    if (condition.isConstant) return condition === TRUE;
    const decision = this.decisions[this.followed] ?? this.decide(condition, stateOf);
    if (decision.condition !== condition) throw new Error('a path did not repeat itself');
    this.followed++;
    return decision.holds;
  }

  /** Whether the condition is seen to hold on this path. It never forks. */
  implies(condition: Term): boolean {
    if (condition.isConstant) return condition === TRUE;
    if (this.followed === this.decisions.length) {
      const ruling = this.refuter.rule(condition, this.constraints);
      if (ruling?.holds) this.relyOn(ruling.reasons);
      this.decisions.push({ condition, holds: ruling?.holds === true });
    }
    return this.holds(condition);
  }

  /** The term's value on this path. Each of its other values from `min` to `max` gets a path of its own. */
  valueOf(term: Term, min = term.min, max = term.max): bigint {
    let [low, high] = [greater(min, term.min), lesser(max, term.max)];
    while (low < high) {
      const middle = (low + high + 1n) / 2n;
      if (this.holds(below(term, constant(middle, term.width)))) high = middle - 1n;
      else low = middle;
    }
    return low;
  }

  /** Records that something was ruled out on this path, by these constraints. */
  relyOn(reasons: Iterable<Term>): void {
    const fork = this.forks.at(-1);
    if (fork) for (const reason of reasons) fork.needs.add(reason);
  }

  /** The current path is proved. Moves to the next, if there is one. */
  next(): boolean {
    const { decisions, constraints } = this;
    this.cameTo(this.instructions);
    this.followed = this.instructions = 0;
    for (let last = decisions.pop(); last; last = decisions.pop()) {
      const { condition, holds, fork } = last;
      if (!fork) continue;
      fork.needs.delete(constraints.pop() as Term);
      if (holds) {
        decisions.push({ condition, holds: false, fork });
        constraints.push(not(condition));
        return true;
      }
      this.forks.pop();
      this.relyOn(fork.needs);
      this.cameTo(fork.most);
      if (fork.state === undefined || this.remembered > MOST_REMEMBERED) continue;
      this.remembered += fork.state.length;
      this.proved.set(fork.state, { needs: [...fork.needs], instructions: fork.most - fork.before });
    }
    return false;
  }

  private cameTo(instructions: number): void {
    const fork = this.forks.at(-1);
    if (fork) fork.most = Math.max(fork.most, instructions);
  }

  private decide(condition: Term, stateOf?: () => string): Decision {
    const { constraints } = this;
    const repeated = [condition, not(condition)].find((each) => constraints.includes(each));
    const ruling = repeated
      ? { holds: repeated === condition, reasons: [repeated] }
      : this.refuter.rule(condition, constraints);
    if (ruling) this.relyOn(ruling.reasons);
    const decision = {
      condition,
      holds: ruling?.holds ?? true,
      fork: ruling ? undefined : this.fork(condition, stateOf),
    };
    this.decisions.push(decision);
    return decision;
  }

  private fork(condition: Term, stateOf?: () => string): Fork {
    // The first fork cannot be met again.
    const state = stateOf && this.forks.length > 0 ? `${condition.id} ${stateOf()}` : undefined;
    const proved = state === undefined ? undefined : this.proved.get(state);
    const fits = proved && this.instructions + proved.instructions <= this.budget;
    if (fits && proved.needs.every((each) => this.constraints.includes(each))) {
      this.relyOn(proved.needs);
      this.instructions += proved.instructions;
      throw ALREADY_PROVED;
    }
    const fork = { state, needs: new Set<Term>(), before: this.instructions, most: this.instructions };
    this.forks.push(fork);
    this.constraints.push(condition);
    return fork;
  }
}
