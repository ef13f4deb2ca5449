/** Learns from the code which data make a pass mean something. The same subject, depth and seed give the same corpus. */

import { CONTRACTS } from '../../contracts/known.ts';
import type { Subject } from '../../harness/subject.ts';
import { Random } from '../../random.ts';
import type { Depth } from '../plan/plan.ts';
import { backgroundsOf, edgesOf, extremeRuns, rampsOf, type Sorted, sorted } from './backgrounds.ts';
import { backgroundOf, type Corpus, distinct, mixOf, type Piece, pieceOf, randomPiece } from './corpus.ts';
import { dictionaryOf, extremesOf } from './dictionary.ts';
import { explore, hasZero } from './explore.ts';
import { nearMisses } from './near-misses.ts';
import { Prober } from './probe.ts';

const TRIES: Record<Depth, number> = { quick: 3000, normal: 12_000, deep: 200_000 };
/** In instructions, for each try. It ends the learning early if calls are dear, as endless ones are. */
const ALLOWANCE = { builtin: 10_000, unicorn: 200 };
const SAMPLE_SHARE = 32;
const RANDOM_SHARE = 4;

/** Every byte; or of wider elements, each byte as the low one and as the high one, and the code's own values. */
function singlesOf(element: number, values: Piece[]): Piece[] {
  const bytes = Array.from({ length: 256 }, (_, byte) => BigInt(byte));
  const high = element > 1 ? bytes.map((byte) => (byte << BigInt(8 * element - 8)) | 0x41n) : [];
  const all = distinct([...[...bytes, ...high].map((value) => pieceOf(value, element)), ...values]);
  return all.sort((a, b) => a.reduceRight((order, byte, at) => order || byte - b[at], 0));
}

function learnWith(prober: Prober, subject: Subject, depth: Depth, seed: number): Corpus {
  const { routine, engineName } = subject;
  const { element } = prober;
  const random = new Random(seed, -2);
  const allowance = TRIES[depth] * ALLOWANCE[engineName];
  const usable = (pieces: Piece[]): Piece[] => pieces.filter((each) => !(prober.isOfString && hasZero(each, element)));
  const samples = (routine.samples ?? [])
    .map((each) => each.subarray(0, each.length - (each.length % element)))
    .filter(({ length }) => length > 0);
  const routines = [...(routine.twin ? [routine.twin.routine] : []), routine];
  const dictionary = dictionaryOf(routines, element);
  const [values, words] = [usable(dictionary.values), usable(dictionary.words)];
  const { covering, telling } = explore(prober, random, { values, words, samples }, TRIES[depth], allowance);
  const sortAll = (pieces: Piece[]): Sorted[] =>
    pieces.flatMap((each) => (prober.spent < 3 * allowance && sorted(prober, each)) || []);
  const singles = sortAll(usable(singlesOf(element, values)));
  const explored = [
    ...singles,
    ...sortAll(distinct([...covering, ...telling]).filter(({ length }) => length > element)),
  ];
  const misses = nearMisses(
    prober,
    explored,
    singles.map(({ piece }) => piece),
    5 * TRIES[depth],
  );
  const all = [...explored, ...sortAll(misses)];
  const edges = distinct([...edgesOf(singles), ...usable(extremesOf(element))]);
  const anyData = (): Piece => usable([randomPiece(element, random)])[0] ?? edges[0];
  const costs = all
    .filter(({ goesThrough }) => goesThrough)
    .map(({ cost }) => cost)
    .sort((a, b) => a - b);
  const extremes = extremeRuns(all, usable(extremesOf(element)));
  const ofSamples = samples.map(backgroundOf);
  return {
    element,
    pieces: [
      covering,
      telling,
      misses,
      misses,
      edges,
      values,
      words,
      all.flatMap(({ piece, goesThrough }) => (goesThrough ? [] : [piece])),
    ].filter(({ length }) => length > 0),
    edges,
    backgrounds: [
      ...backgroundsOf(all, element, random),
      ...extremes,
      ...rampsOf(element),
      ...Array.from({ length: RANDOM_SHARE }, () => mixOf(251, anyData, element, undefined)),
      ...Array.from({ length: samples.length > 0 ? SAMPLE_SHARE : 0 }, () => random.pick(ofSamples)),
    ],
    runs: [
      ...extremes.map((background) => ({ background })),
      ...ofSamples.map((background, index) => ({ background, length: samples[index].length / element })),
    ],
    integers: dictionaryOf(routines, 8).values,
    scalars: prober.template(1).scalars,
    finds: prober.finds,
    cost: costs[costs.length >> 1] ?? 1,
  };
}

/** Undefined for a standard function with no samples, whose strategy already knows its data. */
export function learn(subject: Subject, depth: Depth, seed: number): Corpus | undefined {
  const { contract, routine, roles } = subject;
  const isStandard = CONTRACTS.get(contract.name)?.reference === contract.reference;
  if ((isStandard && !routine.samples) || roles.buffers.every(({ type }) => type === 'output')) return undefined;
  const prober = new Prober(subject);
  try {
    return learnWith(prober, subject, depth, seed);
  } finally {
    prober.dispose();
  }
}
