/** What is known of some whole numbers: equations, which are solved at once, and forms that are at least 0. */

import { greater, lesser } from '../../../engines/symbolic/terms/bounds.ts';
import {
  combine,
  directionOf,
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
  substituted,
  tightened,
  times,
} from './form.ts';
import { FAR, type Meter, project, type Span } from './projection.ts';

/** Thrown when the facts are seen to contradict each other. */
export const IMPOSSIBLE = Symbol('impossible');

export class Facts {
  readonly meter: Meter;
  private variables = 0;
  /** No value here, and no row, has a variable that is solved. */
  private solved = new Map<number, Form>();
  private rows = new Map<string, Form>();
  /** By direction, the least value that is known. It may have been found from fewer facts. */
  private least = new Map<string, bigint>();
  /** The directions for which that was found from these very facts. */
  private fresh = new Set<string>();

  constructor(meter: Meter) {
    this.meter = meter;
  }

  copy(): Facts {
    this.meter.spend(this.rows.size + this.solved.size);
    const copy = new Facts(this.meter);
    copy.variables = this.variables;
    copy.solved = new Map(this.solved);
    copy.rows = new Map(this.rows);
    copy.least = new Map(this.least);
    copy.fresh = new Set(this.fresh);
    return copy;
  }

  /** A new variable. */
  any(span?: Span): Form {
    const variable = single(this.variables++);
    if (span) this.confine(variable, span);
    return variable;
  }

  confine(form: Form, { min, max }: Span): void {
    this.assume(offset(form, -min));
    this.assume(offset(times(form, -1), max));
  }

  /** In the variables that are not solved. */
  normal(form: Form): Form {
    let result = form;
    for (const variable of form.variables) {
      const value = this.solved.get(variable);
      if (value) result = substituted(result, variable, value);
    }
    return result;
  }

  /** The form's value, if the equations give it one. */
  fixedValue(form: Form): bigint | undefined {
    const normal = this.normal(form);
    return isFixed(normal) ? normal.constant : undefined;
  }

  /** Forms with no constant, that differ from this one by multiples of the divisor, and that some row bounds. */
  congruentRows(form: Form, divisor: bigint): Form[] {
    return [...this.rows.values()]
      .map((row) => offset(row, -row.constant))
      .filter((row) => minus(form, row).factors.every((factor) => factor % divisor === 0n));
  }

  /** A variable that a row speaks of. One with a large factor comes first, since the others can make up for it. */
  openVariable(): Form | undefined {
    let [found, largest] = [undefined as number | undefined, 0n];
    for (const { variables, factors } of this.rows.values()) {
      for (const [index, factor] of factors.entries())
        if (magnitude(factor) > largest) [found, largest] = [variables[index], magnitude(factor)];
    }
    return found === undefined ? undefined : single(found);
  }

  /** That the form is at least 0. */
  assume(form: Form): void {
    this.meter.spend(1);
    const row = tightened(this.normal(form));
    if (isFixed(row)) {
      if (row.constant < 0n) throw IMPOSSIBLE;
      return;
    }
    const direction = directionOf(row);
    if ((this.rows.get(direction)?.constant ?? FAR) <= row.constant) return;
    const room = row.constant - (this.least.get(directionOf(times(row, -1))) ?? -FAR);
    if (room < 0n) throw IMPOSSIBLE;
    this.fresh = new Set();
    this.rows.set(direction, row);
    this.raise(direction, -row.constant);
    if (room === 0n) this.equate(row);
  }

  /** That the form is 0. */
  equate(form: Form): void {
    this.meter.spend(1);
    const normal = this.normal(form);
    const divisor = gcd(normal.factors);
    if (divisor === 0n ? normal.constant !== 0n : normal.constant % divisor !== 0n) throw IMPOSSIBLE;
    if (divisor === 0n) return;
    const row = over(normal, divisor);
    const sizes = row.factors.map(magnitude);
    const smallest = sizes.reduce(lesser);
    // A variable with a narrow span, such as a remainder, says most if it stays.
    const widths = row.variables.map((variable, index) => {
      const { min, max } = this.roughSpan(single(variable));
      return sizes[index] === smallest ? max - min : -1n;
    });
    const index = widths.indexOf(widths.reduce(greater));
    const positive = row.factors[index] > 0n ? row : times(row, -1);
    const variable = row.variables[index];
    if (smallest === 1n) {
      this.solve(variable, combine(single(variable), 1n, positive, -1n));
      return;
    }
    // A step of Euclid's algorithm: a new variable takes up all but the remainders of the other factors.
    const quotients = positive.variables.reduce(
      (total, each, at) => combine(total, 1n, single(each), floorOver(positive.factors[at], smallest)),
      fixed(0),
    );
    this.solve(variable, combine(combine(single(variable), 1n, quotients, -1n), 1n, this.any(), 1n));
    this.equate(row);
  }

  /** Whether the form is sure to be at least 0. */
  implies(form: Form): boolean {
    return this.roughSpan(form).min >= 0n || this.span(form).min >= 0n;
  }

  /** Quick, and perhaps wider than `span`. */
  roughSpan(form: Form): Span {
    const normal = this.normal(form);
    return { min: this.roughLeast(normal), max: -this.roughLeast(times(normal, -1)) };
  }

  span(form: Form): Span {
    const normal = this.normal(form);
    if (isFixed(normal)) return { min: normal.constant, max: normal.constant };
    const primitive = tightened(offset(normal, -normal.constant));
    const [up, down] = [primitive, times(primitive, -1)].map(directionOf);
    if (!this.fresh.has(up)) {
      const { min, max } = project(primitive, [...this.rows.values()], this.meter);
      this.raise(up, min);
      this.raise(down, -max);
      this.fresh.add(up).add(down);
    }
    const span = this.roughSpan(normal);
    if (span.min > span.max) throw IMPOSSIBLE;
    return span;
  }

  private raise(direction: string, bound: bigint): void {
    if (bound > (this.least.get(direction) ?? -FAR)) this.least.set(direction, bound);
  }

  private roughLeast(normal: Form): bigint {
    const { variables, factors, constant } = normal;
    let apart = 0n;
    for (const [index, variable] of variables.entries()) {
      const bound = this.least.get(`${factors[index] > 0n ? 1 : -1}:${variable} `) ?? -FAR;
      apart += magnitude(factors[index]) * bound;
    }
    if (variables.length < 2) return constant + apart;
    const together = gcd(factors) * (this.least.get(directionOf(tightened(normal))) ?? -FAR);
    return constant + greater(together, apart);
  }

  private solve(variable: number, value: Form): void {
    for (const [other, form] of this.solved) this.solved.set(other, substituted(form, variable, value));
    this.solved.set(variable, value);
    this.fresh = new Set();
    const changed = [...this.rows].filter(([, row]) => row.variables.includes(variable));
    for (const [direction] of changed) this.rows.delete(direction);
    for (const [, row] of changed) this.assume(row);
  }
}
