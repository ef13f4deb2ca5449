import type { StrategyName } from '../contract.ts';
import { CopyStrategy } from './copy.ts';
import { ANY, NONE, type Outline } from './outline.ts';
import { BEYOND, ROOMY, type Sketch } from './sketch.ts';
import { codesOf, type Text } from './text.ts';

/** Finds the end of one string, and copies another there. */
export class AppendStrategy extends CopyStrategy {
  override readonly name: StrategyName = 'append';

  protected override drawInput(sketch: Sketch, outline: Outline): void {
    super.drawInput(sketch, outline);
    const { data, random, counts, stops } = sketch;
    const content = sketch.call.buffers[this.other];
    const length = outline.otherLength === ANY ? drawLength(sketch) : outline.otherLength;
    stops[this.other] = length;
    // The room goes on in the string's own background. A store that is missed shows best where that is blank.
    const tile = random.pick(data.palette.tiles);
    if (outline.plain || random.oneIn(2)) data.output(content, true);
    else data.fill(content, tile.pattern, random.below(tile.period));
    if (!outline.plain && random.oneIn(4)) data.mark(content, length + data.stride(), 0);

    const { count } = this.roles.buffers[this.other];
    if (count === NONE || counts[count] === ROOMY) return;
    if (outline.position !== ANY || !random.oneIn(6)) {
      counts[count] += length;
      return;
    }
    // The size ends the string: just before its terminator, or with none at all.
    counts[count] = length;
    if (random.oneIn(2)) stops[this.other] = NONE;
  }

  protected override typicalOther(): Text {
    return { units: codesOf('see: '), length: 5 };
  }
}

const drawLength = ({ random }: Sketch): number => (random.oneIn(2) ? random.below(80) : random.smallBelow(BEYOND));
