/** Follows every path through a resolver and its helpers, to see what it may return. */
import { RAX, RCX, RDI, RDX, RSI, RSP } from '../../x86/registers.ts';
import { type Definition, sectionOf } from '../library.ts';
import type { Section } from '../object.ts';
import { Effect } from './effect.ts';
import { forgetStack, joinStates, type State } from './state.ts';
import { addressesIn, type Lookup } from './tables.ts';
import { add, addressOf, isCodeAddress, isNull, join, number, STACK, UNKNOWN, type Values } from './values.ts';

/** A helper that takes more steps, with those of its own helpers, or lies deeper counts as unknown code. */
const [MOST_STEPS, MOST_DEPTH] = [2000, 4];
const SCRATCH = [RAX, RCX, RDX, RSI, RDI, 8, 9, 10, 11];

/** Where one instruction leads: to further instructions, and perhaps out of its function. */
interface Successors {
  targets: Values;
  state: State;
  exit?: State;
}

class Follower {
  /** The code whose address the resolver itself holds at some point. */
  taken: Values = [];
  private readonly lookup: Lookup;

  constructor(lookup: Lookup) {
    this.lookup = lookup;
  }

  /** The state when a function returns; `never` if it does not, and undefined if it takes too long to tell. */
  run(entry: Definition, start: State, depth: number, budget: { steps: number }): State | 'never' | undefined {
    const states = new Map<Section | undefined, State[]>();
    const pending = new Map<string, Definition>();
    const reach = (place: Definition, state: State) => {
      const known = states.get(sectionOf(place)) ?? [];
      const joined = joinStates(known[place.symbol.value], state);
      if (joined === known[place.symbol.value]) return;
      known[place.symbol.value] = joined;
      states.set(sectionOf(place), known);
      pending.set(`${place.object.name} ${place.symbol.section} ${place.symbol.value}`, place);
    };
    let result: State | undefined;
    reach(entry, start);
    // A Map's iterator also visits what is added on the way.
    for (const [key, place] of pending) {
      if (budget.steps-- <= 0) return undefined;
      pending.delete(key);
      const before = new Map(states.get(sectionOf(place))?.[place.symbol.value]);
      const { targets, state, exit } = this.step(place, before, depth, budget);
      for (const target of targets) if (isCodeAddress(target)) reach(target.origin, state);
      if (exit) result = joinStates(result, exit);
    }
    return result ?? 'never';
  }

  private step(place: Definition, state: State, depth: number, budget: { steps: number }): Successors {
    const effect = new Effect(state, place, this.lookup);
    const { flow, targets, next } = effect.apply();
    const word = place.object.bits / 8;
    if (depth === 0) this.taken = join(this.taken, effect.taken.filter(isCodeAddress));
    if (flow === 'next') return { targets: next, state };
    if (flow === 'return') return { targets: [], state, exit: state };
    if (flow === 'system-call') return { targets: next, state: this.afterUnknownCode(state, 0) };
    if (flow === 'trap') return { targets: [], state };
    if (flow.endsWith('call')) {
      // 32-bit code calls the next instruction to learn its own address.
      const after = join(next, targets) === next ? state : this.call(targets, state, word, depth, budget);
      return after ? { targets: next, state: after } : { targets: [], state };
    }
    const all = flow === 'branch' ? [...targets, ...next] : targets;
    const isKnown = all.every((each) => isKnownCode(each) || isNull(each));
    return { targets: all.filter(isKnownCode), state, exit: isKnown ? undefined : this.afterUnknownCode(state, word) };
  }

  private call(
    targets: Values,
    state: State,
    word: number,
    depth: number,
    budget: { steps: number },
  ): State | undefined {
    let after: State | undefined;
    for (const target of targets) {
      const mayEnter = isKnownCode(target) && depth < MOST_DEPTH;
      const share = depth === 0 ? { steps: MOST_STEPS } : budget;
      const exit = mayEnter ? this.run(target.origin as Definition, state, depth + 1, share) : undefined;
      if (exit !== 'never') after = joinStates(after, exit ?? this.afterUnknownCode(state, word));
      // Each helper has a share of its own, so that a long one cannot hide the rest. The resolver pays a little for it.
      if (depth === 0) budget.steps -= (MOST_STEPS - share.steps) / 20;
    }
    return after;
  }

  /** Code that cannot be followed may return any address that it was handed, or that is in a table it was handed. */
  private afterUnknownCode(state: State, popped: number): State {
    const handed = SCRATCH.flatMap((register) => state.get(register) ?? []);
    const after = new Map(state).set(RSP, add(state.get(RSP) ?? UNKNOWN, [number(popped)]));
    for (const register of SCRATCH) after.set(register, join(state.get(register) ?? [], UNKNOWN));
    const isStackExposed = [...state].some(
      ([key, values]) => key !== RSP && values.some(({ origin }) => origin === STACK),
    );
    if (isStackExposed) forgetStack(after);
    const inTables = handed.flatMap((each) =>
      each.origin && !isCodeAddress(each) ? addressesIn(each, this.lookup) : [],
    );
    return after.set(RAX, join(UNKNOWN, [...handed, ...inTables].filter(isCodeAddress)));
  }
}

/** An indirect function's own code is its resolver, and not what a call to it runs. */
const isKnownCode = (value: Values[number]): boolean => isCodeAddress(value) && !value.origin.symbol.indirect;

/** All that a resolver may return. Where that is not fully known, the addresses that it takes are among it. */
export function resultsOf(resolver: Definition, lookup: Lookup): Values {
  const follower = new Follower(lookup);
  const exit = follower.run(resolver, new Map([[RSP, [addressOf(STACK)]]]), 0, { steps: MOST_STEPS });
  const results = (exit instanceof Map && exit.get(RAX)) || UNKNOWN;
  return results.some(({ stride }) => stride !== 0) ? join(results, follower.taken) : results;
}
