import { InputError } from '../errors.ts';
import type { Expression } from './expression.ts';
import type { Budget } from './limits.ts';
import { checkLimit } from './limits.ts';
import { calculate, signed } from './operations.ts';
import { shown } from './statement.ts';
import type { SourceSymbol } from './symbols.ts';

/** A constant plus multiples of addresses that are not known yet. */
export interface Value {
  constant: bigint;
  terms: Term[];
  modifier?: string;
}

export interface Term {
  symbol: SourceSymbol;
  factor: bigint;
}

/** Works out expressions, as far as the distances between labels are known. */
export class Evaluator {
  /** Until the layout starts, only labels in one fragment have a known distance. */
  laidOut = false;
  private readonly budget: Budget;

  constructor(budget: Budget) {
    this.budget = budget;
  }

  constant(expression: Expression): bigint | undefined {
    if (expression.kind === 'number') return signed(expression.value);
    const value = this.value(expression);
    return value && !value.terms.length ? value.constant : undefined;
  }

  /** Undefined for what no relocation could express, such as an address shifted right. */
  value(expression: Expression, depth = 0): Value | undefined {
    this.budget.spend('evaluationSteps');
    switch (expression.kind) {
      case 'number':
        return { constant: signed(expression.value), terms: [] };
      case 'register':
        throw new InputError(`the register ${expression.register.name} cannot be used here`);
      case 'symbol':
        return this.valueOfSymbol(expression.symbol, depth);
      case 'modified': {
        const operand = this.value(expression.operand, depth + 1);
        return operand && { ...operand, modifier: expression.modifier };
      }
      case 'binary': {
        const left = this.value(expression.left, depth + 1);
        const right = this.value(expression.right, depth + 1);
        if (!left || !right) return undefined;
        const { operation } = expression;
        if (!left.terms.length && !right.terms.length) {
          return { constant: calculate(operation, left.constant, right.constant), terms: [] };
        }
        if (operation === 'add') return this.sum(left, right);
        if (operation === 'subtract') return this.sum(left, scaled(right, -1n));
        if (operation === 'multiply' && !left.terms.length) return scaled(right, left.constant);
        if (operation === 'multiply' && !right.terms.length) return scaled(left, right.constant);
        return undefined;
      }
    }
  }

  private valueOfSymbol(symbol: SourceSymbol, depth: number): Value | undefined {
    if (!symbol.value) return { constant: 0n, terms: [{ symbol, factor: 1n }] };
    if (symbol.beingEvaluated) throw new InputError(`${shown(symbol.name)} is defined in terms of itself`);
    checkLimit('expressionDepth', depth);
    symbol.beingEvaluated = true;
    const value = this.value(symbol.value, depth + 1);
    symbol.beingEvaluated = false;
    return value;
  }

  private distance(from: SourceSymbol, to: SourceSymbol): number | undefined {
    if (from === to) return 0;
    const [a, b] = [from.position, to.position];
    if (!a || !b) return undefined;
    if (a.fragment === b.fragment) return b.offset - a.offset;
    if (!this.laidOut || a.fragment.section !== b.fragment.section) return undefined;
    return b.fragment.address + b.offset - (a.fragment.address + a.offset);
  }

  private sum(left: Value, right: Value): Value {
    this.budget.spend('evaluationSteps', left.terms.length * right.terms.length);
    let constant = left.constant + right.constant;
    const terms = left.terms.map((term) => ({ ...term }));
    for (const added of right.terms) {
      const near = terms.find((term) => this.distance(term.symbol, added.symbol) !== undefined);
      if (near) {
        constant += added.factor * BigInt(this.distance(near.symbol, added.symbol) ?? 0);
        near.factor += added.factor;
      } else terms.push({ ...added });
    }
    const modifier = left.modifier ?? right.modifier;
    return { constant: signed(constant), terms: terms.filter((term) => term.factor !== 0n), modifier };
  }
}

function scaled(value: Value, factor: bigint): Value {
  const terms = value.terms.map((term) => ({ symbol: term.symbol, factor: signed(term.factor * factor) }));
  return { ...value, constant: signed(value.constant * factor), terms: terms.filter((term) => term.factor !== 0n) };
}
