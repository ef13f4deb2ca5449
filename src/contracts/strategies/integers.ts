import { highWordOf, type IntegerType, lowWordOf } from '../../signature/integers.ts';
import type { Case } from '../case.ts';
import type { Sketch } from './sketch.ts';

/** Sets a scalar to what is left of a 64-bit value in its type. */
export function putInteger({ scalars }: Case, index: number, type: IntegerType, low: number, high: number): void {
  scalars[2 * index] = lowWordOf(type, low);
  scalars[2 * index + 1] = highWordOf(type, low, high);
}

/** Any value of its type, and often one at an edge: of the type, of a narrower one, or of a test in the code. */
export function drawInteger({ call, random, signature, hints, data }: Sketch, index: number): void {
  const type = signature.roles.scalars[index].integer;
  if (!type) return;
  const choice = random.below(16);
  let [low, high] = [random.next(), random.next()];
  if (type.values) low = random.pick(type.values);
  else if (choice < 2) low = random.below(3) - 1;
  else if (choice < 4) low = random.smallBelow(256);
  else if (choice < 6) low = data.needle;
  else if (choice < 8 && hints.values.length > 0) low = (random.pick(hints.values) + random.below(3) - 1) | 0;
  if (choice < 8 || type.values) high = low >> 31;
  else if (choice < 11) {
    const power = choice === 8 ? type.bits - 1 : random.below(type.bits);
    const less = random.below(2);
    low = ((power < 32 ? 1 << power : 0) - less) | 0;
    high = power < 32 ? 0 : ((1 << (power - 32)) - less) | 0;
  } else if (choice === 11) [low, high] = [-1 - random.smallBelow(64), -1];
  putInteger(call, index, type, low, high);
}
