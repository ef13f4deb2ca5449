/** Keeps a call's placement in step with its arguments and sliders. */
import type { Placement } from '../arguments/placement.ts';
import type { Roles } from '../contracts/roles.ts';
import type { BufferView } from '../harness/observe.ts';

const PLACING = ['align', 'at', 'guard'] as const;

/** Each buffer that has a place of its own, followed by those that `at:` ties to it. They move as one. */
export function groupsOf({ slots }: Roles, values: readonly string[]): string[][] {
  const buffers = slots.flatMap(({ name, isBuffer }, slot) =>
    isBuffer && values[slot] !== 'NULL' ? [{ name, host: /^at:(\w*)/.exec(values[slot])?.[1] }] : [],
  );
  return buffers
    .filter(({ host }) => host === undefined)
    .map(({ name }) => [name, ...buffers.filter(({ host }) => host === name).map((each) => each.name)]);
}

function edited(placement: Placement, edit: (entries: string[], option: string) => string[]): Placement {
  const result = { ...placement };
  for (const option of PLACING) {
    result[option] = edit(placement[option] ?? [], option);
    if (result[option].length === 0) delete result[option];
  }
  return result;
}

const nameIn = (entry: string): string | undefined => /^(\w+)=/.exec(entry)?.[1];

/** The placement with the buffer `last` ending `gap` bytes before a guard page, and other groups left where they are. */
export function withGap(placement: Placement, groups: readonly string[][], last: string, gap: number): Placement {
  const moved = groups.find((group) => group.includes(last)) ?? [];
  return edited(placement, (entries, option) => [
    ...entries
      .flatMap((entry) => (nameIn(entry) ? [entry] : groups.map(([host]) => `${host}=${entry}`)))
      .filter((entry) => !moved.includes(nameIn(entry) as string)),
    ...(option === 'guard' ? [`${last}=end${gap === 0 ? '' : `-${gap}`}`] : []),
  ]);
}

/** Once an argument has tied two buffers together, only the first entry that places either one can hold. */
export function withOneEntryEach(placement: Placement, groups: readonly string[][]): Placement {
  const placed = new Set<string[]>();
  return edited(placement, (entries) =>
    entries.filter((entry) => {
      const meant = groups.filter((group) => group.includes(nameIn(entry) ?? group[0]));
      if (meant.some((group) => placed.has(group))) return false;
      for (const group of meant) placed.add(group);
      return true;
    }),
  );
}

const endOf = ({ address, extent }: BufferView): number => address + extent;

/** The buffer of a group that ends last, and how far it is from there to a byte that is not mapped. */
export function gapAfter(group: readonly string[], buffers: readonly BufferView[]): { last: string; gap: number } {
  const [last] = buffers.filter(({ name }) => group.includes(name)).sort((a, b) => endOf(b) - endOf(a));
  let edge = last.high;
  for (const { low, high } of buffers.toSorted((a, b) => a.low - b.low)) if (low <= edge && high > edge) edge = high;
  return { last: last.name, gap: edge - endOf(last) };
}
