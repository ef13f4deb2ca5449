/** What a class of calls asks of its arguments, as conditions on terms. */

import type { CallClass } from '../../contracts/meaning/classes.ts';
import type { Linear } from '../../contracts/meaning/linear.ts';
import type { Test, Unit } from '../../contracts/meaning/meaning.ts';
import { atMost, below, equalsZero } from '../../engines/symbolic/terms/comparisons.ts';
import { and, or } from '../../engines/symbolic/terms/logic.ts';
import { signOf } from '../../engines/symbolic/terms/slices.ts';
import { multiply, subtract } from '../../engines/symbolic/terms/sums.ts';
import { constant, type Term } from '../../engines/symbolic/terms/term.ts';
import { type Inputs, NOT_ZERO } from '../scene/situation.ts';

/** The terms that stand for a class's sizes and units. */
export interface Terms {
  inputs: Inputs;
  size(size: Linear): Term;
  unit(unit: Unit): Term;
}

export function unitFor(unit: Unit, { tests }: CallClass, inputs: Inputs): Term {
  if (unit.kind === 'constant') return constant(unit.value, inputs.zero.width);
  const tested = tests.find(({ test }) => test.kind === 'zero' && test.scalar === unit.scalar);
  return tested?.holds ? inputs.zero : inputs.char(tested && NOT_ZERO);
}

export function conditionOf(test: Test, terms: Terms, addresses: Term[]): Term {
  if (test.kind === 'zero') return equalsZero(terms.unit({ kind: 'char', scalar: test.scalar }));
  if (test.kind === 'impossible') return signOf(terms.size(test.size));
  if (test.kind === 'null') return equalsZero(addresses[test.buffer]);
  const [address, start] = [addresses[test.buffer], addresses[test.other]];
  const size = multiply(terms.size(test.count), terms.inputs.size(terms.inputs.unitSize));
  const isWithin = (a: Term, b: Term): Term => and(atMost(b, a), below(subtract(a, b), size));
  return test.kind === 'within' ? isWithin(address, start) : or(isWithin(address, start), isWithin(start, address));
}
