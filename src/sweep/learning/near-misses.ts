/**
 * Where valid data has sequences, as UTF-8 does, a fault often lets through one that is only just wrong. So each
 * element of a valid sequence is given every value in turn, and what lies on either side of each change is kept.
 */
import type { Sorted } from './backgrounds.ts';
import { keyOf, type Piece } from './corpus.ts';
import type { Prober } from './probe.ts';

/** In elements. */
const LONGEST = 4;
/** More changes than this along one element are the values of a sum or a table, and no edges. */
const MOST_CHANGES = 24;

/** For each length, a piece that a call goes through in another way than through its first element or its last. */
function sequencesIn(all: readonly Sorted[], element: number): Piece[] {
  const groups = new Map(all.map(({ piece, group }) => [keyOf(piece), group]));
  const isSequence = ({ piece, group, goesThrough }: Sorted): boolean =>
    goesThrough &&
    piece.length <= LONGEST * element &&
    groups.get(keyOf(piece.subarray(0, element))) !== group &&
    groups.get(keyOf(piece.subarray(-element))) !== group;
  // A group with no single element in it is more likely one of errors, each with its own result.
  const valid = new Set(all.flatMap(({ piece, group }) => (piece.length === element ? group : [])));
  const sequences = all.filter((each) => valid.has(each.group) && isSequence(each)).map(({ piece }) => piece);
  const lengths = [...new Set(sequences.map(({ length }) => length))].sort((a, b) => a - b);
  const isJoined = (piece: Piece): boolean =>
    sequences.some((part) => part.length < piece.length && part.every((byte, at) => byte === piece[at]));
  return lengths.flatMap((length) => sequences.filter((each) => each.length === length && !isJoined(each)).slice(0, 3));
}

/** `values` are single elements, in order. It makes about so many calls at most. */
export function nearMisses(prober: Prober, all: readonly Sorted[], values: readonly Piece[], tries: number): Piece[] {
  const { element } = prober;
  const queue = sequencesIn(all, element).map((piece) => ({ piece, scanned: -1 }));
  const edges = new Set<string>();
  const found: Piece[] = [];
  let left = tries;
  for (const { piece, scanned } of queue) {
    for (let at = 0; at < piece.length && left > 0; at += element) {
      if (at === scanned) continue;
      left -= values.length;
      const row = values.map((value) => {
        const varied = piece.slice();
        varied.set(value, at);

        return { varied, result: prober.probe(varied)?.result };
      });
      const changes = [...row.keys()].filter((index) => index > 0 && row[index].result !== row[index - 1].result);
      for (const index of changes.length > MOST_CHANGES ? [] : changes) {
        const sides = [row[index - 1], row[index]];
        const edge = `${piece.length} ${at} ${index} ${sides[0].result}`;
        if (edges.has(edge)) continue;
        edges.add(edge);
        found.push(...sides.map(({ varied }) => varied));
        queue.push(...sides.map(({ varied }) => ({ piece: varied, scanned: at })));
      }
    }
  }
  return found;
}
