/** One class of calls with its sizes and addresses left as symbols, and one way for its buffers to overlap. */

import type { CallClass } from '../../contracts/meaning/classes.ts';
import { type Linear, linear } from '../../contracts/meaning/linear.ts';
import type { Unit } from '../../contracts/meaning/meaning.ts';
import { BLOCK_ROLE } from '../../contracts/roles.ts';
import { add, multiply } from '../../engines/symbolic/terms/sums.ts';
import { constant, type Term } from '../../engines/symbolic/terms/term.ts';
import { highestAddress, STACK_SIZE } from '../../harness/memory/addresses.ts';
import type { Subject } from '../../harness/subject.ts';
import { PAGE } from '../../x86/image.ts';
import { Inputs } from '../scene/situation.ts';
import { unitFor } from '../situations/tests.ts';
import type { Facts } from './linear/facts.ts';
import { combine, type Form, fixed, minus, offset, single, sum, times, ZERO } from './linear/form.ts';
import { parameter } from './path/symbols.ts';

/** Where what is written starts, from the other buffer's start. Buffers that are apart are taken to be unrelated. */
export type Overlap = 'apart' | 'below' | 'same' | 'above';

export function overlapsOf({ overlap, writes, buffers }: CallClass): Overlap[] {
  if (overlap === 'none' || !writes || buffers.length < 2) return ['apart'];
  return overlap === 'same' ? ['apart', 'same'] : ['apart', 'below', 'same', 'above'];
}

/** No object is larger than PTRDIFF_MAX. */
const largestObject = (bits: number): bigint => (1n << BigInt(bits - 1)) - 1n;

/** A value for each parameter, in order. */
export type Values = readonly Form[];

export const formOf = ({ constant: start, factors }: Linear, valueFor: (size: string) => Form): Form =>
  Object.entries(factors).reduce(
    (total, [name, factor]) => combine(total, 1n, valueFor(name), BigInt(factor)),
    fixed(start),
  );

export class Calls {
  readonly subject: Subject;
  readonly shape: CallClass;
  readonly overlap: Overlap;
  /** Shorter calls are no part of the claim. */
  readonly shortest: number;
  readonly inputs: Inputs;
  /** The buffers, and after them the block that the function returns, if it does. */
  readonly names: string[];
  readonly addresses: Term[];
  readonly stackPointer: Term;
  /** The buffers' addresses, the sizes, and the stack pointer on entry. */
  readonly parameters: Term[];

  constructor(subject: Subject, shape: CallClass, overlap: Overlap, shortest: number) {
    const { bits } = subject.abi;
    this.subject = subject;
    this.shape = shape;
    this.overlap = overlap;
    this.shortest = shortest;
    this.inputs = new Inputs(subject.unit, bits);
    const block = subject.contract.returns === 'block' ? [BLOCK_ROLE] : [];
    this.names = [...subject.roles.buffers, ...block].map(({ name }) => name);
    this.addresses = this.names.map((name) => parameter(`address of ${name}`, bits));
    this.stackPointer = parameter('the stack pointer', bits);
    this.parameters = [...this.addresses, ...shape.sizes.map((name) => parameter(name, bits)), this.stackPointer];
  }

  readonly unit = (unit: Unit): Term => unitFor(unit, this.shape, this.inputs);

  readonly size = ({ constant: start, factors }: Linear): Term =>
    Object.entries(factors).reduce(
      (total, [name, factor]) => add(total, multiply(this.parameters[this.indexOf(name)], this.inputs.size(factor))),
      constant(start, this.inputs.bits),
    );

  count(size: Linear, values: Values): Form {
    return formOf(size, (name) => values[this.indexOf(name)]);
  }

  bytes(size: Linear, values: Values): Form {
    return times(this.count(size, values), this.subject.unit);
  }

  /** In units. A buffer has as many as the greatest of these. */
  extents(buffer: number): Linear[] {
    const { buffers, writes } = this.shape;
    return [buffers[buffer]?.readable ?? linear(0), ...(writes?.buffer === buffer ? [writes.end] : [])];
  }

  /** Where a loop is likely to start or stop, in variables that number the parameters. */
  landmarks(): Form[] {
    const { facts, writes, sizes } = this.shape;
    const values = this.parameters.map((_, index) => single(index));
    const segments = writes?.segments.flatMap(({ start, end }) => [start, end]) ?? [];
    const places = [...facts.flatMap(({ start, end }) => [start, end]), ...segments];
    const inBuffers = this.addresses.flatMap((_, buffer) =>
      [linear(0), ...this.extents(buffer), ...places].map((place) => sum(values[buffer], this.bytes(place, values))),
    );
    const counts = sizes.map((name) => values[this.indexOf(name)]);
    const spans = [
      ...counts.map((each) => times(each, this.subject.unit)),
      ...places.map((each) => this.bytes(each, values)),
    ];
    const all = [ZERO, ...inBuffers, ...counts, ...spans].map((each) => offset(each, -each.constant));
    return [...new Map(all.map((each) => [`${each.variables} ${each.factors}`, each])).values()];
  }

  /** Values that have only the alignment that is promised. */
  anyValues(facts: Facts): Values {
    const { unit, abi } = this.subject;
    return [
      ...this.addresses.map((_, buffer) =>
        times(facts.any(), buffer in this.shape.buffers ? unit : abi.blockAlignment),
      ),
      ...this.shape.sizes.map(() => facts.any()),
      offset(times(facts.any(), abi.callAlignment), -abi.bits / 8),
    ];
  }

  /** What holds of the parameters in every call. Those that the class's tests rule out are not yet left out. */
  assume(facts: Facts, values: Values): void {
    const { shape, subject } = this;
    const { bits } = subject.abi;
    const top = BigInt(highestAddress(bits));
    for (const name of shape.sizes)
      facts.confine(values[this.indexOf(name)], { min: 0n, max: (1n << BigInt(bits)) - 1n });
    for (const constraint of shape.constraints) facts.assume(this.count(constraint, values));
    facts.confine(values.at(-1) as Form, { min: BigInt(STACK_SIZE), max: top - BigInt(PAGE) });
    for (const buffer of this.addresses.keys()) {
      const extents = this.extents(buffer).map((each) => this.bytes(each, values));
      // A pointer to nothing may be NULL.
      const isNeverEmpty = extents.some((extent) => this.isPositive(facts, values, extent));
      const isBlock = !(buffer in shape.buffers);
      facts.confine(values[buffer], { min: isNeverEmpty || isBlock ? BigInt(PAGE) : 0n, max: top });
      // No call is left out for want of room for its block, which `malloc` may refuse.
      const slack = isBlock ? BigInt(PAGE) : 0n;
      for (const extent of extents) {
        facts.assume(offset(times(extent, -1), largestObject(bits) + slack));
        facts.assume(offset(times(sum(values[buffer], extent), -1), top + slack));
      }
    }
    for (const [scalar, { of }] of subject.roles.scalars.entries()) {
      const size = shape.scalars[scalar];
      if (size && of >= 0) facts.assume(offset(times(sum(values[of], this.bytes(size, values)), -1), top));
    }
    this.assumeOverlap(facts, values);
  }

  /** A quick part of `areMoot`. */
  arePlainlyShort(facts: Facts, values: Values): boolean {
    return this.shape.length.every((each) => facts.roughSpan(this.count(each, values)).max < this.shortest);
  }

  /** Whether these are all calls that the claim leaves out, or that there cannot be. */
  areMoot(facts: Facts, values: Values): boolean {
    const { length, writes, buffers, facts: given } = this.shape;
    if (length.every((each) => facts.implies(offset(times(this.count(each, values), -1), this.shortest - 1))))
      return true;
    if (this.addresses.length < 2 || facts.fixedValue(minus(values[0], values[1])) !== 0n) return false;
    const isNeverEmpty = (start: Linear, end: Linear): boolean =>
      this.isPositive(facts, values, minus(this.count(end, values), this.count(start, values)));
    // Two buffers that differ somewhere are not one, and nor are two that are apart.
    if (given.some(({ start, end, isEqual, to }) => !isEqual && to.kind === 'buffer' && isNeverEmpty(start, end)))
      return true;
    return (
      this.overlap === 'apart' &&
      writes !== undefined &&
      isNeverEmpty(writes.start, writes.end) &&
      isNeverEmpty(writes.start, buffers[1 - writes.buffer].readable)
    );
  }

  /** In each call of the claim. */
  private isPositive(facts: Facts, values: Values, form: Form): boolean {
    const isAtLeast = (length: Linear): boolean => facts.implies(minus(form, this.count(length, values)));
    return facts.implies(offset(form, -1)) || (this.shortest > 0 && this.shape.length.every(isAtLeast));
  }

  private assumeOverlap(facts: Facts, values: Values): void {
    const { writes, buffers } = this.shape;
    if (!writes || this.overlap === 'apart') return;
    const source = 1 - writes.buffer;
    const gap = minus(values[writes.buffer], values[source]);
    if (this.overlap === 'same') {
      facts.equate(gap);
      return;
    }
    const [distance, reach] = this.overlap === 'above' ? [gap, buffers[source].readable] : [times(gap, -1), writes.end];
    facts.assume(offset(distance, -1));
    facts.assume(offset(minus(this.bytes(reach, values), distance), -1));
  }

  private indexOf(size: string): number {
    return this.addresses.length + this.shape.sizes.indexOf(size);
  }
}
