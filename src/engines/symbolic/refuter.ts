/** Shows quickly, without the solver, that a condition cannot hold on a path. */
import { Circuits, isOpaque } from './circuits.ts';
import { ALWAYS, type Diagram, Diagrams, NEVER, opposite, TOO_LARGE } from './diagrams.ts';
import { inputsAndFacts, subterms } from './terms/evaluate.ts';
import type { Term } from './terms/term.ts';

/** The steps that one condition, or one question, may take: some tens of milliseconds. */
const ALLOWANCE = 250_000;
const MOST_CIRCUITS = 150_000;

interface Condition {
  /** Undefined if it would be too large. */
  diagram: Diagram | undefined;
  /** The symbols, and the opaque tests, that it is a function of. */
  unknowns: Term[];
}

/** Which way a condition must go, and the constraints that show it. */
export interface Ruling {
  holds: boolean;
  reasons: Term[];
}

/** The constraints that share an unknown with the first ones, directly or through each other. */
export function related(first: Term[], constraints: readonly Term[], unknownsOf: (term: Term) => Term[]): Term[] {
  const unknowns = new Set(first);
  const found = new Set<Term>();
  for (let before = -1; before < found.size; ) {
    before = found.size;
    for (const constraint of constraints) {
      if (found.has(constraint) || !unknownsOf(constraint).some((each) => unknowns.has(each))) continue;
      found.add(constraint);
      for (const each of unknownsOf(constraint)) unknowns.add(each);
    }
  }
  return [...found];
}

/** Whatever is too large is left out. That can only make more seem possible. */
export class Refuter {
  private readonly diagrams = new Diagrams();
  private circuits = new Circuits(this.diagrams);
  private readonly conditions = new Map<Term, Condition>();
  private readonly facts = new Map<Term, Diagram>();

  /** Undefined if the condition may go either way, for all that can be seen. */
  rule(condition: Term, constraints: readonly Term[]): Ruling | undefined {
    if (!this.diagrams.allow(2 * ALLOWANCE) || this.circuits.size > MOST_CIRCUITS) this.forget();
    const { diagram, unknowns } = this.conditionFor(condition);
    if (diagram === undefined) return undefined;
    if (diagram === NEVER || diagram === ALWAYS) return { holds: diagram === ALWAYS, reasons: [] };
    const reasons = related(unknowns, constraints, (each) => this.conditionFor(each).unknowns);
    return this.attempt(() => {
      const { diagrams } = this;
      let given = this.allFacts(unknowns);
      for (const reason of reasons) {
        const constraint = this.conditionFor(reason);
        given = diagrams.and(given, diagrams.and(constraint.diagram as Diagram, this.allFacts(constraint.unknowns)));
      }
      if (diagrams.and(given, diagram) === NEVER) return { holds: false, reasons };
      return diagrams.and(given, opposite(diagram)) === NEVER ? { holds: true, reasons } : undefined;
    });
  }

  get steps(): number {
    return this.diagrams.steps;
  }

  forget(): void {
    this.diagrams.clear();
    this.circuits = new Circuits(this.diagrams);
    this.conditions.clear();
    this.facts.clear();
  }

  private attempt<T>(work: () => T): T | undefined {
    try {
      return this.diagrams.allow(ALLOWANCE) ? work() : undefined;
    } catch (error) {
      // A RangeError is a diagram too deep for the stack.
      if (error === TOO_LARGE || error instanceof RangeError) return undefined;
      throw error;
    }
  }

  private conditionFor(term: Term): Condition {
    let condition = this.conditions.get(term);
    if (condition) return condition;
    if (term.operator === 'not') {
      const { diagram, unknowns } = this.conditionFor(term.inputs[0]);
      condition = { diagram: diagram === undefined ? undefined : opposite(diagram), unknowns };
    } else {
      const diagram = this.attempt(() => this.circuits.bitsOf(term)[0]);
      const parts =
        diagram === undefined ? [] : subterms([term], (each) => (isOpaque(each) ? [] : inputsAndFacts(each)));
      condition = { diagram, unknowns: parts.filter((each) => each.unknown || isOpaque(each)) };
    }
    this.conditions.set(term, condition);
    return condition;
  }

  private allFacts(unknowns: Term[]): Diagram {
    return unknowns.reduceRight((facts, each) => this.diagrams.and(facts, this.factsOf(each)), ALWAYS);
  }

  private factsOf(unknown: Term): Diagram {
    if (!unknown.unknown) return ALWAYS;
    let facts = this.facts.get(unknown);
    if (facts === undefined) {
      facts = this.circuits.factsOf(unknown);
      this.facts.set(unknown, facts);
    }
    return facts;
  }
}
