/** The values that the sizes of a class take among the calls of one length. */
import type { CallClass } from '../../contracts/meaning/classes.ts';
import { eliminate, type Linear, minus, substitute, variablesIn } from '../../contracts/meaning/linear.ts';

export type Sizes = Readonly<Record<string, number>>;

/** The least and the greatest value that the constraints may leave a size. If they leave none, min is over max. */
export function boundsOf(name: string, constraints: Linear[]): { min: number; max: number } {
  const others = variablesIn(...constraints).filter((each) => each !== name);
  let [min, max] = [0, Number.POSITIVE_INFINITY];
  for (const { constant, factors } of others.reduce(eliminate, constraints)) {
    const factor = factors[name] ?? 0;
    if (factor > 0) min = Math.max(min, Math.ceil(-constant / factor));
    else if (factor < 0) max = Math.min(max, Math.floor(constant / -factor));
    else if (constant < 0) max = -1;
  }
  return { min, max };
}

/** The sizes that shape the buffers or the outcome. Any other, such as a limit that is not reached, stays a symbol. */
export function shapingSizes({ sizes, buffers, facts, writes, result, length }: CallClass): string[] {
  const used = new Set<string>();
  JSON.stringify([buffers, facts, writes, result, length], (key, value) => {
    if (key === 'factors') for (const name of Object.keys(value)) used.add(name);
    return value;
  });
  return sizes.filter((name) => used.has(name));
}

function* solutions([name, ...rest]: string[], constraints: Linear[], given: Sizes): Generator<Sizes> {
  const left = constraints.map((each) => substitute(each, given));
  const { min, max } = boundsOf(name ?? '', left);
  if (name === undefined && min <= max) yield given;
  for (let value = min; name !== undefined && value <= max; value++)
    yield* solutions(rest, left, { ...given, [name]: value });
}

/** Each way to give values to the named sizes, besides any that are given. */
export function* sizesAt(calls: CallClass, names: string[], length: number, given: Sizes = {}): Generator<Sizes> {
  const open = names.filter((name) => !(name in given));
  for (const [longest, greatest] of calls.length.entries()) {
    // Of two that are equal, the earlier counts as the greatest.
    const capped = calls.length.map((each, index) => minus(index < longest ? length - 1 : length, each));
    yield* solutions(open, [...calls.constraints, ...capped, minus(greatest, length)], given);
  }
}
