import { type Case, unitMask } from '../../contracts/case.ts';
import { isDeclared } from '../../contracts/declared/contract.ts';
import { strategyOf } from '../../contracts/strategies/choose.ts';
import { BEYOND, Sketch } from '../../contracts/strategies/sketch.ts';
import type { Draw, Strategy } from '../../contracts/strategies/strategy.ts';
import { JUNK } from '../../harness/caller/junk.ts';
import { MAX_BUFFER_SIZE } from '../../harness/memory/addresses.ts';
import type { Callee } from '../../harness/subject.ts';
import type { Corpus } from '../learning/corpus.ts';
import { Dresser } from '../learning/dress.ts';
import { stretched } from '../long/long-calls.ts';
import type { Constants } from './constants.ts';
import { PlaceDrawer } from './draw-places.ts';
import type { Shape } from './shape.ts';

/** The longest length that a shape may have. */
export const longestFor = (unit: number): number => (MAX_BUFFER_SIZE / unit - 4 * BEYOND) | 0;

/** Turns a shape into a case: the contract's strategy draws the inputs, and they are then given addresses. */
export class Drawer {
  readonly strategy: Strategy;
  /** The case that was drawn last. The next one takes its place. */
  readonly sketch: Sketch;
  private readonly callee: Callee;
  private readonly drawInputs: Draw;
  private readonly places: PlaceDrawer;
  private readonly dresser: Dresser | undefined;
  /** A signature says nothing of its data, so nearly all of them are learnt. */
  private readonly isMostlyLearnt: boolean;

  constructor(callee: Callee, seed: number, constants: Constants, corpus?: Corpus) {
    this.callee = callee;
    this.strategy = strategyOf(callee);
    this.sketch = new Sketch(callee, this.strategy, seed, constants);
    this.drawInputs = this.strategy.drawer(this.sketch, seed);
    this.places = new PlaceDrawer(callee, this.sketch.random, constants.bounds);
    this.dresser = corpus && new Dresser(this.sketch, this.strategy, corpus);
    this.isMostlyLearnt = isDeclared(callee.contract);
  }

  draw(shape: Shape): Case {
    const { sketch } = this;
    const { random, call } = sketch;
    random.reset(shape.seed);
    this.drawInputs(shape);
    call.junk = this.drawJunk();
    this.places.place(shape, call.buffers, sketch.extents);
    this.strategy.complete(sketch, shape, this.callee.abi.bits);
    if (shape.isLearnt || (this.isMostlyLearnt && !random.oneIn(8))) this.dresser?.dress(shape);
    this.strategy.settle(call);
    return shape.stretch ? stretched(this.callee, this.strategy.ways[shape.way], call, shape.stretch, random) : call;
  }

  /** A register that was never loaded can pass for the data only if it happens to hold the same bytes. */
  private drawJunk(): number {
    const { random, data } = this.sketch;
    const { period, calm } = data.tile;
    const junk = random.next() & (JUNK.count - 1);
    if (period > 1 || junk & 1) return junk;
    return calm === 0 ? JUNK.zeros : calm === unitMask(this.callee.unit) ? JUNK.ones : junk;
  }
}
