/** The C expressions of bounds and assumptions, as plain data. Their arithmetic is exact: only a cast wraps. */
import { castTo, type IntegerType } from './integers.ts';

export const COMPARISONS = ['==', '!=', '<', '<=', '>', '>='] as const;
export type Comparison = (typeof COMPARISONS)[number];
export type Operator = Comparison | '+' | '-' | '*' | '/' | '%' | '<<' | '>>' | '&' | '|' | '^' | '&&' | '||';

/** `slot` is a parameter's place in the signature. An address counts bytes. `isEvery` is for `s[*]`. */
export type Variable =
  | { op: 'integer' | 'address' | 'strlen'; slot: number }
  | { op: 'element'; slot: number; index: Expression; isEvery?: boolean };

export type Expression =
  | Variable
  | { op: 'number'; value: bigint }
  | { op: 'cast'; type: IntegerType; of: Expression }
  | { op: Operator; left: Expression; right: Expression }
  | { op: '?'; test: Expression; yes: Expression; no: Expression };

export type Values = (variable: Variable) => bigint;

/** Thrown for what C leaves undefined, such as a division by zero. No valid call does that. */
export const UNDEFINED = new RangeError('the expression is undefined');

const LONGEST_SHIFT = 64n;

export const number = (value: number | bigint): Expression => ({ op: 'number', value: BigInt(value) });
export const isVariable = (expression: Expression): expression is Variable => 'slot' in expression;
export const isComparison = (op: string): op is Comparison => (COMPARISONS as readonly string[]).includes(op);

export function apply(op: Operator, a: bigint, b: bigint): bigint {
  if ((op === '/' || op === '%') && b === 0n) throw UNDEFINED;
  if ((op === '<<' || op === '>>') && (b < 0n || b >= LONGEST_SHIFT)) throw UNDEFINED;
  return OPERATIONS[op](a, b);
}

const truth = (holds: boolean): bigint => (holds ? 1n : 0n);

const OPERATIONS: Record<Operator, (a: bigint, b: bigint) => bigint> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '%': (a, b) => a % b,
  '<<': (a, b) => a << b,
  '>>': (a, b) => a >> b,
  '&': (a, b) => a & b,
  '|': (a, b) => a | b,
  '^': (a, b) => a ^ b,
  '==': (a, b) => truth(a === b),
  '!=': (a, b) => truth(a !== b),
  '<': (a, b) => truth(a < b),
  '<=': (a, b) => truth(a <= b),
  '>': (a, b) => truth(a > b),
  '>=': (a, b) => truth(a >= b),
  '&&': (a, b) => truth(a !== 0n && b !== 0n),
  '||': (a, b) => truth(a !== 0n || b !== 0n),
};

export function evaluate(expression: Expression, values: Values): bigint {
  switch (expression.op) {
    case 'number':
      return expression.value;
    case 'integer':
    case 'address':
    case 'strlen':
    case 'element':
      return values(expression);
    case 'cast':
      return castTo(expression.type, evaluate(expression.of, values));
    case '?':
      return evaluate(evaluate(expression.test, values) === 0n ? expression.no : expression.yes, values);
    default: {
      const { op } = expression;
      const left = evaluate(expression.left, values);
      if (op === '&&' ? left === 0n : op === '||' && left !== 0n) return truth(op === '||');
      return apply(op, left, evaluate(expression.right, values));
    }
  }
}

/** Undefined where C leaves the value so. */
export function valueIfDefined(expression: Expression, values: Values): bigint | undefined {
  try {
    return evaluate(expression, values);
  } catch (error) {
    if (error !== UNDEFINED) throw error;
    return undefined;
  }
}

/** The expression, and all that it is made of. */
export function partsOf(expression: Expression): Expression[] {
  const inner = Object.values(expression).filter(
    (each): each is Expression => typeof each === 'object' && 'op' in each,
  );
  return [expression, ...inner.flatMap(partsOf)];
}

export const variablesOf = (expression: Expression): Variable[] => partsOf(expression).filter(isVariable);

export const conjunctsOf = (expression: Expression): Expression[] =>
  expression.op === '&&' ? [expression.left, expression.right].flatMap(conjunctsOf) : [expression];
