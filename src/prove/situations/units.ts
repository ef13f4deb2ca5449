/** Makes the units of a buffer from the facts about them, so that few facts are left to be assumed. */
import type { Fact } from '../../contracts/meaning/classes.ts';
import { valueAt } from '../../contracts/meaning/linear.ts';
import type { Unit } from '../../contracts/meaning/meaning.ts';
import { below, equal } from '../../engines/symbolic/terms/comparisons.ts';
import { choose, not, xor } from '../../engines/symbolic/terms/logic.ts';
import { bitOf, concat, extract } from '../../engines/symbolic/terms/slices.ts';
import { plus } from '../../engines/symbolic/terms/sums.ts';
import { constant, isZero, type Term, TRUE } from '../../engines/symbolic/terms/term.ts';
import { type Buffer, type Inputs, NOT_ZERO, range } from '../scene/situation.ts';
import type { Sizes } from './sizes.ts';

const CASE_BIT = 5;
const withCase = (unit: Term, bit: Term): Term =>
  concat([extract(unit, 0, CASE_BIT), bit, extract(unit, CASE_BIT + 1, 2)]);
const isLetter = (unit: Term): Term => below(plus(withCase(unit, TRUE), -0x61), constant(26, 8));
const inCase = (unit: Term, bit: Term): Term => withCase(unit, choose(isLetter(unit), bit, bitOf(unit, CASE_BIT)));

export const folded = (unit: Term, ignoresCase: boolean): Term => (ignoresCase ? inCase(unit, TRUE) : unit);

/** The buffers of one situation, made in order. */
export class Contents {
  readonly buffers: Buffer[] = [];
  /** The facts that the units do not carry in themselves. */
  readonly assumptions: Term[] = [];
  private readonly inputs: Inputs;
  private readonly sizes: Sizes;
  private readonly termFor: (unit: Unit) => Term;

  constructor(inputs: Inputs, sizes: Sizes, termFor: (unit: Unit) => Term) {
    this.inputs = inputs;
    this.sizes = sizes;
    this.termFor = termFor;
  }

  add(name: string, count: number, facts: Fact[]): Buffer {
    const ranges = facts.map(({ start, end }) => [valueAt(start, this.sizes), valueAt(end, this.sizes)]);
    const cuts = [...new Set([0, count, ...ranges.flat()])].filter((at) => at <= count).sort((a, b) => a - b);
    // As c xor a symbol, a unit needs no fact about c, and code that xors with c cancels it.
    const { to } = facts[0] ?? {};
    const relativeTo =
      to?.kind === 'char' && facts.every((each) => each.to.kind === 'char') ? this.termFor(to) : undefined;
    const units = cuts.slice(1).flatMap((end, index) => {
      const holding = facts.filter((_, at) => ranges[at][0] <= cuts[index] && end <= ranges[at][1]);
      return this.run(name, cuts[index], end, holding, relativeTo);
    });
    this.buffers.push({ name, units, relativeTo });
    return this.buffers.at(-1) as Buffer;
  }

  /** Units of which the same facts hold. */
  private run(name: string, start: number, end: number, facts: Fact[], relativeTo: Term | undefined): Term[] {
    const { inputs } = this;
    const tie = facts.find(({ isEqual }) => isEqual);
    if (tie) {
      const { to } = tie;
      const others = facts.filter((each) => each !== tie);
      return range(start, end).map((index) => {
        const model = this.operand(to, index);
        for (const fact of others) this.assume(fact, model, index);
        const mayChangeCase = to.kind === 'buffer' && to.ignoresCase;
        return mayChangeCase ? inCase(model, bitOf(inputs.unit(name, index), CASE_BIT)) : model;
      });
    }
    if (relativeTo)
      return inputs
        .units(name, start, end, facts.length > 0 ? NOT_ZERO : undefined)
        .map((unit) => xor(relativeTo, unit));
    const factsAt = (index: number) => {
      const avoided = facts.map(({ to }) => this.operand(to, index));
      const avoids = avoided.filter((each) => each.unknown);
      return { ...(avoided.some(isZero) && NOT_ZERO), ...(avoids.length > 0 && { avoids }) };
    };
    if (facts.every(({ to }) => to.kind === 'char' || (to.kind === 'constant' && to.value === 0)))
      return inputs.units(name, start, end, factsAt(start));
    return range(start, end).map((index) => {
      const unit = inputs.unit(name, index, factsAt(index));
      for (const fact of facts) this.assume(fact, unit, index);
      return unit;
    });
  }

  private operand(to: Fact['to'], index: number): Term {
    return to.kind === 'buffer' ? this.buffers[to.buffer].units[index] : this.termFor(to);
  }

  private assume({ to, isEqual }: Fact, unit: Term, index: number): void {
    const ignoresCase = to.kind === 'buffer' && to.ignoresCase;
    const areEqual = equal(folded(unit, ignoresCase), folded(this.operand(to, index), ignoresCase));
    const condition = isEqual ? areEqual : not(areEqual);
    if (condition !== TRUE) this.assumptions.push(condition);
  }
}
