import { Random } from '../../random.ts';
import { type Pattern, patternOf, unitIn, unitsOf, unitsToBytes } from '../case.ts';
import type { Contract } from '../contract.ts';
import type { Roles } from '../roles.ts';
import { ANY, NONE, type Outline } from './outline.ts';
import { BEYOND, type Sketch } from './sketch.ts';
import { type Draw, Strategy } from './strategy.ts';
import { ABSENT, type Text } from './text.ts';
import { distinctValues, type Tile } from './tiles.ts';

/** The non-zero values that go with one background. */
interface Alphabet {
  tile: Tile;
  /** How many different ones the background has. */
  present: number;
  /** Those that it lacks. */
  absent: Pattern;
  /** Those that it has, and then those that it lacks. */
  whole: Pattern;
}

function alphabetOf(tile: Tile, unit: number, shuffled: number[]): Alphabet {
  const present = new Set(unitsOf(tile.pattern.bytes, unit));
  present.delete(0);
  const absent = shuffled.filter((value) => !present.has(value));
  const [lacked, whole] = [absent, [...present, ...absent]].map((units) => patternOf(unitsToBytes(units, unit)));
  return { tile, present: present.size, absent: lacked, whole };
}

/** Sets are mostly small, and more so beside a long string, since a plain search takes the product. */
function drawMembers(random: Random, { length, otherLength, exact }: Outline): number {
  if (otherLength !== ANY) return otherLength;
  if (exact) return 2;
  if (length < 8 && random.oneIn(16)) return (random.oneIn(32) ? 1 << 16 : 256) + random.below(4) - 1;
  if (length < 64 && random.oneIn(8)) return random.below(2 * BEYOND);
  return random.below(length < 1 << 17 && random.oneIn(length < BEYOND ? 3 : 8) ? 36 : 5);
}

class SpanDrawer {
  private readonly sketch: Sketch;
  private readonly strategy: SpanStrategy;
  /** In the palette's order, and from the smallest to the largest. */
  private readonly alphabets: Alphabet[];
  private readonly bySize: Alphabet[];
  /** For each size of set, how many backgrounds fit in it. */
  private readonly fitting: number[];

  constructor(sketch: Sketch, strategy: SpanStrategy, seed: number) {
    const random = new Random(seed);
    this.sketch = sketch;
    this.strategy = strategy;
    const { unit } = sketch.signature;
    const orders = Array.from({ length: 16 }, () => distinctValues(random, unit, (value) => value !== 0));
    this.alphabets = sketch.data.palette.tiles.map((tile) => alphabetOf(tile, unit, random.pick(orders)));
    this.bySize = this.alphabets.toSorted((a, b) => a.present - b.present);
    this.fitting = Array(256).fill(0);
    for (const [index, { present }] of this.bySize.entries()) this.fitting[present] = index + 1;
    for (let size = 1; size < 256; size++) this.fitting[size] ||= this.fitting[size - 1];
  }

  readonly draw: Draw = (outline) => {
    const { sketch, strategy } = this;
    sketch.begin(outline);
    let members = drawMembers(sketch.random, outline);
    // An empty set would end a span of members at once.
    if (members === 0 && strategy.skips && outline.otherLength === ANY && !sketch.random.oneIn(16)) members = 1;
    sketch.setLength(strategy.other, members);
    if (strategy.skips) this.drawAmongMembers(members, outline);
    else this.drawAmongOutsiders(members, outline);
    const { data, position } = sketch;
    const [content, length] = [sketch.call.buffers[strategy.main], sketch.lengthOf(strategy.main)];
    if (position !== NONE && position < length && data.needle !== 0) {
      if (outline.dense) data.fillWith(content, data.needle);
      else data.scatter(content, position, length, data.needle, data.needle, outline.plain);
    }
    sketch.finish(outline);
  };

  private valueIn({ bytes }: Pattern, index: number): number {
    const { unit } = this.sketch.signature;
    return unitIn(bytes, (index * unit) % bytes.length, unit);
  }

  /** The set has values that the background lacks, or one of them over and over. A member becomes the needle. */
  private drawAmongOutsiders(members: number, { plain }: Outline): void {
    const { data, random, call, signature } = this.sketch;
    const set = call.buffers[this.strategy.other];
    const { tile } = data;
    const values = random.oneIn(members > 64 ? 2 : 8) ? tile.blank : this.alphabets[tile.index].absent;
    const phase = random.below(values.bytes.length / signature.unit);
    data.fill(set, values, phase);
    if (members === 0) return;
    const member = random.oneIn(4) ? members - 1 : random.below(members);
    if (values === tile.blank && data.needle !== 0 && random.oneIn(2)) data.mark(set, member, data.needle);
    else data.seek(this.valueIn(values, phase + member));
    // Close to a member, but most likely none.
    if (!plain && random.oneIn(2)) this.markEarlier(data.other(data.needle));
  }

  /** The set has all of the background's values, and others around them. A value outside it becomes the needle. */
  private drawAmongMembers(members: number, { plain }: Outline): void {
    const { data, random, call, signature } = this.sketch;
    const set = call.buffers[this.strategy.other];
    const fitting = this.fitting[Math.min(members, 255)];
    // The larger backgrounds that fit come more often, so that most members are in use.
    const rank = fitting - 1 - random.below(random.oneIn(2) ? fitting : fitting >> 2);
    const { tile, present, whole } = this.bySize[Math.max(0, rank)];
    data.use(tile);
    data.input(call.buffers[this.strategy.main]);
    const count = whole.bytes.length / signature.unit;
    let member: number;
    let outsider: number;
    if (members >= count || (members > tile.period + 1 && !plain && random.oneIn(8))) {
      // The background's own values over and over, and then one other.
      member = this.valueIn(whole, count - 1);
      outsider = this.valueIn(whole, present + random.below(count - present - 1));
      data.fill(set, tile.pattern, 0);
      data.mark(set, members - 1, member);
    } else {
      const phase = (count - random.below(Math.max(0, members - present) + 1)) % count;
      member = this.valueIn(whole, phase + (random.oneIn(2) ? Math.max(0, members - 1) : random.below(members)));
      outsider = this.valueIn(whole, phase + members + (random.oneIn(2) ? 0 : random.below(count - members)));
      data.fill(set, whole, phase);
    }
    data.seek(!plain && random.oneIn(4) ? data.other(tile.calm) : outsider);
    if (!plain) this.markEarlier(member);
  }

  /** Puts a value that should not end the span somewhere in it. */
  private markEarlier(value: number): void {
    const { sketch } = this;
    const end = sketch.position === NONE ? sketch.lengthOf(this.strategy.main) : sketch.position;
    if (end > 0) sketch.data.mark(sketch.call.buffers[this.strategy.main], sketch.random.below(end), value);
  }
}

/** Walks one buffer for as long as its units are inside a set, or outside it. */
export class SpanStrategy extends Strategy {
  readonly name = 'span';
  readonly target = 'match';
  /** Whether it walks over members, and not up to one. */
  readonly skips: boolean;

  constructor(contract: Contract, roles: Roles, input: number, set: number, skips: boolean) {
    super(contract, roles, [input], set);
    this.skips = skips;
  }

  drawer(sketch: Sketch, seed: number): Draw {
    return new SpanDrawer(sketch, this, seed).draw;
  }

  protected override typicalOther({ units, decisive }: Text): Text {
    const walked = units.slice(0, decisive);
    const unseen = units.slice(walked.length).filter((value) => !walked.includes(value));
    const members = [...new Set(this.skips ? walked : unseen.length > 0 ? unseen : ABSENT)];
    return { units: members, length: members.length };
  }
}
