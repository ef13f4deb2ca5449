/** What a signature assumes, as conditions on terms. The arithmetic is exact, in a width that nothing may outgrow. */
import { equal, equalsZero, less } from '../../engines/symbolic/terms/comparisons.ts';
import { and, choose, not, or, xor } from '../../engines/symbolic/terms/logic.ts';
import { shiftRightSigned, signExtend } from '../../engines/symbolic/terms/shifts.ts';
import { extract, resize, signOf } from '../../engines/symbolic/terms/slices.ts';
import { add, divide, multiply, subtract } from '../../engines/symbolic/terms/sums.ts';
import { constant, FALSE, type Term } from '../../engines/symbolic/terms/term.ts';
import { apply, type Expression, isVariable, type Operator, type Variable } from '../../signature/expression.ts';
import { Suspicion } from '../paths/endings.ts';

const WIDTH = 192;
const HARD = new Suspicion(
  'an assumption is beyond it: it can divide and shift only by a number that the length fixes',
);

/** A variable's own bits, or undefined for an element that does not exist. */
export type Given = (variable: Variable, index: number) => { term: Term; signed: boolean } | undefined;

/** Thrown where C leaves an expression undefined for every call of this length. */
const NO_CALL = Symbol('no call');

const numberOf = ({ value }: Term): bigint => BigInt.asIntN(WIDTH, value);
const widened = (term: Term, signed: boolean): Term => (signed ? signExtend(term, WIDTH) : resize(term, WIDTH));
const holds = (term: Term): Term => not(equalsZero(term));

function quotient(a: Term, divisor: bigint): Term {
  if (a.max >> BigInt(WIDTH - 1) === 0n) return divide(a, constant(divisor, WIDTH));
  const negated = (term: Term): Term => subtract(constant(0, WIDTH), term);
  return choose(signOf(a), negated(divide(negated(a), constant(divisor, WIDTH))), divide(a, constant(divisor, WIDTH)));
}

function byNumber(op: '/' | '%' | '<<' | '>>', a: Term, b: Term): Term {
  const amount = numberOf(b);
  if (!b.isConstant || amount < 0n) throw HARD;
  if (op === '/' || op === '%' ? amount === 0n : amount >= 64n) throw NO_CALL;
  if (op === '<<') return multiply(a, constant(1n << amount, WIDTH));
  if (op === '>>') return shiftRightSigned(a, b);
  const isMask = (amount & (amount - 1n)) === 0n && a.max >> BigInt(WIDTH - 1) === 0n;
  if (op === '%' && isMask) return and(a, constant(amount - 1n, WIDTH));
  return op === '/' ? quotient(a, amount) : subtract(a, multiply(quotient(a, amount), b));
}

function operation(op: Operator, a: Term, b: Term): Term {
  if (op === '/' || op === '%' || op === '<<' || op === '>>') {
    const general = byNumber(op, a, b);
    return a.isConstant ? constant(apply(op, numberOf(a), numberOf(b)), WIDTH) : general;
  }
  const arithmetic = { '+': add, '-': subtract, '*': multiply, '&': and, '|': or, '^': xor };
  if (op in arithmetic) return arithmetic[op as keyof typeof arithmetic](a, b);
  if (op === '&&' || op === '||') return resize((op === '&&' ? and : or)(holds(a), holds(b)), WIDTH);
  const test = op === '==' || op === '!=' ? equal(a, b) : op === '<' || op === '>=' ? less(a, b) : less(b, a);
  return resize(op === '==' || op === '<' || op === '>' ? test : not(test), WIDTH);
}

/** No value of the expression needs more bits than this. */
function bitsOf(expression: Expression): number {
  if (expression.op === 'number') return expression.value.toString(2).length;
  if (isVariable(expression)) return 64;
  if (expression.op === 'cast') return Math.max(64, bitsOf(expression.of));
  if (expression.op === '?') return Math.max(...[expression.test, expression.yes, expression.no].map(bitsOf));
  const [a, b] = [bitsOf(expression.left), bitsOf(expression.right)];
  return expression.op === '*' ? a + b : expression.op === '<<' ? Math.max(a + 64, b) : Math.max(a, b) + 1;
}

/** `isSure` says that every call evaluates this part, so that if it is undefined there is no call. */
function termOf(expression: Expression, given: Given, isSure: boolean): Term {
  const inner = (part: Expression, isAlways = true): Term => {
    try {
      return termOf(part, given, isSure && isAlways);
    } catch (error) {
      throw error === NO_CALL && !(isSure && isAlways) ? HARD : error;
    }
  };
  if (expression.op === 'number') return constant(expression.value, WIDTH);
  if (expression.op === 'cast')
    return widened(extract(inner(expression.of), 0, expression.type.bits), expression.type.signed);
  if (isVariable(expression)) {
    const index = expression.op === 'element' ? inner(expression.index) : FALSE;
    if (!index.isConstant) throw HARD;
    const found = given(expression, Number(numberOf(index)));
    if (!found) throw NO_CALL;
    return widened(found.term, found.signed);
  }
  if (expression.op === '?') {
    const test = holds(inner(expression.test));
    if (test.isConstant) return inner(test === FALSE ? expression.no : expression.yes);
    return choose(test, inner(expression.yes, false), inner(expression.no, false));
  }
  const { op, left, right } = expression;
  const a = inner(left);
  const isLogical = op === '&&' || op === '||';
  if (isLogical && a.isConstant && (a.value === 0n) === (op === '&&')) return resize(holds(a), WIDTH);
  return operation(op, a, inner(right, !isLogical || a.isConstant));
}

/** Throws a Suspicion if it cannot be put as a term. */
export function conditionOf(expression: Expression, given: Given): Term {
  if (bitsOf(expression) >= WIDTH) throw new Suspicion('an assumption has numbers that are too large');
  try {
    return holds(termOf(expression, given, true));
  } catch (error) {
    if (error === NO_CALL) return FALSE;
    throw error;
  }
}
