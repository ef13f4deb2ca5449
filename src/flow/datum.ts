/** The graph of where each byte came from. */

/** A byte that the routine did not compute. `byte` counts from the low end of its register or argument. */
export type Origin =
  | { kind: 'argument'; slot: number; byte: number }
  /** `key` names it as `run --set` does. Above a `char` argument, `slot` is that argument's. */
  | { kind: 'unset'; key: string; byte: number; slot?: number }
  /** A scratch register or a flag, as a call into the C library left it. */
  | { kind: 'clobbered'; key: string; callee: string }
  /** A flag that its instruction leaves undefined. */
  | { kind: 'undefined'; key: string }
  | { kind: 'return-address' }
  | { kind: 'memory'; address: number };

/** One byte's value at one time. A flag is a byte too. */
export interface Datum {
  /** The index of the step that made it, or -1. */
  step: number;
  inputs: readonly Datum[];
  /** Whether it is its only input, moved and unchanged. */
  isCopy?: boolean;
  origin?: Origin;
  /** Its value, if that is the same in every call. */
  constant?: number;
  /** Where it was loaded from, if it is a load's copy. */
  loadedFrom?: number;
}

export const constantDatum = (constant: number): Datum => ({ step: -1, inputs: [], constant });

export const given = (origin: Origin, step = -1): Datum => ({ step, inputs: [], origin });

export const copyOf = (datum: Datum, step: number, loadedFrom?: number): Datum => ({
  step,
  inputs: [datum],
  isCopy: true,
  constant: datum.constant,
  loadedFrom,
});

/** The datum, and then each that it is a copy of, back to the one that was computed or given. */
export function copiesOf(datum: Datum): Datum[] {
  const chain = [datum];
  for (let each = datum; each.isCopy; each = each.inputs[0]) chain.push(each.inputs[0]);
  return chain;
}

export function rootOf(datum: Datum): Datum {
  let root = datum;
  while (root.isCopy) root = root.inputs[0];
  return root;
}

/** All that some data were computed from, themselves included. Branches are not followed. */
export function sliceOf(data: Iterable<Datum>): Datum[] {
  const found = new Set(data);
  for (const datum of found) for (const input of datum.inputs) found.add(input);
  return [...found];
}

export const originsOf = (data: Iterable<Datum>): Origin[] => sliceOf(data).flatMap(({ origin }) => origin ?? []);

/** A test of whether a datum was computed from a matching origin. It remembers, so it is cheap to ask of many. */
export function dependence(matches: (origin: Origin) => boolean): (datum: Datum) => boolean {
  const known = new Map<Datum, boolean>();
  return (datum) => {
    const pending = [datum];
    while (pending.length > 0) {
      const each = pending[pending.length - 1];
      const open = each.inputs.filter((input) => !known.has(input));
      if (open.length > 0) pending.push(...open);
      else
        known.set(
          pending.pop() as Datum,
          each.origin ? matches(each.origin) : each.inputs.some((input) => known.get(input)),
        );
    }
    return known.get(datum) as boolean;
  };
}
