import { concat, extract } from '../../../engines/symbolic/terms/slices.ts';
import type { Term } from '../../../engines/symbolic/terms/term.ts';
import { alignmentToStray } from '../../../harness/rules/reads.ts';
import { PAGE } from '../../../x86/image.ts';
import type { Calls } from '../calls.ts';
import { IMPOSSIBLE } from '../linear/facts.ts';
import { type Form, minus, offset, sum, times, ZERO } from '../linear/form.ts';
import { Mistake } from './endings.ts';
import type { Knowledge } from './knowledge.ts';
import { finalValue, isFinal } from './output.ts';
import { passingData } from './symbols.ts';
import { placeIn, Units, type Window, windowFor } from './units.ts';
import { covers, meets, type Stretch, withStretch } from './written.ts';

export interface Access {
  buffer: number;
  /** In bytes, from the buffer's start. */
  at: Form;
  size: number;
  isStore: boolean;
}

export const CROSSES_PAGE = 'a load may touch a page that holds none of the buffer';

export class Buffers {
  written: readonly Stretch[];
  accesses: readonly Access[] = [];
  units: Units;
  /** For each fact of the class, whether the last load had come to its start. */
  region = '';
  private readonly calls: Calls;

  constructor(calls: Calls, written: readonly Stretch[] = []) {
    this.calls = calls;
    this.written = written;
    this.units = new Units(calls);
  }

  copy(): Buffers {
    const copy = new Buffers(this.calls, this.written);
    copy.accesses = this.accesses;
    copy.region = this.region;
    copy.units = this.units.copy();
    return copy;
  }

  /** The buffer that an address is sure to be in, or else near. Any would be sound, since its rules then apply. */
  around(knowledge: Knowledge, address: Form, size: number): number | undefined {
    const { shape, addresses } = this.calls;
    const isWritten = (buffer: number): number => Number(shape.writes?.buffer === buffer);
    const inputsFirst = [...addresses.keys()].sort((a, b) => isWritten(a) - isWritten(b));
    for (const margin of [0, PAGE]) {
      const found = inputsFirst.find((buffer) =>
        this.isWithin(knowledge, buffer, minus(address, knowledge.parameters[buffer]), size, margin),
      );
      if (found !== undefined) return found;
    }
    return undefined;
  }

  /** `generation` tells apart what may lie outside the buffer, where any store may have been. */
  load(knowledge: Knowledge, buffer: number, address: Form, size: number, generation: number): Term {
    const { calls } = this;
    const at = minus(address, knowledge.parameters[buffer]);
    const isInside = this.isWithin(knowledge, buffer, at, size, 0);
    const { window, skipped } = windowFor(knowledge, at, size, calls.subject.unit);
    let units = this.units.at(knowledge, buffer, window);
    const unknown = (name: string, width: number, position?: number): Term =>
      passingData({ name: `${name} in generation ${generation}`, width, position });
    if (!isInside) {
      this.requireReadable(knowledge, buffer, at, size);
      const [start, end] = this.sureStretch(knowledge, buffer, window);
      units = units.map((unit, index) =>
        index >= start && index < end
          ? unit
          : unknown(`outside ${buffer} ${unit.id}`, unit.width, index * calls.subject.unit),
      );
    }
    const isOverwritten = this.isOverwritten(knowledge, buffer, address, offset(address, size));
    this.accesses = [...this.accesses, { buffer, at, size, isStore: false }];
    this.region = `${this.units.factsIn(knowledge, buffer, window).map(({ start }) => start.constant < window.count)}`;
    if (isOverwritten)
      return this.writtenValue(knowledge, address, size) ?? unknown(`load ${this.accesses.length}`, 8 * size);
    return extract(concat(units), 8 * skipped, 8 * size);
  }

  store(knowledge: Knowledge, address: Form, data: Term): void {
    const { calls } = this;
    const { writes } = calls.shape;
    if (!writes) throw new Mistake('a store may go where nothing may be written');
    const size = data.width / 8;
    const at = minus(address, knowledge.parameters[writes.buffer]);
    const whole = this.output(knowledge);
    if (!knowledge.isAtMost(whole.start, at) || !knowledge.isAtMost(offset(at, size), whole.end))
      throw new Mistake('a store may go outside the output');
    if (!isFinal(knowledge, calls, this.units, at, data)) throw new Mistake('a store may not be of the final value');
    this.markWritten(knowledge, { start: at, end: offset(at, size) });
    this.accesses = [...this.accesses, { buffer: writes.buffer, at, size, isStore: true }];
  }

  markWritten(knowledge: Knowledge, stretch: Stretch): void {
    this.written = withStretch(knowledge, this.written, stretch);
  }

  /** Whether these bytes are inside the buffer, and as they were on entry. */
  isUntouched(knowledge: Knowledge, buffer: number, { start, end }: Stretch): boolean {
    const extent = times(this.extent(knowledge, buffer), this.calls.subject.unit);
    if (!knowledge.isAtMost(ZERO, start) || !knowledge.isAtMost(end, extent)) return false;
    const [first, last] = [start, end].map((each) => sum(each, knowledge.parameters[buffer]));
    return knowledge.facts.implies(minus(start, end)) || !this.isOverwritten(knowledge, buffer, first, last);
  }

  isComplete(knowledge: Knowledge): boolean {
    return this.isInPlace() || covers(knowledge, this.written, this.output(knowledge));
  }

  private output({ parameters }: Knowledge): Stretch {
    const { calls } = this;
    const { writes } = calls.shape;
    if (!writes) return { start: ZERO, end: ZERO };
    return { start: calls.bytes(writes.start, parameters), end: calls.bytes(writes.end, parameters) };
  }

  /** A copy onto itself, in which every byte has its final value from the start. */
  private isInPlace(): boolean {
    const { overlap, shape } = this.calls;
    const isFromItself = ({ start, source }: NonNullable<typeof shape.writes>['segments'][number]): boolean =>
      source.kind === 'copy' && JSON.stringify(source.from) === JSON.stringify(start);
    return overlap === 'same' && shape.writes?.segments.every(isFromItself) === true;
  }

  private isOverwritten(knowledge: Knowledge, buffer: number, from: Form, to: Form): boolean {
    const { overlap, shape } = this.calls;
    if (!shape.writes || this.isInPlace() || (overlap === 'apart' && buffer !== shape.writes.buffer)) return false;
    const base = knowledge.parameters[shape.writes.buffer];
    return meets(knowledge, this.written, { start: minus(from, base), end: minus(to, base) });
  }

  /** If all of these bytes have been written. */
  private writtenValue(knowledge: Knowledge, address: Form, size: number): Term | undefined {
    const { calls } = this;
    const { facts, parameters } = knowledge;
    const at = minus(address, parameters[calls.shape.writes?.buffer ?? 0]);
    const holdsAll = ({ start, end }: Stretch): boolean =>
      facts.implies(minus(at, start)) && facts.implies(offset(minus(end, at), -size));
    return this.written.some(holdsAll) ? finalValue(knowledge, calls, this.units, at, size) : undefined;
  }

  private isWithin({ facts, parameters }: Knowledge, buffer: number, at: Form, size: number, margin: number): boolean {
    const { calls } = this;
    const endsBy = (extent: Form): boolean => facts.implies(offset(minus(extent, at), margin - size));
    return (
      facts.implies(offset(at, margin)) && calls.extents(buffer).some((each) => endsBy(calls.bytes(each, parameters)))
    );
  }

  private extent(knowledge: Knowledge, buffer: number): Form {
    return this.calls
      .extents(buffer)
      .map((each) => this.calls.count(each, knowledge.parameters))
      .reduce((a, b) => (knowledge.isAtMost(a, b) ? b : a));
  }

  /** The places in a window that are inside the buffer and matter. Those past the last fact matter only to a copy. */
  private sureStretch(knowledge: Knowledge, buffer: number, window: Window): [start: number, end: number] {
    const start = placeIn(knowledge, window, ZERO);
    const { writes, result } = this.calls.shape;
    if (writes || result?.kind === 'unit') return [start, placeIn(knowledge, window, this.extent(knowledge, buffer))];
    const facts = this.units
      .factsIn(knowledge, buffer, window)
      .filter(({ buffer: own, to }) => own === buffer || (to.kind === 'buffer' && to.buffer === buffer));
    return [start, Math.max(0, ...facts.map(({ end }) => end.constant))];
  }

  private requireReadable(knowledge: Knowledge, buffer: number, at: Form, size: number): void {
    const { reads, unit } = this.calls.subject;
    const base = knowledge.parameters[buffer];
    const extent = times(this.extent(knowledge, buffer), unit);
    const [first, last] = [sum(base, at), offset(sum(base, at), size - 1)];
    const strays = new Mistake('a load may go outside what may be read');
    if (knowledge.isAtMost(extent, ZERO)) throw strays;
    if (alignmentToStray(reads, size, false) === 1) {
      this.requireOnePage(knowledge, first, base);
      this.requireOnePage(knowledge, offset(sum(base, extent), -1), last);
    } else if (!knowledge.isAtMost(ZERO, at) || !knowledge.isAtMost(offset(at, size), extent)) {
      const includesReadable = !knowledge.isAtMost(extent, at) && !knowledge.isAtMost(offset(at, size), ZERO);
      const alignment = alignmentToStray(reads, size, includesReadable);
      if (alignment === 0 || !knowledge.isAtMost(knowledge.remainder(first, BigInt(alignment)), ZERO)) throw strays;
    }
  }

  /** That no page starts after `low` and by `high`. */
  private requireOnePage(knowledge: Knowledge, low: Form, high: Form): void {
    if (knowledge.facts.implies(minus(low, high))) return;
    const crossing = knowledge.copy();
    const { facts, parameters } = crossing;
    try {
      const page = facts.any();
      facts.assume(offset(minus(times(page, PAGE), low), -1));
      facts.assume(minus(high, times(page, PAGE)));
      facts.span(minus(high, low));
      if (this.calls.areMoot(facts, parameters)) return;
    } catch (ending) {
      if (ending === IMPOSSIBLE) return;
      throw ending;
    }
    throw new Mistake(CROSSES_PAGE, crossing);
  }
}
