/**
 * The invariant at one head of a loop: the least that is true of every path that has come there. It only ever says
 * less, so a path that it once held, it always holds.
 */

import type { Term } from '../../../engines/symbolic/terms/term.ts';
import { PAGE } from '../../../x86/image.ts';
import { Facts, IMPOSSIBLE } from '../linear/facts.ts';
import { type Form, single } from '../linear/form.ts';
import { Lattice } from '../linear/lattice.ts';
import { Knowledge } from '../path/knowledge.ts';
import { congruent } from '../path/numbers.ts';
import { Path } from '../path/path.ts';
import { hasNumbers, isLasting, passingData, passingNumber } from '../path/symbols.ts';
import { Bounds, type Coordinates } from './bounds.ts';
import { forgetFlags, type Place, placesOf } from './places.ts';
import { weightOf } from './weights.ts';

/** What is known of a place: that it always has one term, that equations and bounds describe it, or nothing. */
type Kind = 'same' | 'number' | 'unknown';

/** How an invariant had to change. It is reshaped if other places are now its numbers. */
export interface Change {
  isWeaker: boolean;
  isReshaped: boolean;
}

/** Variables below this number the parameters. */
const FIRST_VARIABLE = 100;
const variables = new Map<string, number>();

/** A place has the same variable at every head. */
function variableFor(name: string): number {
  if (!variables.has(name)) variables.set(name, FIRST_VARIABLE + variables.size);
  return variables.get(name) as number;
}

const pageVariable = (name: string): number => variableFor(`page offset of ${name}`);
const stretchVariables = (index: number): number[] => ['start', 'end'].map((side) => variableFor(`${side} ${index}`));

const isNumber = (place: Place, term: Term): boolean => place.takesNumbers && (term.isConstant || hasNumbers(term));
const isSumOfSymbols = ({ operator, inputs }: Term): boolean =>
  operator === 'symbol' || (operator === 'sum' && inputs.every((each) => each.operator === 'symbol'));

function firstKind(place: Place, term: Term): Kind {
  if (isNumber(place, term) && !term.isConstant && !(isLasting(term) && isSumOfSymbols(term))) return 'number';
  return isLasting(term) ? 'same' : 'unknown';
}

function joinedKind(kind: Kind, place: Place, first: Term, term: Term): Kind {
  if (kind === 'unknown' || (kind === 'same' && term === first)) return kind;
  return isNumber(place, first) && isNumber(place, term) ? 'number' : 'unknown';
}

/** Thrown if an invariant turns out to allow no state, since the paths that made it were not possible after all. */
export const EMPTY_HEAD = Symbol('empty head');

/** Keeps a contradiction in the invariant from being taken for one in the path that is at hand. */
function unlessEmpty<T>(work: () => T): T {
  try {
    return work();
  } catch (ending) {
    throw ending === IMPOSSIBLE ? EMPTY_HEAD : ending;
  }
}

export class Head {
  readonly at: number;
  /** The first path that came. Every other has its layout. */
  private readonly first: Path;
  private readonly knowsPages: boolean;
  private readonly places: Place[];
  private readonly terms: Term[];
  private kinds: Kind[];
  private conditions: readonly Term[];
  private lattice = new Lattice();
  private readonly weights = new Map<string, bigint>();
  private readonly bounds = new Bounds();
  private general: { path: Path; coordinates: Coordinates } | undefined;

  /** It may split the path. */
  constructor(first: Path, live: number, knowsPages = false) {
    this.at = first.at as number;
    this.first = first;
    this.knowsPages = knowsPages;
    this.places = placesOf(first);
    this.terms = this.places.map((place) => place.read(first));
    this.kinds = this.places.map((place, index) =>
      place.bit & ~live ? 'unknown' : firstKind(place, this.terms[index]),
    );
    for (const [index, { name }] of this.places.entries())
      this.weights.set(name, weightOf(this.terms[index], first.weights));
    // A pointer's page offset must be known from the first, before the pointer is seen to move.
    for (const [index, place] of this.places.entries())
      if (this.kinds[index] === 'same' && this.isPointer(place)) this.kinds[index] = 'number';
    this.conditions = first.knowledge.conditions.filter(isLasting);
    this.reset(first, this.coordinatesOf(first));
  }

  /** The numbers of a path that has come here. It may split the path. */
  coordinatesOf(path: Path, kinds = this.kinds): Coordinates {
    const { knowledge, buffers } = path;
    const coordinates = new Map(knowledge.parameters.entries());
    for (const [index, place] of this.places.entries())
      if (kinds[index] === 'number') coordinates.set(variableFor(place.name), congruent(knowledge, place.read(path)));
    for (const { name } of this.pointers(kinds))
      coordinates.set(
        pageVariable(name),
        knowledge.remainder(coordinates.get(variableFor(name)) as Form, BigInt(PAGE)),
      );
    for (const [index, { start, end }] of buffers.written.entries()) {
      const [first, second] = stretchVariables(index);
      coordinates.set(first, start).set(second, end);
    }
    return coordinates;
  }

  /** Weakens the invariant until it holds this path too. It may split the path, and has then changed nothing. */
  include(path: Path, occasion: number, strikes: number): Change {
    const { places, terms } = this;
    const { facts, conditions } = path.knowledge;
    const kinds = this.kinds.map((kind, index) =>
      joinedKind(kind, places[index], terms[index], places[index].read(path)),
    );
    const coordinates = this.coordinatesOf(path, kinds);
    const changed = [...kinds.keys()].filter((index) => kinds[index] !== this.kinds[index]);
    const isReshaped = changed.some((index) => kinds[index] === 'number' || this.kinds[index] === 'number');
    if (isReshaped) {
      const before = this.start().path;
      unlessEmpty(() => this.reset(before, this.coordinatesOf(before, kinds)));
    }
    const kept = this.conditions.filter((each) => conditions.includes(each));
    const saysLess = changed.length > 0 || kept.length < this.conditions.length;
    [this.kinds, this.conditions] = [kinds, kept];
    const hasGrown = this.lattice.include([...coordinates.values()].map((each) => facts.normal(each)));
    // Should the bounds find the path impossible, the invariant has changed all the same.
    if (saysLess || hasGrown) this.general = undefined;
    const isLooser = this.bounds.include(facts, coordinates, !hasGrown, occasion, strikes);
    if (isLooser) this.general = undefined;
    return { isWeaker: saysLess || hasGrown || isLooser, isReshaped };
  }

  /** Changes whenever the invariant does. */
  get version(): object | undefined {
    return this.general;
  }

  /** A path that stands for every state that the invariant allows. */
  start(): { path: Path; coordinates: Coordinates } {
    this.general ??= unlessEmpty(() => this.generalPath());
    return { ...this.general, path: this.general.path.copy() };
  }

  /** Whether the invariant is to speak of its offset in its page. */
  private isPointer({ name, isStackPointer, takesNumbers }: Place): boolean {
    return this.knowsPages && takesNumbers && !isStackPointer && (this.weights.get(name) ?? 0n) > 0n;
  }

  private pointers(kinds: Kind[]): Place[] {
    return this.places.filter((place, index) => kinds[index] === 'number' && this.isPointer(place));
  }

  private reset({ knowledge: { facts }, setting: { calls } }: Path, coordinates: Coordinates): void {
    this.lattice = new Lattice();
    this.lattice.include([...coordinates.values()].map((each) => facts.normal(each)));
    const numbers = [...coordinates.keys()].filter((each) => each >= FIRST_VARIABLE);
    const stack = single(calls.parameters.length - 1);
    const isRealigned = numbers.includes(
      variableFor(this.places.find(({ isStackPointer }) => isStackPointer)?.name ?? ''),
    );
    const weights = new Map([
      ...calls.parameters.map((each, index) => [index, this.first.weights.get(each) ?? 0n] as const),
      ...[...this.weights].map(([name, weight]) => [variableFor(name), weight] as const),
    ]);
    this.bounds.reset(facts, coordinates, {
      numbers,
      landmarks: [...calls.landmarks(), ...(isRealigned ? [stack] : [])],
      weights,
    });
  }

  private generalPath(): { path: Path; coordinates: Coordinates } {
    const { first, places, kinds, terms } = this;
    const { calls } = first.setting;
    const facts = new Facts(first.knowledge.facts.meter);
    const values = this.lattice.anyPoint(facts);
    const names = [
      ...calls.parameters.keys(),
      ...places.filter((_, index) => kinds[index] === 'number').map(({ name }) => variableFor(name)),
      ...this.pointers(kinds).map(({ name }) => pageVariable(name)),
      ...first.buffers.written.flatMap((_, index) => stretchVariables(index)),
    ];
    const coordinates = new Map(names.map((name, index) => [name, values[index]]));
    const parameters = values.slice(0, calls.parameters.length);
    calls.assume(facts, parameters);
    this.bounds.assume(facts, coordinates);
    const knowledge = new Knowledge(facts, first.knowledge.refuter, calls.parameters, parameters);
    knowledge.conditions = this.conditions;
    const path = new Path(first.setting, knowledge, this.at);
    [path.isRepeating, path.returns, path.buffers.region] = [first.isRepeating, first.returns, first.buffers.region];
    path.buffers.written = first.buffers.written.map((_, index) => {
      const [start, end] = stretchVariables(index).map((variable) => coordinates.get(variable) as Form);
      return { start, end };
    });
    path.allocation = first.allocation;
    path.variables = first.variables.copy(path);
    forgetFlags(path);
    const weights = new Map(first.weights);
    path.weights = weights;
    for (const [index, { name, write }] of places.entries()) {
      const { width } = terms[index];
      if (kinds[index] !== 'number') {
        write(path, kinds[index] === 'same' ? terms[index] : passingData({ name, width }));
        continue;
      }
      const number = passingNumber(name, width);
      weights.set(number, this.weights.get(name) ?? 0n);
      knowledge.congruent.set(number, coordinates.get(variableFor(name)) as Form);
      write(path, number);
    }
    return { path, coordinates };
  }
}
