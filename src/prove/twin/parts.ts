/** The situations of a routine that has a twin: one for each set of sizes, with what the twin makes of it. */

import { countsOf } from '../../contracts/declared/conditions.ts';
import { declaredContract } from '../../contracts/declared/contract.ts';
import { CallValues } from '../../contracts/declared/values.ts';
import { atMost, equal, equalsZero } from '../../engines/symbolic/terms/comparisons.ts';
import { symbolsIn } from '../../engines/symbolic/terms/evaluate.ts';
import { anyOf, choose, not } from '../../engines/symbolic/terms/logic.ts';
import { signExtend } from '../../engines/symbolic/terms/shifts.ts';
import { concat, extract, resize } from '../../engines/symbolic/terms/slices.ts';
import { add, plus, subtract } from '../../engines/symbolic/terms/sums.ts';
import { constant, FALSE, symbol, type Term, TRUE } from '../../engines/symbolic/terms/term.ts';
import { highestAddress } from '../../harness/memory/addresses.ts';
import { resultSize } from '../../harness/rules/result.ts';
import { calleeOf, type Subject, systemAbiOf } from '../../harness/subject.ts';
import type { Routine } from '../../objects/routine.ts';
import { conjunctsOf, type Variable } from '../../signature/expression.ts';
import { type IntegerType, mostOf } from '../../signature/integers.ts';
import { PAGE } from '../../x86/image.ts';
import { OUT_OF_MEMORY, Suspicion } from '../paths/endings.ts';
import { Inputs, NOT_ZERO, range, type Situation } from '../scene/situation.ts';
import type { Part } from '../situations/parts.ts';
import { conditionOf } from './assumptions.ts';
import { TwinRunner } from './run.ts';

const LARGEST = 1 << 16;

/** Every list of so many counts whose largest is `length`. */
function* countsAt(length: number, size: number, isReached = false): Generator<number[]> {
  if (size === 0 && (isReached || length === 0)) yield [];
  for (const first of size === 0 ? [] : size === 1 && !isReached ? [length] : range(0, length + 1))
    for (const rest of countsAt(length, size - 1, isReached || first === length)) yield [first, ...rest];
}

/** A pointer into a buffer at one of `from`, as the same place in it at `to`. Any other use of an address stays unknown. */
function moved(term: Term, from: Term[], to: Term[]): Term {
  const isPlaced = (each: Term): boolean => symbolsIn([each]).some((inner) => from.includes(inner));
  if (term.width !== from[0].width || !isPlaced(term)) return term;
  if (term.operator === 'choose')
    return choose(term.inputs[0], moved(term.inputs[1], from, to), moved(term.inputs[2], from, to));
  const index = from.findIndex((address) => !isPlaced(subtract(term, address)));
  return index < 0 ? term : add(to[index], subtract(term, from[index]));
}

function isAmong(byte: Term, allowed: readonly boolean[]): Term {
  const starts = [...allowed.keys()].filter((value) => allowed[value] && !allowed[value - 1]);
  const lastFrom = (start: number): number => [...allowed, false].indexOf(false, start) - 1;
  return anyOf(starts.map((start) => atMost(plus(byte, -start), constant(lastFrom(start) - start, 8))));
}

export class TwinParts {
  private readonly subject: Subject;
  private readonly values: CallValues;
  private readonly counts: Variable[];
  private readonly inputs: Inputs;
  private readonly runner: TwinRunner;

  constructor(subject: Subject, { routine, declaration }: NonNullable<Routine['twin']>, checkLimits: () => void) {
    this.subject = subject;
    this.values = new CallValues(declaration);
    this.counts = countsOf(declaration);
    this.inputs = new Inputs(1, subject.abi.bits);
    this.runner = new TwinRunner(routine, calleeOf(declaredContract(declaration), systemAbiOf(routine)), checkLimits);
  }

  *of(length: number): Generator<Part> {
    for (const counts of countsAt(length, this.counts.length)) yield { situations: () => this.situations(counts) };
  }

  private situations(counts: number[]): Situation[] {
    try {
      const calls = this.callsWith(counts);
      return calls ? [this.answered(calls)] : [];
    } catch (error) {
      if (error === OUT_OF_MEMORY || error instanceof RangeError)
        return [{ buffers: [], scalars: [], obstacle: "the twin's formulas grow too large" }];
      if (!(error instanceof Suspicion)) throw error;
      return [{ buffers: [], scalars: [], obstacle: `the prover cannot follow the twin, since ${error.obstacle}` }];
    }
  }

  /** Undefined if no valid call has these counts. */
  private callsWith(counts: number[]): Situation | undefined {
    const { values, inputs } = this;
    const { scalars: roles } = this.subject.roles;
    const scalars = roles.map(({ name, integer }) => symbol({ name, width: (integer as IntegerType).bits }));
    for (const [turn, { op, slot }] of this.counts.entries()) {
      const [index, count] = [values.indices[slot], counts[turn]];
      if (op === 'strlen') values.lengths[index] = count;
      else if (count > mostOf(roles[index].integer as IntegerType)) return undefined;
      else {
        values.call.scalars[2 * index] = count;
        values.call.scalars[2 * index + 1] = 0;
        scalars[index] = constant(count, scalars[index].width);
      }
    }
    const sizes = values.buffers.map((_, index) => values.sizeOf(index));
    if (sizes.some((size) => size < 0)) return undefined;
    if (sizes.some((size) => size > LARGEST)) throw new Suspicion('a buffer has over 64 KiB');
    const lengths = [...values.lengths];
    const buffers = values.buffers.map(({ name, isString }, index) => {
      const text = isString ? [...inputs.units(name, 0, lengths[index], NOT_ZERO), inputs.zero] : [];
      return { name, units: [...text, ...inputs.units(name, text.length, sizes[index])] };
    });
    const assumptions = (addresses: Term[]): Term[] => this.assumptionsOf({ buffers, scalars }, lengths, addresses);
    return assumptions(this.ownAddresses()).includes(FALSE) ? undefined : { buffers, scalars, assumptions };
  }

  private assumptionsOf({ buffers, scalars }: Situation, lengths: number[], addresses: Term[]): Term[] {
    const { declaration, indices, buffers: declared } = this.values;
    const given = ({ op, slot }: Variable, at: number) => {
      const { size, integer } = declaration.parameters[slot].type;
      const [index, signed] = [indices[slot], integer?.signed ?? false];
      if (op === 'integer') return { term: scalars[index], signed };
      if (op !== 'element')
        return { term: op === 'strlen' ? constant(lengths[index], 32) : addresses[index], signed: false };
      const units = at < 0 ? [] : buffers[index].units.slice(at * size, (at + 1) * size);
      return units.length === size ? { term: concat(units), signed } : undefined;
    };
    return [
      ...declaration.assumptions
        .flatMap(({ expression }) => conjunctsOf(expression))
        .map((each) => conditionOf(each, given)),
      ...declared.flatMap(({ type: { alignment } }, index) => [
        not(equalsZero(addresses[index])),
        alignment > 1 ? equalsZero(extract(addresses[index], 0, Math.log2(alignment))) : TRUE,
      ]),
      ...declared.flatMap(({ alphabet, isString }, index) =>
        alphabet
          ? buffers[index].units
              .slice(0, isString ? lengths[index] : undefined)
              .map((unit) => isAmong(unit, alphabet.allowed))
          : [],
      ),
      ...this.subject.roles.scalars.map(({ integer }, index) =>
        integer?.values
          ? anyOf(integer.values.map((value) => equal(scalars[index], constant(value, integer.bits))))
          : TRUE,
      ),
    ];
  }

  private ownAddresses(): Term[] {
    const { bits } = this.subject.abi;
    return this.values.buffers.map(({ name }) =>
      symbol({ name: `the twin's ${name}`, width: bits, min: BigInt(PAGE), max: BigInt(highestAddress(bits)) }),
    );
  }

  private answered(calls: Situation): Situation {
    const { abi, roles, returns } = this.subject;
    const addresses = this.ownAddresses();
    const values = roles.slots.map(({ isBuffer, index }) => {
      if (isBuffer) return addresses[index];
      return (roles.scalars[index].integer?.signed ? signExtend : resize)(calls.scalars[index], abi.bits);
    });
    const declared = this.values.buffers;
    const own = calls.buffers.map(({ units }, index) => ({
      address: addresses[index],
      units,
      writable: declared[index].writable,
    }));
    const { result, memory } = this.runner.run(own, values, calls.assumptions?.(addresses) ?? []);
    const buffers = calls.buffers.map((buffer, index) => {
      if (!declared[index].writable) return buffer;
      const bytes = buffer.units.map((_, at) => memory.byteOf(index, at));
      const matters = declared[index].isScratch ? bytes.map(({ isStored }) => isStored) : undefined;
      return { ...buffer, writes: { start: 0, units: bytes.map(({ value }) => value), matters } };
    });
    if (returns === 'void') return { ...calls, buffers };
    const expected = extract(result, 0, 8 * resultSize(returns, abi));
    return { ...calls, buffers, result: (placed) => moved(expected, addresses, placed) };
  }
}
