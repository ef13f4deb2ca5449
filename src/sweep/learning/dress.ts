/** Puts learnt data in a case whose sizes and places are settled: a background, and a piece or two within it. */
import { addMark, type Content, unitIn } from '../../contracts/case.ts';
import { elementSizesOf } from '../../contracts/declared/contract.ts';
import { putInteger } from '../../contracts/strategies/integers.ts';
import { NONE } from '../../contracts/strategies/outline.ts';
import type { Sketch } from '../../contracts/strategies/sketch.ts';
import type { Strategy } from '../../contracts/strategies/strategy.ts';
import type { Random } from '../../random.ts';
import type { Shape } from '../plan/shape.ts';
import type { Background, Corpus, Piece } from './corpus.ts';

export class Dresser {
  private readonly sketch: Sketch;
  private readonly corpus: Corpus;
  private readonly random: Random;
  private readonly main: number;
  private readonly unit: number;
  /** The buffers whose data may be anything, and the size of each one's elements. */
  private readonly targets: number[];
  private readonly elements: number[];
  private readonly freeIntegers: number[];
  private readonly varied: Piece;
  /** In bytes: the data of the buffer in hand, without any terminator. */
  private size = 0;

  constructor(sketch: Sketch, strategy: Strategy, corpus: Corpus) {
    const { roles, contract, unit } = sketch.signature;
    this.sketch = sketch;
    this.corpus = corpus;
    this.random = sketch.random;
    this.main = strategy.main;
    this.unit = unit;
    this.targets = [...roles.buffers.keys()].filter((index) => {
      const { type, appends, until, set } = roles.buffers[index];
      return type !== 'output' && !appends && until < 0 && set === false;
    });
    this.elements = elementSizesOf(contract, unit);
    this.freeIntegers = strategy.freeIntegers;
    this.varied = new Uint8Array(corpus.element);
  }

  dress(shape: Shape): void {
    const { corpus, random, targets, sketch } = this;
    if (targets.length === 0) return;
    const isRun = shape.run !== NONE;
    const background = isRun ? corpus.runs[shape.run].background : random.pick(corpus.backgrounds);
    const phase = isRun ? 0 : this.phaseIn(background);
    const isMain = targets.includes(this.main) && (isRun || shape.plain || !random.oneIn(4));
    const lead = isMain ? this.main : random.pick(targets);
    for (const index of targets) {
      // The same data in two inputs lets a comparison go on.
      const isAlike =
        index === lead || index === this.main || (this.elements[index] === corpus.element && random.oneIn(2));
      const own = isAlike
        ? background
        : random.oneIn(4)
          ? random.pick(corpus.runs).background
          : random.pick(corpus.backgrounds);
      this.fill(index, own, isAlike ? phase : this.phaseIn(own));
    }
    const content = sketch.call.buffers[lead];
    this.size = this.sizeOf(lead);
    let piece: Piece | undefined;
    if (sketch.position !== NONE && sketch.position !== shape.length && this.size >= corpus.element) {
      const count = (this.size / corpus.element) | 0;
      const position = sketch.position < count && count <= 2 * shape.length ? sketch.position : random.below(count);
      piece = this.insert(content, background, position);
      if (!shape.plain && random.oneIn(4)) this.cluster(content, position);
      for (let extra = shape.plain ? 0 : random.below(8) - 5; extra > 0; extra--)
        this.insert(content, background, Math.min(count - 1, Math.max(0, position + random.below(81) - 40)));
    }
    for (const index of this.freeIntegers) this.relate(index, background, piece, isRun);
  }

  private phaseIn({ pattern: { bytes }, back }: Background): number {
    const { random, corpus } = this;
    const at = random.oneIn(4) ? 0 : random.below(bytes.length / corpus.element) * corpus.element;
    return back ? at - back[at] : at;
  }

  private sizeOf(index: number): number {
    const { stops, call } = this.sketch;
    const { size } = call.buffers[index];
    return stops[index] === NONE ? size : Math.min(size, stops[index] * this.unit);
  }

  private fill(index: number, background: Background, phase: number): void {
    const content = this.sketch.call.buffers[index];
    const { marks, marked } = content;
    const size = this.sizeOf(index);
    content.pattern = background.pattern;
    content.phase = phase;
    content.marked = 0;
    for (let at = 0; at < marked; at += 2)
      if (marks[at] < 0 || marks[at] >= size) addMark(content, marks[at], marks[at + 1]);
    this.size = size;
    // What lies past the end is mostly like the rest, so that a routine which reads on is not stopped by it.
    if (this.random.oneIn(2))
      content.after = unitIn(background.pattern.bytes, (phase + size) % background.pattern.bytes.length, this.unit);
    // A piece that the end cuts short is a test of its own, but it hides any other.
    if (!this.random.oneIn(8)) this.pad(content, background, size - this.backFrom(content, background, size), size);
  }

  private backFrom({ phase }: Content, { back }: Background, offset: number): number {
    return back ? back[(phase + offset) % back.length] : 0;
  }

  private pad(content: Content, { filler }: Background, start: number, end: number): void {
    for (let at = start; filler && at < end; at += filler.length) this.write(content, at, filler);
  }

  private write(content: Content, start: number, piece: Piece): void {
    const { unit, size } = this;
    for (let at = 0; at < piece.length && start + at < size; at += unit)
      if (start + at >= 0) addMark(content, start + at, unitIn(piece, at, unit));
  }

  /** Puts a piece between whole pieces of the background, as it is or with one element changed. */
  private insert(content: Content, background: Background, position: number): Piece {
    const { random, corpus } = this;
    const piece = random.pick(random.pick(corpus.pieces));
    const start = position * corpus.element;
    let end = start + piece.length;
    while (this.backFrom(content, background, end) > 0) end += corpus.element;
    this.pad(content, background, start - this.backFrom(content, background, start), start);
    this.write(content, start, piece);
    this.pad(content, background, start + piece.length, end);
    if (random.oneIn(2)) {
      const at = random.below(piece.length / corpus.element) * corpus.element;
      this.write(content, start + at, this.nearValue(piece, at));
    }
    return piece;
  }

  /** A few elements of two kinds in a row, such as escapes and a quote, that end about the edge of a block. */
  private cluster(content: Content, near: number): void {
    const { random, corpus } = this;
    const repeated = random.pick(corpus.edges);
    const last = random.pick(corpus.edges);
    const block = 16 << random.below(3);
    const end = ((near * corpus.element + block - 1) & -block) + (random.below(3) - 1) * corpus.element;
    for (let count = 1 + random.below(5); count > 0; count--)
      this.write(content, end - count * corpus.element, repeated);
    this.write(content, end, last);
  }

  private nearValue(piece: Piece, at: number): Piece {
    const { random, varied } = this;
    const choice = random.below(4);
    if (choice === 0) return random.pick(this.corpus.edges);
    for (let part = 0; part < varied.length; part++) varied[part] = choice === 1 ? random.next() : piece[at + part];
    if (choice === 2) varied[random.below(varied.length)] ^= 1 << random.below(8);
    if (choice === 3) varied[0] += random.oneIn(2) ? 1 : -1;
    return varied;
  }

  /** An integer keeps its own value, or takes the one that it had in learning, or one from the data or the code. */
  private relate(index: number, { pattern }: Background, piece: Piece | undefined, isRun: boolean): void {
    const { random, corpus } = this;
    const { call, signature } = this.sketch;
    const type = signature.roles.scalars[index].integer;
    const choice = random.below(isRun ? 4 : 8);
    if (!type || type.values || choice > 4) return;
    if (choice === 4) {
      const constant = random.pick(corpus.integers);
      putInteger(call, index, type, unitIn(constant, 0, 4), unitIn(constant, 4, 4));
      return;
    }
    if (choice === 3 && !isRun) {
      putInteger(call, index, type, corpus.scalars[2 * index], corpus.scalars[2 * index + 1]);
      return;
    }
    // A sum's starting value, unlike a byte to look for, is at its worst when it is large.
    if (isRun && choice === 3 && type.bits > 8 * corpus.element) return;
    const from = piece && choice === 0 ? piece : pattern.bytes;
    const size = Math.min(4, corpus.element);
    putInteger(call, index, type, unitIn(from, 0, size), corpus.element === 8 ? unitIn(from, 4, 4) : 0);
  }
}
