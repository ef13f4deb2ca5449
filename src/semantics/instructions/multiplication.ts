import type { Value } from '../../ir/nodes.ts';
import { i32, i64, select } from '../../ir/values.ts';
import type { GprOperand } from '../../x86/instruction.ts';
import { RAX, RDX } from '../../x86/registers.ts';
import { nonZero, not, signExtend, signOf, truncate } from '../bits.ts';
import { type Context, gpr } from '../context.ts';
import type { Meaning, Specs } from '../spec.ts';

const upper32 = (value: Value): Value => i64.shr_u(value, i64.const(32));
const signs = (value: Value): Value => i64.shr_s(value, i64.const(63));

/** The pair of registers that holds a double-width value: low half, then high. */
const widePair = (size: number): [GprOperand, GprOperand] => [
  gpr(RAX, size),
  size === 1 ? { ...gpr(RAX, 1), high: true } : gpr(RDX, size),
];

function multiply(c: Context, a: Value, b: Value, size: number, signed: boolean): { low: Value; high: Value } {
  if (size < 8) {
    const product = c.keep(signed ? i64.mul(signExtend(a, size), signExtend(b, size)) : i64.mul(a, b));
    return { low: truncate(product, size), high: truncate(i64.shr_u(product, i64.const(8 * size)), size) };
  }
  const [a0, a1, b0, b1] = [truncate(a, 4), upper32(a), truncate(b, 4), upper32(b)];
  const inner = c.keep(i64.add(i64.mul(a1, b0), upper32(i64.mul(a0, b0))));
  const outer = i64.add(i64.mul(a0, b1), truncate(inner, 4));
  const high = i64.add(i64.add(i64.mul(a1, b1), upper32(inner)), upper32(outer));
  const correction = i64.add(i64.and(signs(a), b), i64.and(signs(b), a));
  return { low: c.keep(i64.mul(a, b)), high: c.keep(signed ? i64.sub(high, correction) : high) };
}

const multiplying =
  (signed: boolean): Meaning =>
  (c) => {
    const { operands, size } = c;
    const pair = widePair(size);
    const [a, b] = (operands.length === 1 ? [pair[0], operands[0]] : operands.slice(-2)).map((each) => c.read(each));
    const { low, high } = multiply(c, a, b, size, signed);
    const overflows = signed ? i64.ne(high, truncate(signs(signExtend(low, size)), size)) : nonZero(high);
    c.setFlags({ cf: overflows, of: overflows });
    c.write(operands.length === 1 ? pair[0] : operands[0], low);
    if (operands.length === 1) c.write(pair[1], high);
  };

/** Unsigned. Stops the machine if the quotient does not fit. */
function divide(c: Context, high: Value, low: Value, divisor: Value): { quotient: Value; remainder: Value } {
  c.f.stopIf(i64.ge_u(high, divisor), 'divide');
  const dividend = c.size < 8 ? c.keep(i64.or(i64.shl(high, i64.const(8 * c.size)), low)) : low;
  const quotient = c.keep(i64.quotient(c.size < 8 ? i64.const(0) : high, dividend, divisor));
  return { quotient, remainder: c.keep(i64.sub(dividend, i64.mul(quotient, divisor))) };
}

export const multiplication: Specs = {
  mul: multiplying(false),
  imul: multiplying(true),

  mulx(c) {
    const { low, high } = multiply(c, c.read(gpr(RDX, c.size)), c.read(c.operands[2]), c.size, false);
    c.write(c.operands[1], low);
    c.write(c.operands[0], high);
  },

  div(c) {
    const [low, high] = widePair(c.size);
    const { quotient, remainder } = divide(c, c.read(high), c.read(low), c.read(c.operands[0]));
    c.write(low, quotient);
    c.write(high, remainder);
  },

  idiv(c) {
    const { size } = c;
    const pair = widePair(size);
    const [low, high, divisor] = [...pair, c.operands[0]].map((each) => c.read(each));
    const negateIf = (negative: Value, value: Value): Value =>
      c.keep(truncate(select(negative, i64.sub(i64.const(0), value), value), size));
    const [dividendNegative, divisorNegative] = [signOf(high, size), signOf(divisor, size)];
    const negatedHigh = truncate(i64.add(not(high), i64.extend_u(i64.eqz(low))), size);
    const { quotient, remainder } = divide(
      c,
      c.keep(select(dividendNegative, negatedHigh, high)),
      negateIf(dividendNegative, low),
      negateIf(divisorNegative, divisor),
    );
    const negative = i32.xor(dividendNegative, divisorNegative);
    const largest = i64.add(i64.const((1n << BigInt(8 * size - 1)) - 1n), i64.extend_u(negative));
    c.f.stopIf(i64.gt_u(quotient, largest), 'divide');
    c.write(pair[0], negateIf(negative, quotient));
    c.write(pair[1], negateIf(dividendNegative, remainder));
  },
};
