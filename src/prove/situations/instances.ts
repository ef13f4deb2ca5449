/** The situations that a class of calls has, once its sizes are given. */
import type { CallClass } from '../../contracts/meaning/classes.ts';
import { type Linear, substitute, valueAt, variablesIn } from '../../contracts/meaning/linear.ts';
import type { Unit } from '../../contracts/meaning/meaning.ts';
import { atMost } from '../../engines/symbolic/terms/comparisons.ts';
import { not } from '../../engines/symbolic/terms/logic.ts';
import { add, divide, multiply, subtract } from '../../engines/symbolic/terms/sums.ts';
import { FALSE, type Term } from '../../engines/symbolic/terms/term.ts';
import { highestAddress } from '../../harness/memory/addresses.ts';
import type { Callee } from '../../harness/subject.ts';
import { type Inputs, range, type Situation } from '../scene/situation.ts';
import { resultOf } from './results.ts';
import { boundsOf, type Sizes } from './sizes.ts';
import { conditionOf, type Terms, unitFor } from './tests.ts';
import { Contents } from './units.ts';

/** The scalar arguments, and what the class says of them. */
class Scalars implements Terms {
  private readonly calls: CallClass;
  private readonly sizes: Sizes;
  readonly inputs: Inputs;
  private readonly open = new Map<string, Term>();
  /** The constraints on the sizes that stay symbols. */
  private readonly constraints: Linear[];

  constructor(calls: CallClass, sizes: Sizes, inputs: Inputs) {
    this.calls = calls;
    this.sizes = sizes;
    this.inputs = inputs;
    this.constraints = calls.constraints.map((each) => substitute(each, sizes));
    if (this.constraints.some((each) => variablesIn(each).length > 1))
      throw new Error('a meaning compares two sizes, and uses neither');
  }

  size({ constant, factors }: Linear): Term {
    const { inputs } = this;
    return Object.entries(factors).reduce(
      (total, [name, factor]) => add(total, multiply(this.named(name), inputs.size(factor))),
      inputs.size(constant),
    );
  }

  readonly unit = (unit: Unit): Term => unitFor(unit, this.calls, this.inputs);

  private named(name: string): Term {
    const { inputs, sizes, open } = this;
    if (name in sizes) return inputs.size(sizes[name]);
    if (!open.has(name)) {
      const { min, max } = boundsOf(name, this.constraints);
      const bounds = { min: BigInt(min), ...(Number.isFinite(max) && { max: BigInt(max) }) };
      open.set(name, min === max ? inputs.size(min) : inputs.anySize(name, bounds));
    }
    return open.get(name) as Term;
  }
}

/** With the buffers apart. Undefined if the sizes contradict the class. */
export function situationOf(callee: Callee, calls: CallClass, sizes: Sizes, inputs: Inputs): Situation | undefined {
  const { roles, abi, unit } = callee;
  const { writes, result } = calls;
  const at = (amount: Linear): number => valueAt(amount, sizes);
  const given = new Scalars(calls, sizes, inputs);
  const scalars = calls.scalars.map((size, scalar) => (size ? given.size(size) : given.unit({ kind: 'char', scalar })));
  const contents = new Contents(inputs, sizes, given.unit);
  for (const [index, { readable, continues }] of calls.buffers.entries()) {
    const { name, count } = roles.buffers[index];
    const extent = Math.max(at(readable), writes?.buffer === index ? at(writes.end) : 0);
    const facts = calls.facts.filter(({ buffer }) => buffer === index);
    const buffer = contents.add(name, extent, facts);
    if (continues) buffer.continues = { limit: scalars[count] };
  }
  const { buffers } = contents;
  const units = buffers.map((each) => each.units);
  const situation: Situation = {
    buffers,
    scalars,
    result: result && resultOf(result, sizes, { callee, units, termFor: given.unit }),
    assumptions: (addresses) => [
      ...contents.assumptions,
      ...calls.tests.map(({ test, holds }) =>
        holds ? conditionOf(test, given, addresses) : not(conditionOf(test, given, addresses)),
      ),
      // An `end` is an address.
      ...roles.scalars.flatMap(({ of }, scalar) => {
        const room = of < 0 ? undefined : subtract(inputs.size(highestAddress(abi.bits)), addresses[of]);
        return room ? atMost(scalars[scalar], unit > 1 ? divide(room, inputs.size(unit)) : room) : [];
      }),
    ],
  };
  if (writes) {
    const written = writes.segments.flatMap(({ start, end, source }) => {
      const count = at(end) - at(start);
      if (source.kind === 'fill') return new Array<Term>(count).fill(given.unit(source.unit));
      return units[source.buffer].slice(at(source.from), at(source.from) + count);
    });
    if (writes.buffer < buffers.length) buffers[writes.buffer].writes = { start: at(writes.start), units: written };
    else situation.block = written;
  }
  const anywhere = buffers.map(({ name }) => inputs.anySize(`address of ${name}`));
  return situation.assumptions?.(anywhere).includes(FALSE) ? undefined : situation;
}

/** The places, in units after its source, at which what is written may start and share memory with it. */
export function overlapsOf({ overlap }: CallClass, { buffers }: Situation): number[] {
  const target = buffers.find((each) => each.writes);
  const source = buffers.find((each) => each !== target);
  if (overlap === 'none' || !target?.units.length || !source?.units.length) return [];
  return overlap === 'same' ? [0] : range(1 - target.units.length, source.units.length);
}
