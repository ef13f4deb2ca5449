/** The inequalities of an invariant: how far each number at a head may be from each landmark of the call. */

import type { Facts } from '../linear/facts.ts';
import { combine, directionOf, type Form, magnitude, minus, offset, single, sum, times, ZERO } from '../linear/form.ts';
import { FAR, isBounded } from '../linear/projection.ts';

/** The values of the numbers, by the variables that bounds call them. */
export type Coordinates = ReadonlyMap<number, Form>;

/** What bounds are made from. */
export interface Shapes {
  numbers: number[];
  landmarks: Form[];
  weights: ReadonlyMap<number, bigint>;
}

interface Bound {
  /** It has no constant. */
  form: Form;
  least: bigint;
}

/** A bound between two numbers that allows more slack than this only restates the size of the address space. */
const NEAR = 1n << 21n;
/** A bound that gives way so often is widened to the next of the thresholds, and after them dropped. */
const PATIENCE = 5;
const THRESHOLDS = [1n, 0n, -1n, ...[31n, 32n, 63n, 64n].map((bits) => 1n - (1n << bits))];

const valueAt = ({ variables, factors }: Form, coordinates: Coordinates): Form =>
  variables.reduce(
    (total, variable, index) => combine(total, 1n, coordinates.get(variable) as Form, factors[index]),
    ZERO,
  );

const isWorthKeeping = ({ form, least }: Bound): boolean =>
  isBounded(least) && (least >= -NEAR || form.variables.length === 1);

function candidates({ numbers, landmarks, weights }: Shapes): Form[] {
  const isBalanced = ({ variables, factors }: Form): boolean =>
    variables.length === 1 ||
    variables.reduce((total, variable, index) => total + factors[index] * (weights.get(variable) ?? 0n), 0n) === 0n;
  const singles = numbers.map(single);
  const pairs = singles.flatMap((a, index) =>
    singles.slice(0, index).flatMap((b) => [sum(a, b), minus(a, b), minus(b, a)]),
  );
  const forms = [...landmarks, ...singles, ...pairs].flatMap((each) =>
    landmarks.map((landmark) => minus(each, landmark)),
  );
  const signed = forms
    .filter((each) => each.variables.length > 0 && isBalanced(each))
    .flatMap((each) => [each, times(each, -1)]);
  return [...new Map(signed.map((each) => [directionOf(each), each])).values()].sort(
    (a, b) => a.variables.length - b.variables.length,
  );
}

export class Bounds {
  private all: Bound[] = [];
  /** Those that the others follow from, once that is known. */
  private essential: Bound[] | undefined;
  private readonly strikes = new Map<string, { count: number; occasion: number }>();

  /** The tightest that these values meet. */
  reset(facts: Facts, coordinates: Coordinates, shapes: Shapes): void {
    this.essential = undefined;
    this.all = candidates(shapes)
      .map((form) => ({ form, least: facts.span(valueAt(form, coordinates)).min }))
      .filter(isWorthKeeping);
  }

  /**
   * Loosens them to hold these values too, and says whether that changed any. A bound earns its strikes only once on
   * one occasion. `isSameShape` says that the equations are those under which they were last assumed.
   */
  include(facts: Facts, coordinates: Coordinates, isSameShape: boolean, occasion: number, strikes: number): boolean {
    const holds = ({ form, least }: Bound): boolean => facts.implies(offset(valueAt(form, coordinates), -least));
    if (isSameShape && this.essential?.every(holds)) return false;
    const loosened = this.all.map((bound) => {
      if (holds(bound)) return bound;
      const { min } = facts.span(valueAt(bound.form, coordinates));
      const isWidened = this.strike(bound.form, occasion, strikes) > PATIENCE;
      return { ...bound, least: isWidened ? (THRESHOLDS.find((each) => each <= min) ?? -FAR) : min };
    });
    const hasChanged = loosened.some((bound, index) => bound !== this.all[index]);
    if (hasChanged || !isSameShape) this.essential = undefined;
    this.all = loosened.filter(isWorthKeeping);
    return hasChanged;
  }

  assume(facts: Facts, coordinates: Coordinates): void {
    const isFar = ({ least }: Bound): number => Number(magnitude(least) > NEAR);
    this.essential = this.all
      .toSorted((a, b) => isFar(a) - isFar(b))
      .filter(({ form, least }) => {
        const room = offset(valueAt(form, coordinates), -least);
        if (facts.implies(room)) return false;
        facts.assume(room);
        return true;
      });
  }

  private strike(form: Form, occasion: number, strikes: number): number {
    const record = this.strikes.get(directionOf(form)) ?? { count: 0, occasion: -1 };
    if (record.occasion !== occasion) this.strikes.set(directionOf(form), { count: record.count + strikes, occasion });
    return record.occasion === occasion ? record.count : record.count + strikes;
  }
}
