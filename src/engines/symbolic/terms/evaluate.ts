import { lesser, ones } from './bounds.ts';
import { compound, type Term } from './term.ts';

/** Values for symbols. */
export type Model = ReadonlyMap<Term, bigint>;

/** The term's value, given those of its inputs. */
function apply(term: Term, values: bigint[]): bigint {
  const [a, b, c] = values;
  switch (term.operator) {
    case 'constant':
    case 'symbol':
      return term.min;
    case 'extract':
      return a >> term.value;
    case 'concat':
      return values.reduceRight((upper, part, index) => (upper << BigInt(term.inputs[index].width)) | part, 0n);
    case 'sum':
      return values.reduce((sum, value, index) => sum + value * term.factors[index], term.value);
    case 'multiply':
      return a * b;
    case 'divide':
      return b === 0n ? -1n : a / b;
    case 'not':
      return ~a;
    case 'and':
      return a & b;
    case 'or':
      return a | b;
    case 'xor':
      return a ^ b;
    case 'minimum':
      return lesser(a, b);
    case 'equal':
      return BigInt(a === b);
    case 'below':
      return BigInt(a < b);
    case 'choose':
      return a ? b : c;
  }
}

/** Every term that these are built from, themselves included, with inputs before their uses. */
export function subterms(terms: readonly Term[], inputsOf = (term: Term): readonly Term[] => term.inputs): Term[] {
  const done = new Set<Term>();
  // A long loop makes a term too deep for recursion.
  const pending = terms.toReversed();
  for (let term = pending.at(-1); term; term = pending.at(-1)) {
    const waiting = done.has(term) ? [] : inputsOf(term).filter((input) => !done.has(input));
    if (waiting.length > 0) pending.push(...waiting.reverse());
    else done.add(pending.pop() as Term);
  }
  return [...done];
}

/** Inputs, and for a symbol the others that its facts name. */
export const inputsAndFacts = (term: Term): readonly Term[] => term.unknown?.avoids ?? term.inputs;

export const symbolsIn = (terms: readonly Term[]): Term[] =>
  subterms(terms, inputsAndFacts).filter((term) => term.unknown);

/** A symbol that the model leaves out takes its least value. */
export function evaluate(term: Term, model: Model): bigint {
  const values = new Map<Term, bigint>();
  for (const each of subterms([term])) {
    const inputs = each.inputs.map((input) => values.get(input) as bigint);
    values.set(each, model.get(each) ?? apply(each, inputs) & ones(each.width));
  }
  return values.get(term) as bigint;
}

/** The term with other symbols in place of some. Each must have the same facts as the one that it replaces. */
export function renamed(term: Term, rename: (symbol: Term) => Term): Term {
  const copies = new Map<Term, Term>();
  for (const each of subterms([term])) {
    const inputs = each.inputs.map((input) => copies.get(input) as Term);
    if (inputs.every((input, index) => input === each.inputs[index]))
      copies.set(each, each.unknown ? rename(each) : each);
    else
      copies.set(
        each,
        compound(each.operator, each.width, inputs, () => each, each.value, each.factors),
      );
  }
  return copies.get(term) as Term;
}
