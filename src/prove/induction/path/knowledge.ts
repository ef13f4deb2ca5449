/** What is true on one path. A question that it cannot answer splits the path. */

import type { Refuter } from '../../../engines/symbolic/refuter.ts';
import { not } from '../../../engines/symbolic/terms/logic.ts';
import { FALSE, type Term, TRUE } from '../../../engines/symbolic/terms/term.ts';
import { type Facts, IMPOSSIBLE } from '../linear/facts.ts';
import {
  combine,
  denial,
  type Form,
  fixed,
  floorOver,
  gcd,
  isFixed,
  magnitude,
  minus,
  offset,
  over,
  single,
  sum,
  termsWhere,
} from '../linear/form.ts';
import { Snag, Split } from './endings.ts';

/** A step of a diagram is so much cheaper than a row of a projection. */
const STEPS_PER_WORK = 16;
const MOST_VALUES = 512n;
/** A number that may wrap around a register up to so many times is followed each way. */
const MOST_WRAPS = 3n;
/** No alignment is as large as this, and no register is as small. */
const WIDE = 1n << 24n;

export class Knowledge {
  readonly facts: Facts;
  readonly refuter: Refuter;
  /** The values of the call's addresses and sizes. */
  readonly parameters: readonly Form[];
  /** What is true of the data. */
  conditions: readonly Term[] = [];
  /** For the symbols of numbers, and for other terms once met: an integer that is equal, modulo the width. */
  congruent: Map<Term, Form>;
  unsigned = new Map<Term, Form>();

  constructor(facts: Facts, refuter: Refuter, symbols: readonly Term[], parameters: readonly Form[]) {
    this.facts = facts;
    this.refuter = refuter;
    this.parameters = parameters;
    this.congruent = new Map(symbols.map((each, index) => [each, parameters[index]]));
  }

  copy(): Knowledge {
    const copy = new Knowledge(this.facts.copy(), this.refuter, [], this.parameters);
    copy.conditions = this.conditions;
    copy.congruent = new Map(this.congruent);
    copy.unsigned = new Map(this.unsigned);
    return copy;
  }

  assumeOfData(condition: Term): void {
    if (condition === FALSE) throw IMPOSSIBLE;
    if (condition !== TRUE && !this.conditions.includes(condition)) this.conditions = [...this.conditions, condition];
  }

  /** Undefined if it may go either way. */
  ruleOnData(condition: Term): boolean | undefined {
    if (condition.isConstant) return condition === TRUE;
    if (this.conditions.includes(condition)) return true;
    if (this.conditions.includes(not(condition))) return false;
    const { steps } = this.refuter;
    const ruling = this.refuter.rule(condition, this.conditions);
    this.facts.meter.spend(this.conditions.length + (this.refuter.steps - steps) / STEPS_PER_WORK);
    return ruling?.holds;
  }

  holdsOfData(condition: Term): boolean {
    const ruling = this.ruleOnData(condition);
    if (ruling !== undefined) return ruling;
    throw new Split([condition, not(condition)].map((each) => (knowledge) => knowledge.assumeOfData(each)));
  }

  isAtLeastZero(form: Form): boolean {
    let { min, max } = this.facts.roughSpan(form);
    if (min < 0n && max >= 0n) ({ min, max } = this.facts.span(form));
    if (min >= 0n || max < 0n) return min >= 0n;
    throw new Split([form, denial(form)].map((each) => (knowledge) => knowledge.facts.assume(each)));
  }

  isAtMost(a: Form, b: Form): boolean {
    return this.isAtLeastZero(minus(b, a));
  }

  valueOf(form: Form): bigint {
    const normal = this.facts.normal(form);
    const { min, max } = this.facts.span(normal);
    if (min === max) {
      this.facts.equate(offset(normal, -min));
      return min;
    }
    const step = gcd(normal.factors);
    if ((max - min) / step >= MOST_VALUES) throw new Snag('too much depends on the exact value of a number');
    const values = Array.from({ length: Number((max - min) / step) + 1 }, (_, index) => min + BigInt(index) * step);
    throw new Split(
      values.map((value) => (knowledge) => knowledge.facts.equate(offset(normal, -value))),
      normal,
    );
  }

  /** Rounded down. */
  quotient(form: Form, divisor: bigint): Form {
    const normal = this.facts.normal(form);
    // A remainder that is already known is used again, since new variables would hide that it is the same.
    const known = this.facts.congruentRows(normal, divisor).find((row) => {
      const { min, max } = this.facts.roughSpan(row);
      return max - min < divisor;
    });
    const multiples = termsWhere(known ? minus(normal, known) : normal, (factor) => factor % divisor === 0n);
    return sum(over(multiples, divisor), this.quotientOfRest(minus(normal, multiples), divisor));
  }

  remainder(form: Form, divisor: bigint): Form {
    return combine(form, 1n, this.quotient(form, divisor), -divisor);
  }

  private quotientOfRest(form: Form, divisor: bigint): Form {
    const { facts } = this;
    const quotientsIn = ({ min, max }: { min: bigint; max: bigint }) => [min, max].map((x) => floorOver(x, divisor));
    let [low, high] = quotientsIn(facts.roughSpan(form));
    if (low < high) [low, high] = quotientsIn(facts.span(form));
    if (low === high) return fixed(low);
    const isNarrow = facts.span(form).max - facts.span(form).min < divisor;
    const wide = termsWhere(form, (factor, variable) => {
      if (isNarrow) return false;
      const { min, max } = facts.span(single(variable));
      return magnitude(factor) * (max - min) >= divisor;
    });
    if (high - low <= MOST_WRAPS && (divisor > WIDE || isFixed(wide))) {
      while (low < high && !this.isAtLeastZero(offset(form, -high * divisor))) high--;
      return fixed(high);
    }
    // Where it can, it keeps the remainders that it has, so that a page offset is still seen to be aligned.
    const step = gcd([...wide.factors, divisor]);
    const keepsRest = !isFixed(wide) && step > 1n && wide.factors.some((factor) => magnitude(factor) === step);
    const part = keepsRest ? offset(wide, form.constant) : form;
    const unit = gcd([...part.factors, divisor]);
    const [quotient, remainder] = [facts.any(), facts.any({ min: 0n, max: divisor / unit - 1n })];
    facts.equate(minus(over(part, unit), combine(quotient, divisor / unit, remainder, 1n)));
    return keepsRest ? this.quotient(form, divisor) : quotient;
  }
}
