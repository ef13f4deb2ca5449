/** Varies short inputs, as a coverage-guided fuzzer does, and keeps those that do something new. */
import type { Random } from '../../random.ts';
import { concatenated, type Piece, randomPiece } from './corpus.ts';
import type { Probed, Prober } from './probe.ts';

/** In elements. */
const LONGEST = 16;
const LONGEST_INDIVISIBLE = 4;
const LONGEST_FOLLOWED = 10;
const MOST_FOLLOWING = 64;
const MOST_KEPT = 400;
/** With no more results than this, each stands for a kind of input, as a validator's two do. */
const FEW_RESULTS = 6;

export interface Seeds {
  values: Piece[];
  words: Piece[];
  samples: readonly Uint8Array[];
}

export interface Explored {
  /** Each reached new code. */
  covering: Piece[];
  /** Each takes a new number of steps, or has a result that it loses without its first element or its last. */
  telling: Piece[];
}

class Explorer {
  readonly found: Explored = { covering: [], telling: [] };
  private readonly prober: Prober;
  private readonly random: Random;
  private readonly seeds: Seeds;
  private readonly features = new Set<string>();
  private readonly results = new Set<number>();
  private followed = 0;

  constructor(prober: Prober, random: Random, seeds: Seeds) {
    this.prober = prober;
    this.random = random;
    this.seeds = seeds;
  }

  try(given: Piece): void {
    const { prober, found } = this;
    const piece = given.subarray(0, LONGEST * prober.element);
    if (piece.length === 0 || (prober.isOfString && hasZero(piece, prober.element))) return;
    const probed = prober.probe(piece);
    if (!probed) return;
    if (this.results.size <= FEW_RESULTS) this.results.add(probed.result);
    if (probed.isNew) found.covering.push(...this.withParts(piece));
    else if (found.telling.length < MOST_KEPT && this.tells(piece, probed)) found.telling.push(piece);
  }

  next(): Piece {
    const { random, found } = this;
    const from = random.oneIn(2) ? found.covering : found.telling;
    if (from.length === 0 || random.oneIn(3)) return this.fresh();
    // Later finds are the rarer ones.
    let piece = from[from.length - 1 - (random.oneIn(2) ? random.smallBelow(from.length) : random.below(from.length))];
    do piece = this.mutated(piece);
    while (random.oneIn(2) && piece.length > 0);
    return piece;
  }

  /** A test of several elements in turn is passed one at a time, so each new find gets every constant at each place. */
  *followUps(): Generator<Piece> {
    const { found, seeds, prober } = this;
    const { element } = prober;
    while (this.followed < found.covering.length) {
      const piece = found.covering[this.followed++];
      for (let at = 0; piece.length <= LONGEST_FOLLOWED * element && at <= piece.length; at += element) {
        for (const value of seeds.values.slice(0, MOST_FOLLOWING))
          yield concatenated([piece.subarray(0, at), value, piece.subarray(at + element)]);
      }
    }
  }

  /** What is new about a piece often lies at its end, after others that were known. */
  private withParts(piece: Piece): Piece[] {
    const size = LONGEST_INDIVISIBLE * this.prober.element;
    return piece.length > size ? [piece, piece.subarray(-size)] : [piece];
  }

  private tells(piece: Piece, { result, steps }: Probed): boolean {
    const { prober, features } = this;
    const { element } = prober;
    if (piece.length > LONGEST_INDIVISIBLE * element) return false;
    const hasFew = this.results.size <= FEW_RESULTS;
    const isNew = (feature: string): boolean => !features.has(feature) && Boolean(features.add(feature));
    if (isNew(`${piece.length} ${steps} ${hasFew && result}`)) return true;
    // A table hides a validator's choices from coverage, but not from its results.
    const start = `${piece.length} from ${piece[element - 1]} ${result}`;
    if (!hasFew || piece.length === element || features.has(start)) return false;
    const differs = (part: Piece): boolean => (prober.probe(part)?.result ?? result) !== result;
    return differs(piece.subarray(0, -element)) && differs(piece.subarray(element)) && isNew(start);
  }

  private value(): Piece {
    const { random, seeds, prober } = this;
    return random.oneIn(2) ? random.pick(seeds.values) : randomPiece(prober.element, random);
  }

  private fresh(): Piece {
    const { random, seeds } = this;
    const { element } = this.prober;
    const count = 1 + random.below(LONGEST_INDIVISIBLE);
    if (seeds.samples.length > 0 && random.oneIn(2)) {
      const sample = random.pick(seeds.samples);
      const start = random.oneIn(4) ? 0 : random.below(sample.length / element) * element;
      return sample.subarray(start, start + (1 + random.smallBelow(LONGEST)) * element);
    }
    if (seeds.words.length > 0 && random.oneIn(4))
      return concatenated([random.pick(seeds.words), ...Array.from({ length: count - 1 }, () => this.value())]);
    // Many encodings have a lead, and then a few elements of one kind.
    const tail = random.oneIn(4) ? undefined : this.value();
    return concatenated([this.value(), ...Array.from({ length: count - 1 }, () => tail ?? this.value())]);
  }

  private mutated(piece: Piece): Piece {
    const { random, found, seeds } = this;
    const { element } = this.prober;
    const at = random.below(piece.length / element) * element;
    const spliced = (removed: number, added: Piece): Piece =>
      concatenated([piece.subarray(0, at), added, piece.subarray(at + removed)]);
    const own = piece.slice(at, at + element);
    const choice = random.below(12);
    if (choice < 4) return spliced(element, this.value());
    if (choice === 4) return spliced(element, new Uint8Array(0));
    if (choice === 5) return spliced(0, own);
    if (choice < 8) return concatenated([piece, this.value()]);
    if (choice === 8) return concatenated([piece, random.pick([this.fresh(), ...found.covering.slice(-8)])]);
    if (choice === 9 && seeds.words.length > 0) return spliced(random.below(2) * element, random.pick(seeds.words));
    if (choice === 10) own[random.below(element)] ^= 1 << random.below(8);
    else own[0] += random.oneIn(2) ? 1 : -1;
    return spliced(element, own);
  }
}

export function hasZero(piece: Piece, element: number): boolean {
  for (let at = 0; at < piece.length; at += element)
    if (piece.subarray(at, at + element).every((byte) => byte === 0)) return true;
  return false;
}

/** Tries each seed, and then up to twice so many others, or fewer once the prober has spent its allowance of instructions. */
export function explore(prober: Prober, random: Random, seeds: Seeds, tries: number, allowance: number): Explored {
  const explorer = new Explorer(prober, random, seeds);
  for (const piece of [...seeds.values, ...seeds.words]) if (prober.spent < allowance) explorer.try(piece);
  let following = tries;
  for (let turn = 0; turn < tries && prober.spent < allowance; turn++) {
    explorer.try(explorer.next());
    for (const piece of following > 0 ? explorer.followUps() : []) {
      if (--following < 0 || prober.spent >= allowance) break;
      explorer.try(piece);
    }
  }
  return explorer.found;
}
