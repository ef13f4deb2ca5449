/** Turns a value of the IR into a function that gives its term. */
import type { BinaryOperator, Register, Type, UnaryOperator, Value } from '../../ir/nodes.ts';
import type { Flag } from '../../x86/registers.ts';
import { bitmask, bitselect, lanewise, SHIFTS, shiftLanes, shuffle, splat, spread, swizzle } from './lanes.ts';
import { slotOf } from './registers.ts';
import { below, equal, equalsZero, less } from './terms/comparisons.ts';
import { BITWISE, choose, not } from './terms/logic.ts';
import { type Binary, binary, type Unary, unary } from './terms/memo.ts';
import { countOnes, leadingZeros, signExtend, trailingZeros } from './terms/shifts.ts';
import { concat, extract, resize } from './terms/slices.ts';
import { add, divide, multiply, subtract } from './terms/sums.ts';
import { constant, type Term } from './terms/term.ts';

export interface State {
  read(slot: number, register: Register): Term;
  undefinedFlag(flag: Flag): Term;
  settled?(term: Term): Term;
}

export type Evaluator = (state: State, temporaries: Term[]) => Term;

export const WIDTHS: Record<Type, number> = { i32: 32, i64: 64, v128: 128 };

const truthValue = (test: Binary): Binary => binary((a, b) => resize(test(a, b), 32));

/** One bit, from a condition of the IR. */
export const isTrue: Unary = unary((a) => not(equalsZero(a)));

const UNARY: Record<UnaryOperator, Unary> = {
  eqz: unary((a) => resize(equalsZero(a), 32)),
  clz: leadingZeros,
  ctz: trailingZeros,
  popcnt: countOnes,
  wrap: (a) => extract(a, 0, 32),
  extend_u: (a) => resize(a, 64),
};

const BINARY: Record<Exclude<BinaryOperator, keyof typeof SHIFTS>, Binary> = {
  add,
  sub: subtract,
  mul: multiply,
  ...BITWISE,
  eq: truthValue(equal),
  lt_u: truthValue(below),
  lt_s: truthValue(less),
};

const SIGN_EXTEND = [1, 2, 4].map((size) => unary((a) => signExtend(extract(a, 0, 8 * size), 64)));

function applying(operation: Unary, input: Value): Evaluator {
  const a = evaluatorOf(input);
  return (state, temporaries) => operation(a(state, temporaries));
}

function combining(operation: Binary, inputs: Value[]): Evaluator {
  const [a, b] = inputs.map(evaluatorOf);
  return (state, temporaries) => operation(a(state, temporaries), b(state, temporaries));
}

const settled = (state: State, term: Term): Term => state.settled?.(term) ?? term;

/** Only the low bits of the count matter. */
function shifting(operation: Binary, inputs: Value[]): Evaluator {
  const [a, b] = inputs.map(evaluatorOf);
  return (state, temporaries) => {
    const [value, count] = [a(state, temporaries), b(state, temporaries)];
    if (count.isConstant) return operation(value, count);
    return operation(value, resize(settled(state, extract(count, 0, Math.log2(value.width))), count.width));
  };
}

function selecting(inputs: Value[]): Evaluator {
  const [test, a, b] = inputs.map(evaluatorOf);
  return (state, temporaries) => {
    const condition = settled(state, isTrue(test(state, temporaries)));
    if (condition.isConstant) return (condition.value ? a : b)(state, temporaries);
    return choose(condition, a(state, temporaries), b(state, temporaries));
  };
}

function gathering(operation: (...terms: Term[]) => Term, inputs: Value[]): Evaluator {
  const evaluators = inputs.map(evaluatorOf);
  return (state, temporaries) => operation(...evaluators.map((each) => each(state, temporaries)));
}

const always =
  (term: Term): Evaluator =>
  () =>
    term;

const quotient = (high: Term, low: Term, divisor: Term): Term =>
  extract(divide(concat([low, high]), resize(divisor, 128)), 0, 64);

export function evaluatorOf(value: Value): Evaluator {
  switch (value.op) {
    case 'gpr':
    case 'flag':
    case 'mask':
    case 'vector':
    case 'status': {
      const slot = slotOf(value);
      return (state) => state.read(slot, value);
    }
    case 'temporary': {
      const { id } = value;
      return (_, temporaries) => temporaries[id];
    }
    case 'const':
      return always(constant(value.value, WIDTHS[value.type]));
    case 'bytes':
      return always(concat(value.bytes.map((byte) => constant(byte, 8))));
    case 'undefined':
      return (state) => resize(state.undefinedFlag(value.flag), 32);
    case 'sign_extend':
      return applying(SIGN_EXTEND[value.size >> 1], value.a);
    case 'quotient':
      return gathering(quotient, [value.high, value.low, value.divisor]);
    case 'shl':
    case 'shr_u':
    case 'shr_s':
      return shifting(SHIFTS[value.op], [value.a, value.b]);
    case 'select':
      return selecting([value.condition, value.a, value.b]);
    case 'bitselect':
      return gathering(bitselect, [value.mask, value.a, value.b]);
    case 'lanewise':
      return combining(lanewise(value.operator, value.size), [value.a, value.b]);
    case 'shift_lanes':
      return combining(shiftLanes(value.operator, value.size), [value.a, value.count]);
    case 'shuffle':
      return combining(shuffle(value.sources), [value.a, value.b]);
    case 'swizzle':
      return combining(swizzle, [value.a, value.b]);
    case 'splat':
      return applying(splat(value.size), value.a);
    case 'to_vector':
      return applying((a) => resize(a, 128), value.a);
    case 'lane':
      return applying((a) => resize(extract(a, 8 * value.size * value.index, 8 * value.size), 64), value.a);
    case 'bitmask':
      return applying(bitmask(value.size), value.a);
    case 'spread':
      return applying(spread(value.size), value.a);
    default:
      return 'b' in value ? combining(BINARY[value.op], [value.a, value.b]) : applying(UNARY[value.op], value.a);
  }
}
