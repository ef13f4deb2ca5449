/** What the buffers held on entry, at indices that are not constants. */

import type { Fact } from '../../../contracts/meaning/classes.ts';
import { linear } from '../../../contracts/meaning/linear.ts';
import { symbol, type Term, type Unknown } from '../../../engines/symbolic/terms/term.ts';
import { Inputs, range } from '../../scene/situation.ts';
import { Contents } from '../../situations/units.ts';
import type { Calls } from '../calls.ts';
import { type Form, minus, offset, ZERO } from '../linear/form.ts';
import type { Knowledge } from './knowledge.ts';
import { passingData } from './symbols.ts';

/** Some neighbouring indices, in units. */
export interface Window {
  first: Form;
  count: number;
}

/** The units of a window are named for their distance from an origin. */
interface Naming extends Window {
  origin: string;
  distance: number;
  /** The origin is a place that the call's sizes give, so the names hold across rounds of a loop. */
  isLasting: boolean;
}

/** Units in one lane of neighbouring vectors are likely to be combined, so diagrams keep them together. */
const LANES = 32;

class NamedInputs extends Inputs {
  private readonly naming: Naming;

  constructor({ unitSize, bits }: Inputs, naming: Naming) {
    super(unitSize, bits);
    this.naming = naming;
  }

  override unit(name: string, index: number, facts?: Partial<Unknown>): Term {
    const { origin, distance, isLasting } = this.naming;
    const [at, width] = [distance + index, 8 * this.unitSize];
    const unknown = { name: `${name}[${origin} ${at}]`, width, position: (at * this.unitSize) & (LANES - 1), ...facts };
    return isLasting ? symbol(unknown) : passingData(unknown);
  }

  override units(name: string, start: number, end: number, facts?: Partial<Unknown>): Term[] {
    return range(start, end).map((index) => this.unit(name, index, facts));
  }
}

/** The units that hold some bytes, and how many bytes of the first come before them. */
export function windowFor(
  knowledge: Knowledge,
  at: Form,
  size: number,
  unit: number,
): { window: Window; skipped: number } {
  const skipped = Number(knowledge.valueOf(knowledge.remainder(at, BigInt(unit))));
  return {
    window: { first: knowledge.quotient(at, BigInt(unit)), count: Math.ceil((skipped + size) / unit) },
    skipped,
  };
}

/** Where an index falls in a window, from 0 to its count. The path splits for each place inside it. */
export function placeIn(knowledge: Knowledge, { first, count }: Window, index: Form): number {
  const place = minus(index, first);
  if (knowledge.isAtLeastZero(offset(place, -count))) return count;
  return knowledge.isAtMost(place, ZERO) ? 0 : Number(knowledge.valueOf(place));
}

/** Units are further than this from an origin only by chance. */
const NEAR = 1n << 16n;

export class Units {
  private readonly calls: Calls;
  /** All the windows that this path has looked at, so that a unit keeps its name when more becomes known. */
  private namings: readonly Naming[];

  constructor(calls: Calls, namings: readonly Naming[] = []) {
    this.calls = calls;
    this.namings = namings;
  }

  copy(): Units {
    return new Units(this.calls, this.namings);
  }

  /** The class's facts that bear on a buffer, with their ends as places in the window. */
  factsIn(knowledge: Knowledge, buffer: number, window: Window): Fact[] {
    const { calls } = this;
    const { facts } = calls.shape;
    const areTied = facts.some(({ to }) => to.kind === 'buffer');
    return facts
      .filter((fact) => areTied || fact.buffer === buffer)
      .map((fact) => {
        const [start, end] = [fact.start, fact.end].map((each) =>
          linear(placeIn(knowledge, window, calls.count(each, knowledge.parameters))),
        );
        return { ...fact, start, end };
      });
  }

  at(knowledge: Knowledge, buffer: number, window: Window): Term[] {
    // The splits come first, since they may tie the window to an origin.
    const facts = this.factsIn(knowledge, buffer, window);
    const [lasting] = this.lastingNames(knowledge, window);
    // Units that are tied to each other are equal only under one name. Others do better with a name that lasts.
    const earlier = lasting && !facts.some(({ to }) => to.kind === 'buffer') ? [] : this.namings;
    const known = earlier.flatMap((naming) => {
      const shift = knowledge.facts.fixedValue(minus(window.first, naming.first));
      return shift === undefined ? [] : { naming, shift: Number(shift) };
    });
    const owners = range(0, window.count).map((index) =>
      known.find(({ naming, shift }) => index + shift >= 0 && index + shift < naming.count),
    );
    const passing = { ...window, origin: `#${this.namings.length}`, distance: 0, isLasting: false };
    const own = lasting ?? passing;
    if (owners.includes(undefined)) this.namings = [...this.namings, own];
    const versions = new Map(
      [...new Set(owners)].map((owner) => {
        const naming = owner ? { ...owner.naming, ...window, distance: owner.naming.distance + owner.shift } : own;
        return [owner, this.named(knowledge, buffer, naming, facts)];
      }),
    );
    return owners.map((owner, index) => (versions.get(owner) as Term[])[index]);
  }

  /** The same units, by each name that they may have been given earlier. */
  aliasesAt(knowledge: Knowledge, buffer: number, window: Window): Term[][] {
    const facts = this.factsIn(knowledge, buffer, window);
    const earlier = this.namings.flatMap((naming) => this.shifted(knowledge, naming, window));
    return [...earlier, ...this.lastingNames(knowledge, window)].map((naming) =>
      this.named(knowledge, buffer, naming, facts),
    );
  }

  private shifted({ facts }: Knowledge, naming: Naming, window: Window): Naming[] {
    const shift = facts.fixedValue(minus(window.first, naming.first));
    if (shift === undefined || shift > NEAR || shift < -NEAR) return [];
    return [{ ...naming, ...window, distance: naming.distance + Number(shift) }];
  }

  private lastingNames(knowledge: Knowledge, window: Window): Naming[] {
    const { calls } = this;
    const sizes = calls.shape.sizes.map((origin, index) => ({
      origin,
      first: knowledge.parameters[calls.addresses.length + index],
    }));
    return [...sizes.reverse(), { origin: 'start', first: ZERO }].flatMap((each) =>
      this.shifted(knowledge, { ...each, count: 0, distance: 0, isLasting: true }, window),
    );
  }

  private named(knowledge: Knowledge, buffer: number, naming: Naming, facts: Fact[]): Term[] {
    const { calls } = this;
    const contents = new Contents(new NamedInputs(calls.inputs, naming), {}, calls.unit);
    const areTied = facts.some(({ to }) => to.kind === 'buffer');
    for (const [index, name] of calls.names.slice(0, buffer + 1).entries()) {
      const own = facts.filter((fact) => fact.buffer === index);
      contents.add(name, areTied || index === buffer ? naming.count : 0, own);
    }
    for (const assumption of contents.assumptions) knowledge.assumeOfData(assumption);
    return contents.buffers[buffer].units;
  }
}
