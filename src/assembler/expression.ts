import { InputError } from '../errors.ts';
import { checkLimit } from './limits.ts';
import { calculate, type Operation } from './operations.ts';
import { shown } from './statement.ts';
import type { SourceSymbol } from './symbols.ts';
import { keyword, type Token } from './tokens.ts';
import type { Register } from './x86/registers.ts';

export type Expression =
  | { kind: 'number'; value: bigint }
  | { kind: 'symbol'; symbol: SourceSymbol }
  | { kind: 'register'; register: Register }
  /** `f@PLT`, or `f wrt ..plt`. */
  | { kind: 'modified'; modifier: string; operand: Expression; depth: number }
  | { kind: 'binary'; operation: Operation; left: Expression; right: Expression; depth: number };

/** How a dialect reads expressions. */
export interface Grammar {
  /** By sign or keyword. A higher rank binds tighter. */
  operators: ReadonlyMap<string, { operation: Operation; rank: number }>;
  /** What a name, a number or a string stands for, here and now. */
  atom(token: Token): Expression;
}

/** Takes the operators from the loosest to the tightest. */
export function rankOperators(ranks: Record<string, Operation>[]): Grammar['operators'] {
  return new Map(
    ranks.flatMap((operators, rank) =>
      Object.entries(operators).map(([text, operation]) => [text, { operation, rank }]),
    ),
  );
}

export const number = (value: bigint | number): Expression => ({ kind: 'number', value: BigInt(value) });

function depthAbove(...operands: Expression[]): number {
  const depth = 1 + Math.max(...operands.map((each) => ('depth' in each ? each.depth : 0)));
  checkLimit('expressionDepth', depth);
  return depth;
}

export function binary(operation: Operation, left: Expression, right: Expression): Expression {
  if (left.kind === 'number' && right.kind === 'number') return number(calculate(operation, left.value, right.value));
  return { kind: 'binary', operation, left, right, depth: depthAbove(left, right) };
}

export function modified(modifier: string, operand: Expression): Expression {
  return { kind: 'modified', modifier, operand, depth: depthAbove(operand) };
}

const UNARY = new Map<string, (operand: Expression) => Expression>([
  ['+', (operand) => operand],
  ['-', (operand) => binary('subtract', number(0), operand)],
  ['~', (operand) => binary('xor', number(-1), operand)],
  ['!', (operand) => binary('equal', number(0), operand)],
]);

/** Reads all of `tokens` as one expression. */
export function parseExpression(tokens: Token[], grammar: Grammar): Expression {
  let position = 0;
  const unexpected = (): InputError =>
    new InputError(position < tokens.length ? `unexpected ${shown(tokens[position].text)}` : 'a value is missing');

  function withModifier(marker: string, operand: Expression): Expression {
    if (keyword(tokens[position]) !== marker || tokens[position + 1]?.kind !== 'name') return operand;
    position += 2;
    return modified(keyword(tokens[position - 1]), operand);
  }

  function primary(depth: number): Expression {
    checkLimit('expressionDepth', depth);
    const token = tokens[position];
    const unary = UNARY.get(token?.text);
    if (!token || (token.kind === 'sign' && !unary && token.text !== '(')) throw unexpected();
    position++;
    if (unary) return unary(primary(depth + 1));
    if (token.text !== '(') return withModifier('@', grammar.atom(token));
    const inner = whole(depth + 1);
    if (tokens[position]?.text !== ')') throw position < tokens.length ? unexpected() : new InputError('missing )');
    position++;
    return withModifier('@', inner);
  }

  function operatorsFrom(rank: number, depth: number): Expression {
    let left = primary(depth);
    for (;;) {
      const operator = grammar.operators.get(keyword(tokens[position]));
      if (!operator || operator.rank < rank) return left;
      position++;
      left = binary(operator.operation, left, operatorsFrom(operator.rank + 1, depth + 1));
    }
  }

  function whole(depth: number): Expression {
    return withModifier('wrt', operatorsFrom(0, depth));
  }

  const expression = whole(0);
  if (position < tokens.length) throw unexpected();
  return expression;
}
