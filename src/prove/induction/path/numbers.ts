/** Reads terms as linear forms, so that a condition on sizes and addresses needs no diagram of an adder. */

import { below } from '../../../engines/symbolic/terms/comparisons.ts';
import { BITWISE } from '../../../engines/symbolic/terms/logic.ts';
import { subtract } from '../../../engines/symbolic/terms/sums.ts';
import { constant, isZero, type Term } from '../../../engines/symbolic/terms/term.ts';
import { combine, denial, type Form, fixed, minus, offset, sum, times } from '../linear/form.ts';
import type { Knowledge } from './knowledge.ts';
import { hasNumbers } from './symbols.ts';

/** Data with no more values than this, such as the place of a bit in a mask, is worth exact bounds. */
const FEW_VALUES = 4096n;

const power = (bits: number | bigint): bigint => 1n << BigInt(bits);
const signed = ({ value, width }: Term): bigint => BigInt.asIntN(width, value);

/** A new variable, of which only the bounds are known. */
function opaque(knowledge: Knowledge, term: Term): Form {
  let { min, max } = term;
  if (!hasNumbers(term) && max - min <= FEW_VALUES) {
    const isBelow = (limit: bigint) => knowledge.ruleOnData(below(term, constant(limit, term.width)));
    for (let high = max; min < high; ) {
      const middle = (min + high + 1n) / 2n;
      if (isBelow(middle) === false) min = middle;
      else high = middle - 1n;
    }
    for (let low = min; low < max; ) {
      const middle = low === min ? low : (low + max) / 2n;
      if (isBelow(middle + 1n) === true) max = middle;
      else low = middle + 1n;
    }
  }
  return min === max ? fixed(min) : knowledge.facts.any({ min, max });
}

function bitwise(knowledge: Knowledge, term: Term, operator: keyof typeof BITWISE): Form {
  const { facts } = knowledge;
  const [a, b] = term.inputs.map((input) => unsigned(knowledge, input));
  const [x, y] = [a, b].map((form, index) => {
    const value = facts.fixedValue(form);
    return value === undefined ? term.inputs[index] : constant(value, term.width);
  });
  const simpler = BITWISE[operator](x, y);
  if (simpler !== term) return congruent(knowledge, simpler);
  // a + b is (a & b) + (a | b), and (a ^ b) is their difference.
  const common = facts.any({ min: 0n, max: power(term.width) - 1n });
  const either = minus(sum(a, b), common);
  for (const each of [minus(a, common), minus(b, common), offset(times(either, -1), power(term.width) - 1n)])
    facts.assume(each);
  return { and: common, or: either, xor: minus(either, common) }[operator];
}

/** Data is taken apart only as far as leads to one term, so that its uses are seen to share it. */
const wrapsOneTerm = ({ operator, inputs }: Term): boolean =>
  (operator === 'sum' && inputs.length === 1) || (operator === 'concat' && inputs.length === 2 && isZero(inputs[1]));

function converted(knowledge: Knowledge, term: Term): Form {
  const { operator, inputs, factors } = term;
  const [a, b, c] = inputs;
  const isChosen = operator === 'choose' && !hasNumbers(a) && knowledge.ruleOnData(a) !== undefined;
  if (!hasNumbers(term) && !wrapsOneTerm(term) && !isChosen) return opaque(knowledge, term);
  switch (operator) {
    case 'sum':
      return inputs.reduce(
        (total, input, index) => combine(total, 1n, congruent(knowledge, input), factors[index]),
        fixed(signed(term)),
      );
    case 'not':
      return denial(congruent(knowledge, a));
    case 'extract':
      return knowledge.quotient(congruent(knowledge, a), power(term.value));
    case 'concat':
      return inputs
        .slice(0, -1)
        .reduceRight(
          (upper, part) => combine(upper, power(part.width), unsigned(knowledge, part), 1n),
          congruent(knowledge, inputs.at(-1) as Term),
        );
    case 'choose':
      return congruent(knowledge, holds(knowledge, a) ? b : c);
    case 'minimum':
      return congruent(knowledge, holds(knowledge, below(a, b)) ? a : b);
    case 'equal':
    case 'below':
      return fixed(Number(holds(knowledge, term)));
    case 'and':
    case 'or':
    case 'xor':
      return term.width === 1 ? fixed(Number(holds(knowledge, term))) : bitwise(knowledge, term, operator);
    case 'multiply': {
      const [x, y] = [a, b].map((input) => congruent(knowledge, input));
      const [p, q] = [x, y].map((form) => knowledge.facts.fixedValue(form));
      return p === undefined ? (q === undefined ? opaque(knowledge, term) : times(x, q)) : times(y, p);
    }
    case 'divide': {
      const divisor = knowledge.facts.fixedValue(unsigned(knowledge, b));
      return divisor ? knowledge.quotient(unsigned(knowledge, a), divisor) : opaque(knowledge, term);
    }
    default:
      throw new Error(`the symbol ${term.unknown?.name} has no value here`);
  }
}

/** An integer that is equal to the term, modulo its width. */
export function congruent(knowledge: Knowledge, term: Term): Form {
  if (term.isConstant) return fixed(signed(term));
  const form = knowledge.congruent.get(term) ?? converted(knowledge, term);
  knowledge.congruent.set(term, form);
  return form;
}

export function unsigned(knowledge: Knowledge, term: Term): Form {
  if (term.isConstant) return fixed(term.value);
  const form = knowledge.unsigned.get(term) ?? knowledge.remainder(congruent(knowledge, term), power(term.width));
  knowledge.unsigned.set(term, form);
  return form;
}

/** Whether a condition holds on this path. */
export function holds(knowledge: Knowledge, condition: Term): boolean {
  if (!hasNumbers(condition)) return knowledge.holdsOfData(condition);
  const [a, b, c] = condition.inputs;
  const isSet = (term: Term): boolean => knowledge.isAtLeastZero(offset(unsigned(knowledge, term), -1));
  switch (condition.operator) {
    case 'not':
      return !holds(knowledge, a);
    case 'and':
      return holds(knowledge, a) && holds(knowledge, b);
    case 'or':
      return holds(knowledge, a) || holds(knowledge, b);
    case 'xor':
      return holds(knowledge, a) !== holds(knowledge, b);
    case 'choose':
      return holds(knowledge, holds(knowledge, a) ? b : c);
    case 'equal':
      return !isSet(subtract(a, b));
    case 'below':
      return !knowledge.isAtMost(unsigned(knowledge, b), unsigned(knowledge, a));
    default:
      return isSet(condition);
  }
}
