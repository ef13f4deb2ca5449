/** Turns a meaning into a reference, as closures that allocate nothing when they run. */
import { type Contract, IMPOSSIBLE_SIZE, type Span } from '../contract.ts';
import type { Roles } from '../roles.ts';
import { toLower } from '../strategies/letters.ts';
import type { Linear } from './linear.ts';
import {
  type Answer,
  type Condition,
  FOUND,
  lengthName,
  type Meaning,
  type Outcome,
  type Search,
  type Unit,
} from './meaning.ts';
import { indexOfMember, indexOfSubstring } from './searches.ts';

/** The reference's arguments, and the index that a search found. */
type Run<T = number> = (values: (Span | number)[], found: number) => T;

const same = (value: number): number => value;

class Compiler {
  private readonly roles: Roles;
  private readonly isWide: boolean;

  constructor(roles: Roles, isWide: boolean) {
    this.roles = roles;
    this.isWide = isWide;
  }

  meaning(meaning: Meaning): Run<number | undefined> {
    if (meaning.kind === 'invalid') return () => undefined;
    if (meaning.kind === 'outcome') return this.outcome(meaning);
    const holds = this.condition(meaning.condition);
    const [ifSo, ifNot] = [this.meaning(meaning.ifSo), this.meaning(meaning.ifNot)];
    return (values) => (holds(values, 0) ? ifSo(values, 0) : ifNot(values, 0));
  }

  /** A block comes after the parameters. */
  private slotOf(isBuffer: boolean, index: number): number {
    const { slots } = this.roles;
    const slot = slots.findIndex((each) => each.isBuffer === isBuffer && each.index === index);
    return slot < 0 ? slots.length : slot;
  }

  private size(name: string): Run {
    if (name === FOUND) return (_, found) => found;
    const [owner] = name.split('.');
    const slot = this.roles.slots.findIndex((each) => each.name === owner);
    if (name === owner) return (values) => values[slot] as number;
    if (name === lengthName(owner)) return (values) => (values[slot] as Span).length;
    return (values) => (values[slot] as Span).readable;
  }

  private linear({ constant, factors }: Linear): Run {
    const [entry, ...others] = Object.entries(factors);
    if (!entry) return () => constant;
    const [size, factor] = [this.size(entry[0]), entry[1]];
    if (factor === 1 && constant === 0 && others.length === 0) return size;
    const rest = this.linear({ constant, factors: Object.fromEntries(others) });
    // To multiply 0 by -1 would give -0, which is no small integer to V8.
    if (factor < 0) return (values, found) => rest(values, found) - -factor * size(values, found);
    return (values, found) => rest(values, found) + factor * size(values, found);
  }

  private unit(unit: Unit): Run {
    if (unit.kind === 'constant') return () => unit.value;
    const slot = this.slotOf(false, unit.scalar);
    return (values) => values[slot] as number;
  }

  private condition(condition: Condition): Run<boolean> {
    switch (condition.kind) {
      case 'less': {
        const [left, right] = [this.linear(condition.left), this.linear(condition.right)];
        return (values) => left(values, 0) < right(values, 0);
      }
      case 'zero': {
        const slot = this.slotOf(false, condition.scalar);
        return (values) => values[slot] === 0;
      }
      case 'null': {
        const slot = this.slotOf(true, condition.buffer);
        return (values) => (values[slot] as Span).address === 0;
      }
      case 'impossible': {
        const size = this.linear(condition.size);
        return (values) => size(values, 0) === IMPOSSIBLE_SIZE;
      }
      case 'within':
      case 'overlap': {
        const [slot, otherSlot] = [this.slotOf(true, condition.buffer), this.slotOf(true, condition.other)];
        const count = this.linear(condition.count);
        if (condition.kind === 'overlap')
          return (values) => (values[slot] as Span).overlaps(values[otherSlot] as Span, count(values, 0));
        return (values) => {
          const { address } = values[slot] as Span;
          const other = values[otherSlot] as Span;
          return address >= other.address && address < other.pointer(count(values, 0));
        };
      }
    }
  }

  private answer(answer: Answer): Run {
    if (answer.kind === 'number') return this.linear(answer.value);
    const [slot, index] = [this.slotOf(true, answer.buffer), this.linear(answer.index)];
    if (answer.kind === 'pointer') return (values, found) => (values[slot] as Span).pointer(index(values, found));
    if (answer.kind === 'unit') return (values, found) => (values[slot] as Span).at(index(values, found));
    const [otherSlot, fold] = [this.slotOf(true, answer.other), answer.ignoresCase ? toLower : same];
    return (values, found) => {
      const at = index(values, found);
      const difference = (fold((values[slot] as Span).at(at)) | 0) - (fold((values[otherSlot] as Span).at(at)) | 0);
      // The difference of two wide units may not fit in an `int`.
      return this.isWide ? Math.sign(difference) : difference;
    };
  }

  /** Gives -1 for none. */
  private index({ sought, wanted }: Search): Run {
    const slot = this.slotOf(true, sought.buffer);
    const beforeEnd =
      (search: (s: Span, values: (Span | number)[]) => number): Run =>
      (values) => {
        const s = values[slot] as Span;
        const index = search(s, values);
        return index < s.length ? index : -1;
      };
    if (wanted === 'last' && !(sought.kind === 'unit' && sought.isEqual))
      throw new Error('only a unit can be sought from the end');
    switch (sought.kind) {
      case 'unit': {
        const unit = this.unit(sought.unit);
        if (wanted === 'last') return beforeEnd((s, values) => s.lastIndexOf(unit(values, 0)));
        if (sought.isEqual) return beforeEnd((s, values) => s.indexOf(unit(values, 0)));
        let usual = 0;
        const isOther = (value: number): boolean => value !== usual;
        return beforeEnd((s, values) => {
          usual = unit(values, 0);
          return s.findIndex(isOther);
        });
      }
      case 'difference': {
        const [other, fold] = [this.slotOf(true, sought.other), sought.ignoresCase ? toLower : undefined];
        return (values) => (values[slot] as Span).mismatch(values[other] as Span, fold);
      }
      case 'member': {
        const set = this.slotOf(true, sought.set);
        return beforeEnd((s, values) => indexOfMember(s, values[set] as Span, sought.isMember));
      }
      case 'substring': {
        const needle = this.slotOf(true, sought.needle);
        return (values) => indexOfSubstring(values[slot] as Span, values[needle] as Span);
      }
    }
  }

  private result(result: Outcome['result']): Run<number | undefined> {
    if (result?.kind !== 'search') return result ? this.answer(result) : () => undefined;
    const [search, found, otherwise] = [this.index(result), this.answer(result.found), this.answer(result.otherwise)];
    return (values) => {
      const index = search(values, 0);
      return index < 0 ? otherwise(values, 0) : found(values, index);
    };
  }

  private outcome({ writes, result }: Outcome): Run<number | undefined> {
    const written = this.roles.buffers.findIndex((each) => each.writable);
    const target = this.slotOf(true, written);
    /** Each write is told where it starts, in place of an index that was found. */
    const all = writes.reduceRight((rest: Run<number | undefined>, { source, count }): Run<number | undefined> => {
      const countOf = this.linear(count);
      const given = source.kind === 'fill' ? this.unit(source.unit) : this.linear(source.from);
      const from = source.kind === 'copy' ? this.slotOf(true, source.buffer) : -1;
      return (values, start) => {
        const d = values[target] as Span;
        const units = countOf(values, 0);
        if (from < 0) d.fill(given(values, 0), start, start + units);
        else d.copy(values[from] as Span, units, start, given(values, 0));
        return rest(values, start + units);
      };
    }, this.result(result));
    return this.roles.buffers[written]?.appends ? (values) => all(values, (values[target] as Span).length) : all;
  }
}

export function referenceOf(meaning: Meaning, roles: Roles, isWide: boolean): Contract['reference'] {
  let run: Run<number | undefined> | undefined;
  const values: (Span | number)[] = [0, 0, 0, 0];
  // No standard function has more than four arguments, and a rest parameter would allocate.
  return (a, b, c, d) => {
    values[0] = a;
    values[1] = b;
    values[2] = c;
    values[3] = d;
    run ??= new Compiler(roles, isWide).meaning(meaning);
    return run(values, 0);
  };
}
