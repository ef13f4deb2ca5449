/** The two things that induction must know of a symbol, and so of a term. */

import { symbol, type Term, type Unknown } from '../../../engines/symbolic/terms/term.ts';

/** It stands for a size or an address, which linear facts describe. Any other is data, which diagrams describe. */
const NUMBER = 1;
/** It means something only until the next head of a loop. Any other has one value for the whole call. */
const PASSING = 2;

const traits = new WeakMap<Term, number>();

function traitsOf(term: Term): number {
  if (term.isConstant) return 0;
  let found = traits.get(term);
  if (found === undefined) {
    found = term.inputs.reduce((all, input) => all | traitsOf(input), 0);
    traits.set(term, found);
  }
  return found;
}

function marked(unknown: Unknown, trait: number): Term {
  // The bounded proof has symbols of its own, which must not be taken for these.
  const term = symbol({ ...unknown, name: `${trait} ${unknown.name}` });
  traits.set(term, trait);
  return term;
}

export const parameter = (name: string, width: number): Term => marked({ name, width }, NUMBER);
export const passingNumber = (name: string, width: number): Term => marked({ name, width }, NUMBER | PASSING);
export const passingData = (unknown: Unknown): Term => marked(unknown, PASSING);

/** Nothing is known of it, and nothing is kept of what lies there. */
export const errnoAddress = (width: number): Term => symbol({ name: 'the address of errno', width });

export const hasNumbers = (term: Term): boolean => (traitsOf(term) & NUMBER) !== 0;
export const isLasting = (term: Term): boolean => (traitsOf(term) & PASSING) === 0;
