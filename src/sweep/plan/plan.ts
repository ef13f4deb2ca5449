/** How many cases each family gets at each depth, and how they are cut into chunks. */
import { isDeclared } from '../../contracts/declared/contract.ts';
import { strategyOf } from '../../contracts/strategies/choose.ts';
import type { Callee } from '../../harness/subject.ts';
import { Random } from '../../random.ts';
import type { Corpus } from '../learning/corpus.ts';
import { pieceFamilies, runFamilies, sampleFamilies } from '../learning/families.ts';
import { BLOCK_WRAP, familiesBeyond, WIDE_WRAPS, WRAPS } from '../long/long-calls.ts';
import type { Constants } from './constants.ts';
import { boundariesOf, siteCode } from './draw-places.ts';
import { type Family, longFamilies, offsetFamilies, shortFamilies, TURNS } from './families.ts';
import { Shape } from './shape.ts';

export const DEPTHS = ['quick', 'normal', 'deep'] as const;
export type Depth = (typeof DEPTHS)[number];

const QUICK_CASES = 9000;
const QUICK_LONGEST = 1 << 20;
const DEEP_FACTOR = 32;
/** In instructions for each element. */
const AFFORDABLE_COST = 6;
const THINNEST = 0.02;

/** A stretch of one family: the unit of work that jobs and shards share out. */
export interface Chunk {
  family: Family;
  total: number;
  first: number;
  count: number;
  seed: number;
}

/** A twin runs on every case too, and may be slow. So its plan is thinned by what a call costs, down to a limit. */
export const shareFor = ({ contract }: Callee, corpus: Corpus | undefined): number =>
  corpus && isDeclared(contract) ? Math.max(THINNEST, Math.min(0.5, AFFORDABLE_COST / corpus.cost)) : 1;

/** Each family, with its number of cases at that depth. */
function familiesAt(callee: Callee, constants: Constants, depth: Depth, corpus?: Corpus): [Family, number][] {
  const strategy = strategyOf(callee);
  const beyond = (sizes: number[], isGlance = false): Family[] =>
    strategy.hasLength && !isDeclared(callee.contract)
      ? sizes.flatMap((size) => familiesBeyond(callee, strategy, size, isGlance))
      : [];
  const times = (factor: number, families: Family[]) =>
    families.map((family): [Family, number] => [family, Math.ceil(family.count * factor)]);
  const short = [...shortFamilies(callee, strategy), ...(corpus ? pieceFamilies(strategy.main) : [])];
  const long = [...(strategy.hasLength ? longFamilies(callee, strategy, constants) : []), ...beyond(WRAPS)];
  const runs = corpus && strategy.hasLength ? runFamilies(corpus) : [];
  const samples = times(1, corpus ? sampleFamilies(corpus) : []);
  const share = shareFor(callee, corpus);
  if (depth === 'quick') {
    const sample = ({ count, length }: Family) =>
      Math.max(Math.min(count, length > 1 << 16 ? 1 : TURNS), Math.floor(count / 50));
    return [
      ...times(QUICK_CASES / short.reduce((sum, family) => sum + family.count, 0), short),
      ...long
        .filter(({ length }) => length <= QUICK_LONGEST / callee.unit)
        .map((family): [Family, number] => [family, sample(family)]),
      ...times(
        1,
        runs.filter(({ length }) => length <= QUICK_LONGEST / 32),
      ),
      ...samples,
    ];
  }
  const isDeep = depth === 'deep';
  return [
    ...times((isDeep ? DEEP_FACTOR : 1) * share, [...short, ...long]),
    ...times(share, isDeep ? offsetFamilies(callee) : []),
    ...times(isDeep ? 4 : 1, beyond([BLOCK_WRAP.huge])),
    ...times(1, callee.abi.bits === 64 ? beyond(WIDE_WRAPS, !isDeep) : []),
    ...times(isDeep ? 8 : 1, runs),
    ...samples,
  ];
}

const CHUNK = { cases: 4096, bytes: 8 << 20 };

export function planFor(callee: Callee, constants: Constants, depth: Depth, seed: number, corpus?: Corpus): Chunk[] {
  return familiesAt(callee, constants, depth, corpus).flatMap(([family, total], index) => {
    const size = Math.max(1, Math.min(CHUNK.cases, Math.floor(CHUNK.bytes / family.length)));
    return Array.from({ length: Math.ceil(total / size) }, (_, part) => {
      const first = part * size;
      return { family, total, first, count: Math.min(size, total - first), seed: new Random(seed, index, part).next() };
    });
  });
}

/** Sites change seldom, since an engine with page tables pays dearly for each change. */
const CASES_PER_SITE = 32;

export function drawSite({ abi, roles }: Callee, random: Random): number {
  if (!random.oneIn(4)) return siteCode(random.below(2));
  return siteCode(random.below(2), random.below(roles.buffers.length), random.below(boundariesOf(abi.bits).length));
}

/** Visits a chunk's shapes, reusing one object, until `visit` gives false. */
export function walkChunk(
  callee: Callee,
  { family, total, first, count, seed }: Chunk,
  visit: (shape: Shape) => boolean,
): void {
  const random = new Random(seed);
  const shape = new Shape();
  const step = family.cells / total;
  let site = 0;
  for (let index = 0; index < count; index++) {
    if ((index & (CASES_PER_SITE - 1)) === 0) site = drawSite(callee, random);
    shape.reset(random.next(), site);
    // With fewer cases than cells, each case stands for a stretch of the grid.
    const cell = step > 1 ? (first + index) * step + random.below(step * 256) / 256 : (first + index + 0.5) * step;
    family.fill(shape, cell | 0, random);
    if (!visit(shape)) return;
  }
}
