import { addMark, type Case, type Content } from '../case.ts';
import type { Contract } from '../contract.ts';
import type { Roles } from '../roles.ts';
import { CASE_BIT, CASE_EDGES, toLower } from './letters.ts';
import { NONE, type Outline } from './outline.ts';
import { BEYOND, type Sketch } from './sketch.ts';
import { type Draw, Strategy } from './strategy.ts';
import type { Text } from './text.ts';

/** Two strings may be compared with no regard to case, though the contract does not say so. */
const UNDECLARED_FOLDING = 1 / 8;

/** Walks two buffers that are equal as far as their first difference. */
export class CompareStrategy extends Strategy {
  readonly name = 'compare';
  readonly target = 'difference';
  declare readonly foldedShare: number;
  private readonly areStrings: boolean;

  constructor(contract: Contract, roles: Roles, inputs: number[]) {
    super(contract, roles, inputs);
    this.areStrings = inputs.every((index) => roles.buffers[index].type === 'string');
    if ((contract.strategy ?? contract.ignoresCase) === undefined) this.foldedShare = UNDECLARED_FOLDING;
  }

  drawer(sketch: Sketch): Draw {
    const { random, stops, data } = sketch;
    const [first, second] = this.inputs;
    const [a, b] = this.inputs.map((index) => sketch.call.buffers[index]);
    return (outline) => {
      sketch.begin(outline);
      if (this.areStrings) stops[second] = stops[first];
      b.pattern = data.tile.twin;
      if (outline.dense) {
        data.fillWith(a, data.needle);
        data.fillWith(b, this.unlike(sketch, data.needle));
      } else if (sketch.position !== NONE) {
        const isSwapped = random.oneIn(2);
        this.drawDifference(sketch, isSwapped ? second : first, isSwapped ? first : second, outline);
      }
      sketch.finish(outline);
      if (random.oneIn(2)) return;
      b.before = a.before;
      b.after = a.after;
    };
  }

  override typical(text: Text, unit: number): Case {
    const call = super.typical(text, unit);
    const { units, decisive } = text;
    if (decisive === undefined) return call;
    addMark(call.buffers[this.inputs[1]], decisive * unit, units[decisive % units.length] === 0x6e ? 0x72 : 0x6e);
    return call;
  }

  /** Strings may also differ by one ending before the other, and go their own ways after a difference. */
  private drawDifference(sketch: Sketch, a: number, b: number, { plain, exact }: Outline): void {
    const { random, stops, position } = sketch;
    const length = sketch.lengthOf(a);
    if (position > length) return;
    if (this.areStrings && !exact && (position === length || (!plain && random.oneIn(2)))) {
      const endsThere = position < length && random.oneIn(3);
      stops[b] = endsThere ? position : position + 1 + random.smallBelow(BEYOND);
    }
    const shared = Math.min(length, sketch.lengthOf(b));
    if (position < shared) this.markDifferences(sketch, sketch.call.buffers[a], sketch.call.buffers[b], shared, plain);
  }

  /** At the position, and perhaps further on too, mostly the other way round. */
  private markDifferences(sketch: Sketch, a: Content, b: Content, length: number, isPlain: boolean): void {
    const { random, data, position } = sketch;
    let first = data.background(position);
    if (!isPlain && random.oneIn(2)) first = data.tile.isFolded ? random.pick(CASE_EDGES) : data.awkward();
    const mayBeZero = !this.areStrings && first !== 0;
    const second = mayBeZero && random.oneIn(16) ? 0 : this.unlike(sketch, first);
    data.mark(a, position, first);
    data.mark(b, position, second);
    for (let extra = data.extras(isPlain); extra > 0; extra--) {
      const at = position + data.stride();
      const isSwapped = !random.oneIn(4);
      if (at >= length) continue;
      data.mark(a, at, isSwapped ? second : first);
      data.mark(b, at, isSwapped ? first : second);
    }
  }

  /** A non-zero value that does not count as equal. Where case is ignored, it often differs as two cases would. */
  private unlike({ random, data }: Sketch, value: number): number {
    if (!data.tile.isFolded) return data.other(value);
    for (;;) {
      const choice = random.below(3);
      const other = choice === 0 ? value ^ CASE_BIT : choice === 1 ? random.pick(CASE_EDGES) : data.other(value);
      if (other !== 0 && toLower(other) !== toLower(value)) return other;
    }
  }
}
