/** Changes variables until some conditions hold, by working backward through each one that does not. */
import type { Random } from '../random.ts';
import {
  type Comparison,
  type Expression,
  evaluate,
  isComparison,
  isVariable,
  type Operator,
  UNDEFINED,
  type Values,
  type Variable,
  valueIfDefined,
  variablesOf,
} from './expression.ts';

export interface Unknowns {
  get: Values;
  /** False if the variable is fixed, or cannot have that value. */
  set(variable: Variable, value: bigint): boolean;
}

const ROUNDS = 32;
const NEGATED: Record<Comparison, Comparison> = { '==': '!=', '!=': '==', '<': '>=', '<=': '>', '>': '<=', '>=': '<' };
const MIRRORED: Record<Comparison, Comparison> = { '==': '==', '!=': '!=', '<': '>', '<=': '>=', '>': '<', '>=': '<=' };

/** A value near `own` that makes `own op other`, or else `other op own`, come to `want`. */
function inverse(op: Operator, own: bigint, other: bigint, want: bigint, isLeft: boolean): bigint | undefined {
  if (op === '+') return want - other;
  if (op === '-') return isLeft ? want + other : other - want;
  if (op === '&') return (own & ~other) | want;
  if (op === '|') return own & want;
  if (op === '^') return want ^ other;
  if (op === '*') return other === 0n ? undefined : want / other;
  if (op === '<<' && !isLeft) return BigInt((other === 0n ? want : want / other).toString(2).length - 1);
  if (!isLeft) return op === '%' ? (other > want ? other - want : 1n) : undefined;
  if (op === '%') return own - (own % other) + want;
  if (op === '/') return want * other + (own % other);
  return op === '<<' ? want >> other : (want << other) | (own & ((1n << other) - 1n));
}

export class Meeter {
  private readonly unknowns: Unknowns;
  private readonly random: Random;

  constructor(unknowns: Unknowns, random: Random) {
    this.unknowns = unknowns;
    this.random = random;
  }

  /** False if it gives up. */
  meet(conditions: readonly Expression[]): boolean {
    const { unknowns, random } = this;
    for (let round = 0; round < ROUNDS; round++) {
      let isMet = true;
      for (const condition of conditions) {
        if (valueIfDefined(condition, unknowns.get)) continue;
        isMet = false;
        const variables = this.tryToMake(condition) && round % 4 < 3 ? [] : variablesOf(condition);
        // Two conditions may undo each other for ever, unless a variable starts again from elsewhere.
        if (variables.length > 0) this.shake(random.pick(variables), round);
      }
      if (isMet) return true;
    }
    return false;
  }

  private tryToMake(condition: Expression): boolean {
    try {
      return this.makeTruth(condition, true);
    } catch (error) {
      if (error !== UNDEFINED) throw error;
      return false;
    }
  }

  private shake(variable: Variable, round: number): void {
    const { unknowns, random } = this;
    const own = valueIfDefined(variable, unknowns.get);
    if (own === undefined) return;
    const step = BigInt(random.below(8 + 4 * round));
    unknowns.set(variable, variable.op === 'address' || random.oneIn(2) ? own + step : step);
  }

  private value(expression: Expression): bigint {
    return evaluate(expression, this.unknowns.get);
  }

  private makeTruth(expression: Expression, holds: boolean): boolean {
    if ((this.value(expression) !== 0n) === holds) return true;
    const { op } = expression;
    if (!('left' in expression) || !(op === '&&' || op === '||' || isComparison(op)))
      return this.make(expression, holds ? 1n : 0n);
    const isLeftFirst = this.random.oneIn(2);
    const [a, b] = isLeftFirst ? [expression.left, expression.right] : [expression.right, expression.left];
    if (op === (holds ? '&&' : '||'))
      return this.makeTruth(expression.left, holds) && this.makeTruth(expression.right, holds);
    if (!isComparison(op)) return this.makeTruth(a, holds) || this.makeTruth(b, holds);
    const wanted = holds ? op : NEGATED[op];
    const ofFirst = isLeftFirst ? wanted : MIRRORED[wanted];
    return this.compare(a, ofFirst, b) || this.compare(b, MIRRORED[ofFirst], a);
  }

  /** Moves `own` to the right side of `other`: often just there, since faults gather at a bound. */
  private compare(own: Expression, op: Comparison, other: Expression): boolean {
    const { random } = this;
    const limit = this.value(other);
    if (op === '==') return this.make(own, limit);
    const isAbove = op === '!=' ? !random.oneIn(4) : op[0] === '>';
    const nearest = op.length === 2 && op !== '!=' ? limit : limit + (isAbove ? 1n : -1n);
    const spread = !isAbove && nearest > 0n && random.oneIn(2);
    const distance = spread ? (nearest * BigInt(random.next() >>> 0)) >> 32n : BigInt(random.smallBelow(256));
    return this.make(own, isAbove ? nearest + distance : nearest - distance) || this.make(own, nearest);
  }

  private make(expression: Expression, want: bigint): boolean {
    if (isVariable(expression)) return this.unknowns.set(expression, want);
    if (expression.op === 'number') return false;
    if (expression.op === 'cast') return this.make(expression.of, want);
    if (expression.op === '?') {
      const isYes = this.value(expression.test) !== 0n;
      return this.make(isYes ? expression.yes : expression.no, want) || this.makeTruth(expression.test, !isYes);
    }
    const { op, left, right } = expression;
    if (op === '&&' || op === '||' || isComparison(op)) return this.makeTruth(expression, want !== 0n);
    // This throws if the operation is undefined, and so has no inverse.
    this.value(expression);
    const [a, b] = [this.value(left), this.value(right)];
    const through = (isLeft: boolean): boolean => {
      const target = inverse(op, isLeft ? a : b, isLeft ? b : a, want, isLeft);
      return target !== undefined && this.make(isLeft ? left : right, target);
    };
    const isLeftFirst = this.random.oneIn(2);
    return through(isLeftFirst) || through(!isLeftFirst);
  }
}
