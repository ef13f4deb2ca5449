/** A situation, placed: the addresses, the arguments and the stack that all its paths start with. */
import { atMost } from '../../engines/symbolic/terms/comparisons.ts';
import { plus } from '../../engines/symbolic/terms/sums.ts';
import { constant, symbol, type Term, TRUE } from '../../engines/symbolic/terms/term.ts';
import { highestAddress, STACK_SIZE } from '../../harness/memory/addresses.ts';
import type { Subject } from '../../harness/subject.ts';
import { ownedStack } from '../../x86/conventions.ts';
import { PAGE } from '../../x86/image.ts';
import { RSP } from '../../x86/registers.ts';
import { separation } from './aliasing.ts';
import { type Alignment, Anchor } from './anchors.ts';
import { Area, type Location } from './areas.ts';
import { argumentsOf } from './arguments.ts';
import type { Situation } from './situation.ts';
import { setting, stackWordName } from './start.ts';

/** By the names of the anchors. One that is missing has only what the ABI promises. */
export type Alignments = Record<string, Alignment>;

const STACK = 'stack';

export class Scene {
  readonly subject: Subject;
  readonly situation: Situation;
  readonly locations: Location[];
  /** By their bases. */
  readonly anchors = new Map<Term, Anchor>();
  readonly stack: Anchor;
  readonly returnAddress: Term;
  readonly addresses: Term[];
  /** By register number. */
  readonly registers = new Map<number, Term>();
  readonly assumptions: Term[];
  private readonly alignments: Alignments;

  constructor(subject: Subject, situation: Situation, locations: Location[], alignments: Alignments) {
    const { abi, unit, places } = subject;
    const wordSize = abi.bits / 8;
    const anchor = (name: string, area: Area, lowest: number, given: Alignment): Anchor => {
      const made = this.anchorFor(name, area, lowest, given);
      this.anchors.set(made.base, made);
      return made;
    };
    this.subject = subject;
    this.alignments = alignments;
    this.situation = situation;
    this.locations = locations;
    this.addresses = locations.map(({ area, offset }) => {
      const owner = locations.findIndex((each) => each.area === area && each.offset === 0);
      // A pointer to nothing may be NULL, though not for `strndup`.
      const min = area.readable.end > area.readable.start || situation.block ? PAGE : 0;
      return plus(anchor(situation.buffers[owner].name, area, min, { bits: Math.log2(unit), value: 0 }).origin, offset);
    });
    this.returnAddress = symbol({ name: 'return address', width: abi.bits });

    const words = new Map([[0, this.returnAddress]]);
    const junkAt = (offset: number): Term => setting(stackWordName(offset, abi.bits), abi.bits, offset);
    const values = argumentsOf(subject, this.addresses, situation.scalars);
    for (const [slot, place] of places.entries()) {
      if ('offset' in place) words.set(place.offset, values[slot]);
      else this.registers.set(place.register, values[slot]);
    }
    const owned = { start: PAGE - STACK_SIZE, end: ownedStack(abi, places) };
    const stack = new Area({ name: STACK }, owned, wordSize, (offset) => words.get(offset) ?? junkAt(offset));
    stack.writable = owned;
    const aligned = { bits: Math.log2(abi.callAlignment), value: abi.callAlignment - wordSize };
    this.stack = anchor(STACK, stack, STACK_SIZE, aligned);
    this.registers.set(RSP, this.stack.origin);
    this.assumptions = [
      ...[...this.anchors.values()].flatMap((each) => each.assumptions()),
      ...separation(this),
      ...(situation.assumptions?.(this.addresses) ?? []),
    ].filter((each) => each !== TRUE);
  }

  /** `given` is the alignment that it has unless this scene is for a finer one. */
  anchorFor(name: string, area: Area, lowest: number, given: Alignment): Anchor {
    return new Anchor(name, area, this.alignments[name] ?? given, lowest, this.subject.abi.bits);
  }

  /** That each buffer lies within the address space. The short proofs never need this, so only the solver is told. */
  inAddressSpace(): Term[] {
    const top = highestAddress(this.subject.abi.bits);
    return [...this.anchors.values()].flatMap(({ origin, area: { readable } }) => [
      atMost(origin, constant(top - readable.end, origin.width)),
      ...(readable.start < 0 ? [atMost(constant(PAGE - readable.start, origin.width), origin)] : []),
    ]);
  }
}
