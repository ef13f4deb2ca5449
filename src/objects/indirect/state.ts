import { join, STACK, UNKNOWN, type Value, type Values } from './values.ts';

/** A register by its index, or a word of memory by its address. What is absent is unknown. */
export type State = Map<number | string, Values>;

export function keyOf({ origin, offset }: Value): string {
  const start = origin === STACK ? 'stack' : `${origin?.object.name} ${origin?.symbol.section}`;
  return `${start} ${offset + (origin?.symbol.value ?? 0)}`;
}

/** After a write to an unknown part of the stack, any word there may have changed. */
export function forgetStack(state: State): void {
  for (const [key, values] of state) if (String(key).startsWith('stack ')) state.set(key, join(values, UNKNOWN));
}

/** What holds on either path; `known` itself if that has all of `other` already. */
export function joinStates(known: State | undefined, other: State): State {
  if (!known) return other;
  let joined = known;
  for (const key of new Set([...known.keys(), ...other.keys()])) {
    const before = known.get(key) ?? UNKNOWN;
    const after = join(before, other.get(key) ?? UNKNOWN);
    if (after !== before) joined = (joined === known ? new Map(known) : joined).set(key, after);
  }
  return joined;
}
