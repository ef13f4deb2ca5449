/** A call of the C library, such as `strlen` or `memcpy`, as one step that follows from the function's meaning. */

import type { Contract } from '../../../contracts/contract.ts';
import { type CallClass, classesOf, type Fact } from '../../../contracts/meaning/classes.ts';
import type { Linear } from '../../../contracts/meaning/linear.ts';
import { type Answer, lengthName, type Source } from '../../../contracts/meaning/meaning.ts';
import { hasMeaning } from '../../../contracts/meaning/standard.ts';
import { rolesOf } from '../../../contracts/roles.ts';
import { equal } from '../../../engines/symbolic/terms/comparisons.ts';
import { extract } from '../../../engines/symbolic/terms/slices.ts';
import { constant, type Term } from '../../../engines/symbolic/terms/term.ts';
import { formOf } from '../calls.ts';
import { type Form, minus, offset, sum } from '../linear/form.ts';
import { Snag } from './endings.ts';
import { unsigned } from './numbers.ts';
import type { Path } from './path.ts';

/** Where a pointer is: in which of the routine's buffers, and how many bytes into it. */
interface Spot {
  buffer: number;
  at: Form;
}

const isAboutZero = ({ to }: Fact): boolean => to.kind === 'constant' && to.value === 0;

/** The function's calls must all be of one class, which says of their contents only where strings end. */
function onlyClassOf(contract: Contract): CallClass | undefined {
  const classes = hasMeaning(contract) && !contract.wide && contract.returns !== 'block' ? classesOf(contract) : [];
  const [{ tests, facts, constraints, result } = { tests: [], facts: [], constraints: [], result: undefined }] =
    classes;
  const hasPlainResult = !result || result.kind === 'number' || result.kind === 'pointer';
  return classes.length === 1 && tests.length + constraints.length === 0 && facts.every(isAboutZero) && hasPlainResult
    ? classes[0]
    : undefined;
}

export class LibraryCall {
  private readonly path: Path;
  private readonly shape: CallClass;
  private readonly obstacle: Snag;
  private readonly spots: Spot[] = [];
  private readonly chars: Term[] = [];
  private readonly sizes = new Map<string, Form>();

  constructor(path: Path, contract: Contract, values: Term[]) {
    const { knowledge, buffers, setting } = path;
    const shape = onlyClassOf(contract);
    const roles = rolesOf(contract);
    this.path = path;
    this.obstacle = new Snag(`induction cannot follow this call of ${contract.name}`);
    if (!shape || setting.calls.subject.unit > 1 || roles.scalars.some(({ of }) => of >= 0)) throw this.obstacle;
    this.shape = shape;
    for (const [slot, { isBuffer, index, name }] of roles.slots.entries()) {
      if (!isBuffer && roles.scalars[index].type === 'char') this.chars[index] = extract(values[slot], 0, 8);
      else if (!isBuffer) this.sizes.set(name, unsigned(knowledge, values[slot]));
      if (!isBuffer) continue;
      const address = unsigned(knowledge, values[slot]);
      const buffer =
        (roles.buffers[index].writable ? setting.calls.shape.writes?.buffer : undefined) ??
        buffers.around(knowledge, address, 0);
      if (buffer === undefined) throw this.obstacle;
      this.spots[index] = { buffer, at: minus(address, knowledge.parameters[buffer]) };
      if (shape.sizes.includes(lengthName(name))) this.sizes.set(lengthName(name), this.lengthAt(this.spots[index]));
    }
  }

  /** Gives the result, and for a pointer the buffer that it is into. */
  make(): { value: Form; buffer?: number } | undefined {
    const { shape, spots } = this;
    const { knowledge, buffers } = this.path;
    for (const [index, { buffer, at }] of spots.entries()) {
      const end = sum(at, this.count(shape.buffers[index].readable));
      if (!buffers.isUntouched(knowledge, buffer, { start: at, end })) throw this.obstacle;
    }
    const { segments = [], buffer: output = 0 } = shape.writes ?? {};
    const stretches = segments.map(({ start, end, source }) => {
      const { buffer, at } = spots[output];
      const stretch = { start: sum(at, this.count(start)), end: sum(at, this.count(end)) };
      if (!this.isFinal(buffer, stretch.start, stretch.end, source)) throw this.obstacle;
      return stretch;
    });
    for (const stretch of stretches) buffers.markWritten(knowledge, stretch);
    const result = shape.result as Answer | undefined;
    if (result?.kind === 'number') return { value: this.count(result.value) };
    if (result?.kind !== 'pointer') return undefined;
    const { buffer, at } = spots[result.buffer];
    return { value: sum(sum(knowledge.parameters[buffer], at), this.count(result.index)), buffer };
  }

  private count(size: Linear): Form {
    return formOf(size, (name) => this.sizes.get(name) as Form);
  }

  /** Of the string that starts there, which must be a tail of one that the routine was given. */
  private lengthAt({ buffer, at }: Spot): Form {
    const {
      knowledge,
      setting: { calls },
    } = this.path;
    const facts = calls.shape.facts.filter((each) => each.buffer === buffer && isAboutZero(each));
    const ends = ({ start, end }: Fact): Form[] => [start, end].map((each) => calls.count(each, knowledge.parameters));
    for (const [start, end] of facts.filter(({ isEqual }) => !isEqual).map(ends)) {
      const isTerminator = ([from, to]: Form[]): boolean =>
        knowledge.facts.fixedValue(minus(from, end)) === 0n && knowledge.facts.implies(offset(minus(to, from), -1));
      const isTerminated = facts
        .filter(({ isEqual }) => isEqual)
        .map(ends)
        .some(isTerminator);
      if (isTerminated && knowledge.isAtMost(start, at) && knowledge.isAtMost(at, end)) return minus(end, at);
    }
    throw this.obstacle;
  }

  /** Whether these bytes are in the output, and that source gives each its final value. */
  private isFinal(buffer: number, start: Form, end: Form, source: Source): boolean {
    const { knowledge, setting } = this.path;
    const { shape, overlap } = setting.calls;
    const count = (size: Linear): Form => setting.calls.count(size, knowledge.parameters);
    const { writes } = shape;
    if (writes?.buffer !== buffer) return false;
    if (!knowledge.isAtMost(count(writes.start), start) || !knowledge.isAtMost(end, count(writes.end))) return false;
    const from = source.kind === 'copy' ? this.spots[source.buffer] : undefined;
    if (from && this.shape.overlap !== 'any' && (overlap !== 'apart' || from.buffer === buffer)) return false;
    return writes.segments.every((segment) => {
      const low = knowledge.isAtMost(count(segment.start), start) ? start : count(segment.start);
      const high = knowledge.isAtMost(end, count(segment.end)) ? end : count(segment.end);
      if (knowledge.isAtMost(high, low)) return true;
      const wanted = segment.source;
      const isWanted = (unit: Term): boolean =>
        wanted.kind === 'fill' && this.path.holds(equal(unit, setting.calls.unit(wanted.unit)));
      if (source.kind === 'fill')
        return isWanted(source.unit.kind === 'char' ? this.chars[source.unit.scalar] : constant(source.unit.value, 8));
      const { buffer: origin, at } = from as Spot;
      const first = sum(sum(at, this.count(source.from)), minus(low, start));
      if (wanted.kind === 'copy') {
        const due = sum(count(wanted.from), minus(low, count(segment.start)));
        return origin === wanted.buffer && knowledge.isAtMost(first, due) && knowledge.isAtMost(due, first);
      }
      // A terminator may be copied, as well as stored.
      return shape.facts.some(
        ({ buffer: own, start: begins, end: ends, isEqual, to }) =>
          own === origin &&
          isEqual &&
          to.kind !== 'buffer' &&
          isWanted(setting.calls.unit(to)) &&
          knowledge.isAtMost(count(begins), first) &&
          knowledge.isAtMost(sum(first, minus(high, low)), count(ends)),
      );
    });
  }
}
