/** Sorts pieces by what a long run of each comes to, and makes backgrounds of those that go together. */
import type { Random } from '../../random.ts';
import { type Background, backgroundOf, concatenated, distinct, mixOf, type Piece, pieceOf } from './corpus.ts';
import type { Prober } from './probe.ts';

/** In elements. Pieces of most lengths fit a whole number of times, and so does a block of 16. */
const SHORT_RUN = 48;
/** More groups than this are no kinds of input, but the values of a sum or a hash. */
const MOST_GROUPS = 8;
/** Primes, so that a piece meets every place in a vector. */
const COUNTS = [3, 7, 31, 61, 127, 251];
const SHARES = { through: 64, stopping: 6 };

export interface Sorted {
  piece: Piece;
  /** Whether the call goes on to the end of a run of it. */
  goesThrough: boolean;
  /** The same for pieces that a run treats alike in its result, and for those that it treats alike in every way. */
  group: string;
  treatment: string;
  /** In instructions, for each element. */
  cost: number;
}

export function sorted(prober: Prober, piece: Piece): Sorted | undefined {
  const count = piece.length / prober.element;
  const length = Math.ceil(SHORT_RUN / count) * count;
  const short = prober.probe(piece, length);
  const long = prober.probe(piece, 2 * length);
  if (!short || !long) return undefined;
  const goesThrough = long.steps > short.steps;
  const group = `${goesThrough} ${short.result === long.result ? short.result : 'varies'}`;
  return {
    piece,
    goesThrough,
    group,
    treatment: `${long.steps} ${long.hasWritten}`,
    cost: prober.lastCost / (2 * length),
  };
}

function groupsOf(all: readonly Sorted[]): Sorted[][] {
  const by = (key: (each: Sorted) => string): Sorted[][] =>
    [...new Set(all.map(key))].map((name) => all.filter((each) => key(each) === name));
  const groups = by(({ group }) => group);
  if (groups.length <= MOST_GROUPS) return groups;
  return by(({ goesThrough, group }) => (group.endsWith('varies') ? group : `${goesThrough}`));
}

function backgroundAmong(members: readonly Sorted[], element: number, random: Random): Background {
  const singles = members.filter(({ piece }) => piece.length === element);
  const filler = singles.length > 0 ? random.pick(singles).piece : undefined;
  const among = (pool: readonly Sorted[]): Background =>
    mixOf(random.pick(COUNTS), () => random.pick(pool).piece, element, filler);
  const one = random.pick(members);
  const choice = random.below(8);
  if (choice < 2) return mixOf(1, () => one.piece, element, filler);
  if (choice === 2) return among([one, random.pick(members), random.pick(members)]);
  // A fast path is often for one length of piece, or for one kind.
  if (choice === 3) return among(members.filter(({ piece }) => piece.length === one.piece.length));
  if (choice === 4) return among(members.filter(({ treatment }) => treatment === one.treatment));
  if (choice === 5 && singles.length > 0)
    return mixOf(random.pick(COUNTS), () => random.pick(random.oneIn(12) ? members : singles).piece, element, filler);
  return among(members);
}

/** Each group gets an even share, and those that a call goes through get the most. */
export function backgroundsOf(all: readonly Sorted[], element: number, random: Random): Background[] {
  const groups = groupsOf(all);
  return groups.flatMap((members) => {
    const { goesThrough } = members[0];
    const alike = groups.filter(([first]) => first.goesThrough === goesThrough).length;
    const count = Math.ceil(SHARES[goesThrough ? 'through' : 'stopping'] / alike);
    return Array.from({ length: count }, () => backgroundAmong(members, element, random));
  });
}

/** Long runs of these fill a lane or a sum fastest: the type's extremes, and the extremes of what each group has. */
export function extremeRuns(all: readonly Sorted[], extremes: readonly Piece[]): Background[] {
  const ends = groupsOf(all.filter(({ goesThrough }) => goesThrough)).flatMap((members) => {
    const shortest = Math.min(...members.map(({ piece }) => piece.length));
    const singles = members.filter(({ piece }) => piece.length === shortest);
    const longest = members.reduce((a, b) => (b.piece.length > a.piece.length ? b : a));
    return [singles.at(-1), singles[0], longest].flatMap((each) => each?.piece ?? []);
  });
  return distinct([...extremes, ...ends, concatenated(extremes.slice(1, 3))]).map(backgroundOf);
}

/** Rising and falling values, for a routine that wants its input sorted. */
export function rampsOf(element: number): Background[] {
  const count = element === 1 ? 255 : 4096 / element;
  const steps = element === 1 ? [1n] : [1n, 3n, 1n << BigInt(8 * element - 12)];
  return steps.flatMap((step) => {
    const rising = Array.from({ length: count }, (_, index) => pieceOf(BigInt(index + 1) * step, element));
    return [rising, rising.toReversed()].map((pieces) => backgroundOf(concatenated(pieces)));
  });
}

/** The single elements whose neighbour in `all` is treated otherwise. */
export const edgesOf = (all: readonly Sorted[]): Piece[] => {
  const isFew = new Set(all.map(({ group }) => group)).size <= MOST_GROUPS;
  const kindOf = (each: Sorted | undefined): string => `${isFew && each?.group} ${each?.treatment}`;
  return all
    .filter((each, at) => kindOf(each) !== kindOf(all[at - 1]) || kindOf(each) !== kindOf(all[at + 1]))
    .map(({ piece }) => piece);
};
