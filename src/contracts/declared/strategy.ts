import { InputError } from '../../errors.ts';
import { Random } from '../../random.ts';
import { buffersOf } from '../../signature/declaration.ts';
import { type Variable, valueIfDefined } from '../../signature/expression.ts';
import { addMark, type Case, changed, contentOf, FILLER, marksOf, setMarks, unitsToBytes } from '../case.ts';
import type { Roles } from '../roles.ts';
import { SparseUnits } from '../sparse.ts';
import { drawInteger } from '../strategies/integers.ts';
import { ANY, NONE } from '../strategies/outline.ts';
import { endingAsBefore, resizeBuffer } from '../strategies/resize.ts';
import type { Sketch } from '../strategies/sketch.ts';
import { type Draw, Strategy } from '../strategies/strategy.ts';
import { type Text, textOf } from '../strategies/text.ts';
import { Alphabet } from './alphabets.ts';
import { Conditions, countsOf, LARGEST_DRAWN } from './conditions.ts';
import type { DeclaredContract } from './contract.ts';
import { Sizes } from './sizes.ts';
import { CallValues } from './values.ts';

const TYPICAL_ATTEMPTS = 64;

/** The buffers that can be made longer and are only read; failing those, any that can be made longer; or the first. */
function inputsOf({ buffers }: Roles): number[] {
  const growing = [...buffers.keys()].filter((index) => buffers[index].fixedCount < 0);
  const read = [...buffers.keys()].filter((index) => !buffers[index].writable);
  return [growing.filter((index) => read.includes(index)), growing, read].find(({ length }) => length > 0) ?? [0];
}

/** Makes calls whose sizes follow from a signature's bounds, and that meet its assumptions. */
export class DeclaredStrategy extends Strategy {
  readonly name = 'scan';
  readonly target = 'match';
  private readonly values: CallValues;
  private readonly random = new Random();
  private readonly conditions: Conditions;
  private readonly sizes: Sizes;
  private readonly alphabets: (Alphabet | undefined)[];

  constructor(contract: DeclaredContract, roles: Roles) {
    super(contract, roles, inputsOf(roles).slice(0, 1));
    this.values = new CallValues(contract.declaration);
    this.conditions = new Conditions(this.values, this.random);
    this.sizes = new Sizes(this.values, this.conditions, this.main);
    this.alphabets = this.values.buffers.map(({ alphabet }) => alphabet && new Alphabet(alphabet.allowed));
  }

  override get freeIntegers(): number[] {
    const { declaration, indices } = this.values;
    const counts = countsOf(declaration).flatMap(({ op, slot }) => (op === 'integer' ? indices[slot] : []));
    return super.freeIntegers.filter((index) => !counts.includes(index));
  }

  drawer(sketch: Sketch): Draw {
    const { values, sizes, roles, freeIntegers } = this;
    const { call, data, random } = sketch;
    values.call = call;
    const steps = sizes.leading.map((count) => sizes.stepOf(count));
    return (outline) => {
      values.call = call;
      this.random.reset(random.next());
      data.begin(outline);
      for (const index of freeIntegers) drawInteger(sketch, index);
      const lead = random.below(steps.length);
      const isMet = sizes.draw(sizes.leading[lead], steps[lead] ?? 1, outline.length, random);
      sketch.position = outline.position === ANY ? sketch.drawPosition(outline.length) : outline.position;
      for (let index = 0; index < call.buffers.length; index++) {
        const content = call.buffers[index];
        const { writable, type } = roles.buffers[index];
        if (writable && index !== this.main && type !== 'string') data.output(content, outline.plain);
        else data.input(content);
        content.size = sketch.extents[index] = isMet ? Math.max(0, values.sizeOf(index)) : 0;
        data.neighbours(content);
        sketch.stops[index] = type === 'string' && isMet ? values.lengths[index] : NONE;
        if (sketch.stops[index] !== NONE) data.mark(content, values.lengths[index], 0);
      }
    };
  }

  override complete(): void {}

  override settle(call: Case): void {
    const { values, alphabets } = this;
    values.call = call;
    for (let index = 0; index < alphabets.length; index++)
      alphabets[index]?.impose(call.buffers[index], values.dataSizeOf(index));
    this.conditions.meetInPlace();
  }

  /** Throws an InputError if it finds no call that meets the assumptions. */
  override typical({ units, length, decisive }: Text): Case {
    const { values, sizes, roles, random } = this;
    const [lead] = sizes.leading;
    for (let attempt = 0; attempt < TYPICAL_ATTEMPTS; attempt++) {
      const letter = units[(decisive ?? 2) % units.length];
      const scalars = roles.scalars.flatMap(({ integer }) => [
        integer?.values?.at(-1) ?? (integer?.bits === 8 ? letter : 1),
        0,
      ]);
      const call: Case = { buffers: [], scalars, junk: 0 };
      values.call = call;
      random.reset(attempt);
      if (!sizes.draw(lead, 1, attempt < 8 ? length : random.smallBelow(1 << 16))) continue;
      call.buffers = roles.buffers.map(({ writable, type }, index) => {
        const isBlank = writable && index !== this.main && type !== 'string';
        const content = contentOf(unitsToBytes(isBlank ? [FILLER] : units, 1), values.sizeOf(index), 1);
        if (type === 'string') addMark(content, values.lengths[index], 0);
        // Any addresses will do for now, so long as they lie far apart.
        return { ...content, address: (index + 2) * 2 ** 28 };
      });
      this.settle(call);
      if (values.declaration.assumptions.every(({ expression }) => valueIfDefined(expression, values.get))) return call;
    }
    throw this.noCall();
  }

  /** The count that the typical call of a length really has, once it meets the assumptions. */
  typicalLength(length: number): number {
    const [lead] = this.sizes.leading;
    this.typical(textOf({ length }));
    return lead ? Number(this.values.get(lead)) : 0;
  }

  override *shrink(call: Case): Iterable<Case> {
    const { sizes, values } = this;
    yield this.resized(call, [], 0, 0);
    for (const group of [...(sizes.counts.length > 1 ? [sizes.counts] : []), ...sizes.counts.map((each) => [each])]) {
      this.measure(call);
      const longest = Math.min(...group.map((each) => Number(values.get(each))));
      for (let count = 2 ** Math.floor(Math.log2(longest)); count >= 1; count /= 2) {
        for (const start of new Set([longest - count, 0, Math.floor((longest - count) / 2)])) {
          const shorter = this.resized(call, group, start, -count);
          for (const moved of [0, -1]) yield endingAsBefore(shorter, call, moved);
        }
      }
    }
  }

  override stretch(call: Case, _unit: number, position: number, count: number): Case {
    return this.resized(call, this.sizes.leading.slice(0, 1), position, count);
  }

  private measure(call: Case): void {
    const { values } = this;
    values.call = call;
    for (const [index, { isString }] of values.buffers.entries()) {
      const units = isString ? new SparseUnits(call.buffers[index], 1) : undefined;
      if (units)
        values.lengths[index] = Math.max(
          0,
          units.search(0, units.length, (at) => units.at(at) === 0),
        );
    }
  }

  /** Changes some counts, and puts bytes in or takes them out at the place in each buffer that `start` stands for. */
  private resized(call: Case, counts: Variable[], start: number, change: number): Case {
    const { values, sizes } = this;
    return changed(call, (copy) => {
      this.measure(copy);
      const before = counts.map((each) => Number(values.get(each)));
      for (const count of counts) sizes.put(count, start);
      const starts = values.buffers.map(({ isString }, index) =>
        isString ? values.lengths[index] : values.sizeOf(index),
      );
      for (const [index, count] of counts.entries()) sizes.put(count, before[index] + change);
      for (const [index, content] of copy.buffers.entries()) {
        const size = Math.min(values.sizeOf(index), LARGEST_DRAWN);
        if (size < 0 || size === content.size) continue;
        const last = Math.min(size, content.size - 1);
        resizeBuffer(
          content,
          1,
          counts.length > 0 ? Math.max(0, Math.min(starts[index], last)) : last,
          size - content.size,
        );
        if (content.size !== size)
          setMarks(
            content,
            marksOf(content).filter(([offset]) => offset < 0),
          );
        content.size = size;
      }
    });
  }

  private noCall(): InputError {
    const { declaration } = this.values;
    const assumed = declaration.assumptions.map(({ text }) => text);
    if (assumed.length > 0)
      return new InputError(
        `--assume ${assumed.join(' && ')}: no call was found that meets this, with buffers of up to 4 MiB`,
      );
    const bounds = buffersOf(declaration).flatMap(({ bound }) => bound?.text ?? []);
    return new InputError(
      `no call of ${declaration.name} was found in which ${bounds.join(' and ')} gives from 0 bytes to 4 MiB`,
    );
  }
}
