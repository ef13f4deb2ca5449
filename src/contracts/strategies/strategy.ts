import type { Bits } from '../../x86/registers.ts';
import { addMark, type Case, type Content, changed, contentOf, scalarAt, setScalar, unitsToBytes } from '../case.ts';
import type { Contract, StrategyName } from '../contract.ts';
import { mayStopEarly, type Roles } from '../roles.ts';
import { NONE, type Outline } from './outline.ts';
import { cutsOf, FAR, resized } from './resize.ts';
import type { Sketch } from './sketch.ts';
import { ABSENT, type Text } from './text.ts';

/** What lies at a case's position. A `stop` is a terminator, or a match that ends the buffer, before a limit. */
export type Target = 'nothing' | 'stop' | 'room' | 'match' | 'difference';

/** Fills the sketch in, from its `begin` to its `finish`. It allocates nothing. */
export type Draw = (outline: Outline) => void;

/** Beyond this, only a short set or needle counts in full, so that an endless call still ends soon. */
const MOST_PAIRS = 1 << 26;

/** How a contract's inputs are made: it draws them, shrinks them, and gives a typical call. */
export abstract class Strategy {
  abstract readonly name: StrategyName;
  abstract readonly target: Target;
  readonly contract: Contract;
  readonly roles: Roles;
  /** The buffers that a call walks side by side. There are none if it only fills. */
  readonly inputs: number[];
  /** The buffer that has an outline's length. */
  readonly main: number;
  /** The buffer that has its `otherLength`, or NONE. */
  readonly other: number;
  /** The strategies that take turns to draw; an outline's `way` picks one. */
  readonly ways: readonly Strategy[] = [this];
  /** The share of backgrounds in which two inputs differ in the case of their letters. */
  readonly foldedShare: number;
  /** What data shrinks toward. */
  readonly plainest: readonly number[] = [0x61];

  constructor(contract: Contract, roles: Roles, inputs: number[], other = NONE) {
    this.contract = contract;
    this.roles = roles;
    this.inputs = inputs;
    this.main = inputs[0] ?? 0;
    this.other = other;
    this.foldedShare = contract.ignoresCase ? 1 : 0;
  }

  /** `seed` settles any tables that it needs. */
  abstract drawer(sketch: Sketch, seed: number): Draw;

  /** Once the buffers have addresses: draws what is left of the case. */
  complete(sketch: Sketch, outline: Outline, bits: Bits): void {
    sketch.drawScalars(outline, bits);
  }

  /** The last step: makes a case that it drew meet whatever else a valid call must. */
  settle(_call: Case): void {}

  /** The scalars that may be any value of their type, whatever the buffers hold. */
  get freeIntegers(): number[] {
    return [...this.roles.scalars.keys()].filter((index) => this.roles.scalars[index].integer);
  }

  /** Whether the work can grow as the product of the two lengths. */
  get multiplies(): boolean {
    return this.other !== NONE && !this.roles.buffers[this.other].appends;
  }

  /** For a function of a table and an index, such as `mtf`: the scalar that stands for the length. Else NONE. */
  get index(): number {
    return this.hasLength ? NONE : this.roles.scalars.findIndex(({ type }) => type === 'size');
  }

  /** The first length that a call cannot have. */
  get lengthBound(): number {
    return Math.min(...this.roles.scalars.map(({ below }) => below || Number.POSITIVE_INFINITY));
  }

  /** Whether any buffer can be made longer. */
  get hasLength(): boolean {
    return this.roles.buffers.some((each) => each.fixedCount < 0);
  }

  /** Whether a call can be wrong for a unit that it failed to read, on some data only. */
  get dependsOnData(): boolean {
    const stopsEarly = this.inputs.some((index) => mayStopEarly(this.roles.buffers[index]));
    return stopsEarly || this.target === 'match' || this.target === 'difference';
  }

  /** How many pairs of units a plain search may compare. */
  pairs(spans: readonly { readable: number }[]): number {
    if (!this.multiplies) return 0;
    const { readable } = spans[this.main];
    return Math.min(readable * spans[this.other].readable, Math.max(8 * readable, MOST_PAIRS));
  }

  /** Shorter cases. */
  shrink(call: Case, unit: number): Iterable<Case> {
    return cutsOf(this.roles, unit, call, this.groups());
  }

  /** The case with each limit that lies far beyond its buffers brought down to their length. */
  withModestLimits(call: Case, unit: number): Case {
    const enough = Math.max(...call.buffers.map((each) => each.size)) / unit;
    return changed(call, (copy) => {
      for (const [index, { isLimit }] of this.roles.scalars.entries()) {
        if (isLimit && scalarAt(call, index) > enough + FAR) setScalar(copy, index, BigInt(enough));
      }
    });
  }

  /** The case with `count` more units of background at that position of the main buffer, or of the other. */
  stretch(call: Case, unit: number, position: number, count: number, isOther: boolean): Case {
    return resized(this.roles, unit, call, isOther ? [this.other] : this.together(), position, count);
  }

  /** A valid call, with no addresses yet. An output is empty, since the reference says how large it must be. */
  typical(text: Text, unit: number): Case {
    const { units, length, decisive } = text;
    const unsought = units.filter((value) => !this.contract.seeks?.includes(value));
    const buffers = this.roles.buffers.map(({ type, fixedCount, mostly }, index) => {
      if (type === 'output') return contentOf(new Uint8Array(0), 0, unit);
      if (index === this.other) return this.contentFor(index, this.typicalOther(text), unit);
      const own = { units: mostly < 0 ? unsought : [mostly], length: fixedCount < 0 ? length : fixedCount };
      return this.contentFor(index, own, unit);
    });
    const c = decisive === undefined ? ABSENT[0] : units[decisive % units.length];
    const scalars = this.roles.scalars.map(({ type, below, integer }, index) => {
      if (integer) return integer.values?.at(-1) ?? (integer.bits === 8 ? c : 1);
      if (type === 'char') return c;
      return below > 0 && decisive !== undefined ? decisive % below : this.typicalCount(index, text);
    });
    for (const [index, { until, count }] of this.roles.buffers.entries()) {
      if (until >= 0 && count < 0) extend(buffers[index], c, unit);
    }
    return { buffers, scalars: scalars.flatMap((value) => [value, 0]), junk: 0 };
  }

  /** The sets of buffers that shrinking cuts in step. */
  protected groups(): number[][] {
    const alone = this.roles.buffers.map((_, index) => [index]);
    return alone.length > 1 ? [this.together(), ...alone] : alone;
  }

  /** The buffers that grow and shrink with the main one. */
  private together(): number[] {
    return [...this.roles.buffers.keys()].filter((index) => index !== this.other || !this.multiplies);
  }

  protected typicalOther(_main: Text): Text {
    return { units: ABSENT, length: ABSENT.length };
  }

  private contentFor(index: number, { units, length }: Text, unit: number): Content {
    const content = contentOf(unitsToBytes(units, unit), length * unit, unit);
    if (this.roles.buffers[index].type === 'string') extend(content, 0, unit);
    return content;
  }

  private typicalCount(scalar: number, text: Text): number {
    const { buffers, scalars } = this.roles;
    const main = buffers[this.main];
    // A room is large enough for a string's terminator too.
    const isRoom = scalars[scalar].type === 'end' || (main.count < 0 && scalars[scalar].below === 0);
    const whole = text.length + Number(isRoom && main.type === 'string');
    if (buffers[this.other]?.count !== scalar) return whole;
    return this.typicalOther(text).length + (this.multiplies ? 0 : whole);
  }
}

function extend(content: Content, value: number, unit: number): void {
  addMark(content, content.size, value);
  content.size += unit;
}
