import { Random } from '../../random.ts';
import { type Content, type Pattern, patternOf, unitIn, unitsToBytes } from '../case.ts';
import type { Contract } from '../contract.ts';
import type { Roles } from '../roles.ts';
import { CASE_BIT, isLetter } from './letters.ts';
import { ANY, NONE, type Outline } from './outline.ts';
import { BEYOND, type Sketch } from './sketch.ts';
import { type Draw, Strategy } from './strategy.ts';
import { ABSENT, type Text } from './text.ts';

/** Roughly how many units a plain search may have to compare in one case. */
const MOST_WORK = 1 << 17;
const WORDS = 96;
const MOST_FLAWS = 3;

/** A background of two or three values, in which short stretches come again and again. */
interface Word {
  pattern: Pattern;
  period: number;
  values: number[];
}

function wordOf(random: Random, unit: number): Word {
  const values = Array.from({ length: 2 + random.below(2) }, (_, index) => 0x61 + index + 0x80 * random.below(2));
  const [a, b] = values;
  let units = Array.from({ length: 2 + random.smallBelow(500) }, () => random.pick(values));
  // A Fibonacci word, or a run that is broken once: these overlap themselves in the most ways.
  if (random.oneIn(4))
    for (units = [a]; units.length < 100; ) units = units.flatMap((each) => (each === a ? [a, b] : a));
  else if (random.oneIn(3)) units = units.map((_, index) => (index === 0 ? b : a));
  return { pattern: patternOf(unitsToBytes(units, unit)), period: units.length, values };
}

/**
 * The needle is a stretch of the haystack's own background with a few flaws in it. So it nearly matches once in every
 * period, and wholly only where the haystack is given the same flaws.
 */
class SubstringDrawer {
  private readonly sketch: Sketch;
  private readonly strategy: SubstringStrategy;
  private readonly words: Word[];
  private readonly haystack: Content;
  private readonly needle: Content;
  private readonly flawPlaces = new Int32Array(MOST_FLAWS);
  private readonly flawValues = new Int32Array(MOST_FLAWS);
  private flaws = 0;

  constructor(sketch: Sketch, strategy: SubstringStrategy, seed: number) {
    const random = new Random(seed);
    this.sketch = sketch;
    this.strategy = strategy;
    this.words = Array.from({ length: WORDS }, () => wordOf(random, sketch.signature.unit));
    this.haystack = sketch.call.buffers[strategy.main];
    this.needle = sketch.call.buffers[strategy.other];
  }

  readonly draw: Draw = (outline) => {
    const { sketch, haystack, needle } = this;
    const { data, random, signature } = sketch;
    sketch.begin(outline);
    const length = sketch.lengthOf(this.strategy.main);
    const isPresent = sketch.position !== NONE && sketch.position < length;
    const start = isPresent ? sketch.position : random.below(length + 1);
    const word = !outline.plain && random.oneIn(3) ? random.pick(this.words) : undefined;
    const period = word?.period ?? data.tile.period;
    const phase = word ? random.below(period) : data.phase;
    const size = this.drawSize(outline, length, length - start, word ? 2 : period);
    sketch.setLength(this.strategy.other, size);
    data.fill(haystack, word?.pattern ?? data.tile.pattern, phase);
    data.fill(needle, word?.pattern ?? data.tile.twin, (phase + start) % period);
    if (outline.dense) {
      data.fillWith(haystack, data.needle);
      data.fillWith(needle, data.needle);
    } else if (outline.exact) {
      // A needle of nothing but flaws stays a match wherever the background is moved to.
      data.fillWith(needle, data.needle);
      for (let at = 0; isPresent && at < size; at++) data.mark(haystack, start + at, data.needle);
    } else {
      this.drawFlaws(size, word, outline.plain);
      for (let decoy = data.extras(outline.plain); decoy > 0; decoy--) this.markDecoy(start, length, period);
      if (isPresent) this.markFlaws(start, this.flaws);
    }
    sketch.finish(outline);
    // A match that the end cuts short goes on beyond it.
    const first = haystack.size / signature.unit;
    for (let at = first; isPresent && at < Math.min(start + size, first + 32); at++) {
      data.mark(haystack, at, this.needleAt(at - start));
    }
  };

  /** `left` is how much of the haystack there is from the position on. */
  private drawSize({ otherLength, exact, plain }: Outline, length: number, left: number, period: number): number {
    const { random } = this.sketch;
    if (otherLength !== ANY) return otherLength;
    if (exact) return 3;
    const affordable = Math.max(4, (MOST_WORK / (length + 1)) * period) | 0;
    const choice = random.below(plain ? 12 : 16);
    if (choice === 15) return random.oneIn(4) ? 0 : Math.min(affordable, left + random.smallBelow(BEYOND));
    if (choice === 14) return Math.min(affordable, left + 1);
    const size = choice < 2 ? left : 1 + (choice < 4 ? random.below(left) : random.smallBelow(Math.max(left, 1)));
    return Math.max(1, Math.min(affordable, size));
  }

  private drawFlaws(size: number, word: Word | undefined, isPlain: boolean): void {
    const { data, random } = this.sketch;
    this.flaws = size === 0 ? 0 : isPlain ? 1 : random.oneIn(8) ? 0 : 1 + random.smallBelow(MOST_FLAWS);
    for (let flaw = 0; flaw < this.flaws; flaw++) {
      const choice = random.below(4);
      const place = choice === 0 ? 0 : choice === 1 ? size - 1 : random.below(size);
      // A word's own values may make an earlier match. The tile's needle is in no background, and cannot.
      const value = word && random.oneIn(2) ? random.pick(word.values) : data.needle || data.awkward();
      this.flawPlaces[flaw] = place;
      this.flawValues[flaw] = value;
      data.mark(this.needle, place, data.tile.isFolded && isLetter(value) ? value ^ CASE_BIT : value);
    }
  }

  private markFlaws(start: number, count: number): void {
    for (let flaw = 0; flaw < count; flaw++) {
      this.sketch.data.mark(this.haystack, start + this.flawPlaces[flaw], this.flawValues[flaw]);
    }
  }

  /** A second match, whole periods away, which mostly lacks a flaw or has one unit wrong. */
  private markDecoy(start: number, length: number, period: number): void {
    const { data, random } = this.sketch;
    const size = this.sketch.lengthOf(this.strategy.other);
    const at = start + period * (1 + random.smallBelow(1 + ((length / period) | 0))) * (random.oneIn(4) ? 1 : -1);
    if (at < 0 || at + size > length || size === 0) return;
    const choice = random.below(8);
    this.markFlaws(at, choice < 3 ? this.flaws - 1 : this.flaws);
    const place = choice === 3 ? size - 1 : random.below(size);
    if (choice >= 3 && choice < 7) data.mark(this.haystack, at + place, data.other(this.needleAt(place)));
  }

  private needleAt(index: number): number {
    const { unit } = this.sketch.signature;
    for (let flaw = this.flaws - 1; flaw >= 0; flaw--)
      if (this.flawPlaces[flaw] === index) return this.flawValues[flaw];
    const { pattern, phase } = this.needle;
    return unitIn(pattern.bytes, (phase + index * unit) % pattern.bytes.length, unit);
  }
}

/** Walks one buffer in search of the whole of another. */
export class SubstringStrategy extends Strategy {
  readonly name = 'substring';
  readonly target = 'match';

  constructor(contract: Contract, roles: Roles, haystack: number, needle: number) {
    super(contract, roles, [haystack], needle);
  }

  drawer(sketch: Sketch, seed: number): Draw {
    return new SubstringDrawer(sketch, this, seed).draw;
  }

  /** A match stays one only if the needle loses the same units as the haystack. */
  protected override groups(): number[][] {
    return [...super.groups(), [this.main, this.other]];
  }

  protected override typicalOther({ units, decisive }: Text): Text {
    const needle = decisive === undefined ? ABSENT : units.slice(decisive, decisive + 4);
    return { units: needle, length: needle.length };
  }
}
