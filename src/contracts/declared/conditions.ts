/** Makes a case meet what its signature assumes. */
import type { Random } from '../../random.ts';
import { buffersOf, type Declaration } from '../../signature/declaration.ts';
import {
  conjunctsOf,
  type Expression,
  isVariable,
  number,
  type Variable,
  variablesOf,
} from '../../signature/expression.ts';
import { castTo, type IntegerType } from '../../signature/integers.ts';
import { Meeter } from '../../signature/meet.ts';
import { addMark, setScalar } from '../case.ts';
import type { CallValues } from './values.ts';

/** No buffer is drawn with more bytes than this. A twin takes too long over them. */
export const LARGEST_DRAWN = (4 << 20) + (64 << 10);
/** An address moves no further, unless it moves to another buffer's. */
const FURTHEST_MOVE = 1 << 20;

/** The integers and string lengths that the sizes of the buffers depend on, each once. */
export function countsOf(declaration: Declaration): Variable[] {
  const all = declaration.parameters.flatMap((each, slot): Variable[] => {
    if (each.kind !== 'buffer') return [];
    return [
      ...(each.isString ? [{ op: 'strlen', slot } as const] : []),
      ...(each.bound ? variablesOf(each.bound.expression) : []),
    ];
  });
  return all.filter((each) => each === all.find(({ slot }) => slot === each.slot));
}

const isAboutNumbers = (condition: Expression): boolean =>
  variablesOf(condition).every(({ op }) => op === 'integer' || op === 'strlen');

/** What C itself assumes of a buffer's address. */
const alignmentsOf = ({ parameters }: Declaration): Expression[] =>
  parameters.flatMap(({ kind, type: { alignment } }, slot): Expression[] => {
    const remainder: Expression = { op: '%', left: { op: 'address', slot }, right: number(alignment) };
    return kind === 'buffer' && alignment > 1 ? [{ op: '==', left: remainder, right: number(0) }] : [];
  });

/** An element can be assumed to have some value only if it exists. */
const existenceOf = (condition: Expression, { parameters }: Declaration): Expression[] =>
  condition.op === '||' || condition.op === '?'
    ? []
    : variablesOf(condition).flatMap((variable): Expression[] => {
        const buffer = parameters[variable.slot];
        if (variable.op !== 'element' || buffer.kind !== 'buffer' || !buffer.bound) return [];
        const { index } = variable;
        return [
          { op: '>=', left: index, right: number(0) },
          { op: '<', left: index, right: buffer.bound.expression },
        ];
      });

export class Conditions {
  private readonly values: CallValues;
  private readonly meeter: Meeter;
  private readonly ofNumbers: Expression[];
  private readonly all: Expression[];
  private readonly isCount: boolean[];
  private areSizesFixed = false;

  constructor(values: CallValues, random: Random) {
    const { declaration } = values;
    const assumed = declaration.assumptions.flatMap(({ expression }) => conjunctsOf(expression));
    const bounds = buffersOf(declaration).flatMap(({ bound }) => bound?.expression ?? []);
    const counts = countsOf(declaration);
    this.values = values;
    this.meeter = new Meeter({ get: values.get, set: (variable, value) => this.set(variable, value) }, random);
    this.all = [...alignmentsOf(declaration), ...assumed];
    this.ofNumbers = [
      ...bounds.flatMap((left): Expression[] => (isVariable(left) ? [] : [{ op: '>=', left, right: number(0) }])),
      ...assumed.flatMap((each) => existenceOf(each, declaration)),
      ...assumed,
    ].filter(isAboutNumbers);
    this.isCount = declaration.parameters.map((_, slot) => counts.some((each) => each.slot === slot));
  }

  /** Before the buffers have sizes: changes integers and the lengths of strings. */
  meetInNumbers(): boolean {
    this.areSizesFixed = false;
    return this.meeter.meet(this.ofNumbers);
  }

  /** Once they lie somewhere: changes addresses, elements, and the integers that no size depends on. */
  meetInPlace(): boolean {
    this.areSizesFixed = true;
    return this.meeter.meet(this.all);
  }

  set(variable: Variable, value: bigint): boolean {
    const { call, declaration, indices, lengths } = this.values;
    const index = indices[variable.slot];
    const { type } = declaration.parameters[variable.slot];
    if (variable.op === 'address') {
      const moved = Number(value);
      const isNear = call.buffers.some(({ address }) => Math.abs(address - moved) <= FURTHEST_MOVE);
      if (isNear) call.buffers[index].address = moved;
      return isNear;
    }
    const isCount = variable.op !== 'element' && this.isCount[variable.slot];
    if (isCount && (this.areSizesFixed || value < 0n || value > LARGEST_DRAWN)) return false;
    if (variable.op === 'strlen') {
      lengths[index] = Number(value);
      return true;
    }
    const isListed = type.integer?.values?.includes(Number(value)) ?? true;
    if (castTo(type.integer as IntegerType, value) !== value || !isListed) return false;
    if (variable.op !== 'element') {
      setScalar(call, index, value);
      return true;
    }
    const offset = this.values.offsetOf(variable);
    for (let part = 0; part < type.size; part++)
      addMark(call.buffers[index], offset + part, Number((value >> BigInt(8 * part)) & 0xffn));
    return true;
  }
}
