/** Turns the one length that a plan gives into all the counts of a signature. */
import type { Random } from '../../random.ts';
import { type Variable, variablesOf } from '../../signature/expression.ts';
import { mostOf } from '../../signature/integers.ts';
import { type Conditions, countsOf, LARGEST_DRAWN } from './conditions.ts';
import type { CallValues } from './values.ts';

/** A count of larger things than this, such as a hash's blocks, is drawn smaller than the plan's length. */
const WIDEST_STEP = 8;
/** Beside a long buffer, a second count that multiplies the first is cut down to keep the total near this. */
const SMALL_TOTAL = 2048;
const ATTEMPTS = 24;

export class Sizes {
  readonly counts: Variable[];
  /** Those that the main buffer's size depends on, or else all. */
  readonly leading: Variable[];
  private readonly values: CallValues;
  private readonly conditions: Conditions;
  private readonly most: number[];

  constructor(values: CallValues, conditions: Conditions, main: number) {
    const { declaration } = values;
    const buffer = values.buffers[main];
    const own = [
      declaration.parameters.indexOf(buffer),
      ...(buffer.bound ? variablesOf(buffer.bound.expression) : []).map(({ slot }) => slot),
    ];
    this.values = values;
    this.conditions = conditions;
    this.counts = countsOf(declaration);
    const leading = this.counts.filter(({ slot }) => own.includes(slot));
    this.leading = leading.length > 0 ? leading : this.counts;
    this.most = declaration.parameters.map(({ kind, type }) =>
      kind === 'integer' ? Math.min(Number(mostOf(type.integer)), LARGEST_DRAWN) : LARGEST_DRAWN,
    );
  }

  /** The bytes of the largest buffer. */
  get largest(): number {
    let largest = 0;
    for (let index = 0; index < this.values.buffers.length; index++)
      largest = Math.max(largest, this.values.sizeOf(index));
    return largest;
  }

  put(count: Variable, value: number): void {
    const most = this.most[count.slot];
    if (count.op === 'strlen') this.values.lengths[this.values.indices[count.slot]] = Math.min(value, most);
    else {
      const index = this.values.indices[count.slot];
      this.values.call.scalars[2 * index] =
        value > most && most < LARGEST_DRAWN ? value % (most + 1) : Math.min(value, most);
      this.values.call.scalars[2 * index + 1] = 0;
    }
  }

  /** How many bytes the largest buffer gains for each unit of a count. */
  stepOf(count: Variable): number {
    for (const each of this.counts) this.put(each, 1);
    this.put(count, 126);
    const before = this.largest;
    this.put(count, 62);
    return Math.max(1, Math.round((before - this.largest) / 64));
  }

  /** `step` is that of the count that gets the length. Without `random`, the others get the length too. */
  draw(lead: Variable | undefined, step: number, length: number, random?: Random): boolean {
    const { counts } = this;
    let wanted = Math.min(step > WIDEST_STEP ? Math.ceil((4 * length) / step) : length, (LARGEST_DRAWN / step) | 0);
    for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
      for (const count of counts) {
        const isNear = count === lead || !random || random.oneIn(2);
        const other = isNear
          ? wanted + (count !== lead && random?.oneIn(2) ? random.smallBelow(64) : 0)
          : random.smallBelow(64);
        this.put(count, count === lead ? wanted : Math.ceil(other / 2 ** attempt));
      }
      if (!this.conditions.meetInNumbers()) return false;
      const { largest } = this;
      const isModest = counts.length < 2 || attempt > 8 || largest <= 4 * step * wanted + SMALL_TOTAL;
      if (largest <= LARGEST_DRAWN && isModest) return true;
      if (attempt > 8 || counts.length < 2) wanted >>= 1;
    }
    return false;
  }
}
