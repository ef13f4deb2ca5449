/** Shows that no call goes round the loops for ever: on every cycle, some bounded number moves towards its bound. */

/** A way from one head to another. */
export interface Passage<Head> {
  from: Head;
  to: Head;
  /** For each measure that is bounded above at `from`, the least that it gains on the way. That may be negative. */
  gains: ReadonlyMap<string, bigint>;
}

type Distances<Head> = Map<Head, Map<Head, bigint>>;

/** The least total weight from each head to each that it leads to, by Floyd and Warshall's method. */
function distances<Head>(passages: Passage<Head>[], weightOf: (passage: Passage<Head>) => bigint): Distances<Head> {
  const heads = new Set(passages.flatMap(({ from, to }) => [from, to]));
  const table: Distances<Head> = new Map([...heads].map((head) => [head, new Map([[head, 0n]])]));
  const lower = (row: Map<Head, bigint>, to: Head, weight: bigint): void => {
    if (weight < (row.get(to) ?? weight + 1n)) row.set(to, weight);
  };
  for (const passage of passages) lower(table.get(passage.from) as Map<Head, bigint>, passage.to, weightOf(passage));
  for (const [via, onward] of table) {
    for (const row of table.values()) {
      const first = row.get(via);
      if (first !== undefined) for (const [to, second] of [...onward]) lower(row, to, first + second);
    }
  }
  return table;
}

/** The passages on cycles, in groups that lead to each other. */
export function cyclesIn<Head>(passages: Passage<Head>[]): Passage<Head>[][] {
  const table = distances(passages, () => 0n);
  const leads = (from: Head, to: Head): boolean => table.get(from)?.has(to) === true;
  const groups: Passage<Head>[][] = [];
  for (const passage of passages.filter(({ from, to }) => leads(to, from))) {
    const group = groups.find(([{ from }]) => leads(from, passage.from) && leads(passage.from, from));
    if (group) group.push(passage);
    else groups.push([passage]);
  }
  return groups;
}

/** If no cycle loses by this measure, the passages on cycles that may gain nothing. The others are taken only so often. */
function unranked<Head>(group: Passage<Head>[], measure: string): Passage<Head>[] {
  if (!group.every(({ gains }) => gains.has(measure))) return group;
  const gainOf = ({ gains }: Passage<Head>): bigint => gains.get(measure) as bigint;
  const table = distances(group, gainOf);
  const worstCycle = (passage: Passage<Head>): bigint =>
    gainOf(passage) + (table.get(passage.to)?.get(passage.from) as bigint);
  return group.some((each) => worstCycle(each) < 0n) ? group : group.filter((each) => worstCycle(each) === 0n);
}

/** A passage that may be taken for ever, if there is one. */
export function endlessPassage<Head>(passages: Passage<Head>[]): Passage<Head> | undefined {
  for (const group of cyclesIn(passages)) {
    const fewer = [...group[0].gains.keys()]
      .map((measure) => unranked(group, measure))
      .find((left) => left.length < group.length);
    const endless = fewer ? endlessPassage(fewer) : group[0];
    if (endless) return endless;
  }
  return undefined;
}
