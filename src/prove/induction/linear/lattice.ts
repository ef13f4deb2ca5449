/**
 * The points that are one point plus whole multiples of some steps. That says every linear equation among the
 * coordinates, such as "rdx is n less what rdi has gained", and every congruence, such as "rdi is a multiple of 16".
 */

import type { Facts } from './facts.ts';
import { combine, type Form, factorOf, fixed, floorOver } from './form.ts';

type Vector = readonly bigint[];

const less = (a: Vector, b: Vector, multiple: bigint): Vector => a.map((each, index) => each - multiple * b[index]);

export class Lattice {
  private point: Vector | undefined;
  /** In Hermite's form. A step is at the index of its first coordinate that is not 0, and that is positive. */
  private readonly steps: (Vector | undefined)[] = [];

  /** Grows to hold all the values of these coordinates. False if it already did. */
  include(coordinates: Form[]): boolean {
    const point = coordinates.map(({ constant }) => constant);
    const isFirst = !this.point;
    this.point ??= point;
    const variables = new Set(coordinates.flatMap((each) => each.variables));
    const steps = [...variables].map((variable) => coordinates.map((each) => factorOf(each, variable)));
    const hasGrown = [less(point, this.point, 1n), ...steps].map((step) => this.add(step)).includes(true);
    if (!hasGrown) return isFirst;
    for (const [index, step] of this.steps.entries()) if (step) this.steps[index] = this.reduced(step, index + 1);
    this.point = this.reduced(this.point, 0);
    return true;
  }

  /** The coordinates of any of its points, in new variables. */
  anyPoint(facts: Facts): Form[] {
    let coordinates = (this.point ?? []).map(fixed);
    for (const step of this.steps) {
      if (!step) continue;
      const multiple = facts.any();
      coordinates = coordinates.map((each, index) => combine(each, 1n, multiple, step[index]));
    }
    return coordinates;
  }

  private add(vector: Vector): boolean {
    let rest = vector;
    let hasGrown = false;
    for (let index = 0; index < rest.length; index++) {
      if (rest[index] === 0n) continue;
      const before = this.steps[index];
      let step = before ?? rest.map(() => 0n);
      if (before && rest[index] % before[index] === 0n) {
        rest = less(rest, before, rest[index] / before[index]);
        continue;
      }
      while (rest[index] !== 0n) [step, rest] = [rest, less(step, rest, step[index] / rest[index])];
      this.steps[index] = step[index] > 0n ? step : step.map((each) => -each);
      hasGrown = true;
    }
    return hasGrown;
  }

  /** With each coordinate from an index on as near to 0 as the steps can bring it. */
  private reduced(vector: Vector, from: number): Vector {
    let result = vector;
    for (let index = from; index < vector.length; index++) {
      const step = this.steps[index];
      if (step) result = less(result, step, floorOver(result[index] + (step[index] - 1n) / 2n, step[index]));
    }
    return result;
  }
}
