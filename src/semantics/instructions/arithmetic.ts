import type { Value } from '../../ir/nodes.ts';
import { i32, i64, i64x2, select, v128 } from '../../ir/values.ts';
import type { MemoryOperand } from '../../x86/instruction.ts';
import { RAX, RBX, RCX, RDX } from '../../x86/registers.ts';
import { misalignment, not, truncate } from '../bits.ts';
import { type Context, gpr } from '../context.ts';
import { type Arithmetic, add, resultFlags, subtract } from '../flags.ts';
import { withLane } from '../lanes.ts';
import type { Meaning, Specs } from '../spec.ts';

type Operation = (c: Context, a: Value, b: Value) => Arithmetic;

const sum: Operation = (c, a, b) => add(c, a, b, c.size);
const difference: Operation = (c, a, b) => subtract(c, a, b, c.size);
const carry = (c: Context): Value => c.keep(c.flag('cf'));

const logic =
  (operation: (a: Value, b: Value) => Value): Operation =>
  (c, a, b) => {
    const result = c.keep(operation(a, b));
    return { result, flags: resultFlags(result, c.size) };
  };

/** Sets the flags, and gives the result. A missing second operand is 1. */
function evaluate(c: Context, operation: Operation): Value {
  const [first, second] = c.operands;
  const { result, flags } = operation(c, c.read(first), second ? c.read(second) : i64.const(1));
  c.setFlags(flags);
  return result;
}

const update =
  (operation: Operation): Meaning =>
  (c) =>
    c.write(c.operands[0], evaluate(c, operation));

const compare =
  (operation: Operation): Meaning =>
  (c) => {
    evaluate(c, operation);
  };

const keepingCarry =
  (operation: Operation): Operation =>
  (c, a, b) => {
    const { result, flags } = operation(c, a, b);
    const { cf: _, ...others } = flags;
    return { result, flags: others };
  };

/** An addition that takes its carry from one flag, and changes no other. */
const chained = (flag: 'cf' | 'of'): Meaning =>
  update((c, a, b) => {
    const { result, flags } = add(c, a, b, c.size, c.keep(c.flag(flag)));
    return { result, flags: { [flag]: flags.cf } };
  });

/** Compares rdx:rax with memory, and stores rcx:rbx there if they are equal. It counts as a store either way. */
const compareAndExchangePair: Meaning = (c) => {
  const half = c.size / 2;
  const address = c.addressOf(c.operands[0] as MemoryOperand);
  if (c.size === 16) c.f.stopIf(misalignment(address, 16), 'misaligned');
  const [found] = c.f.load(address, c.size);
  const halves =
    c.size === 16
      ? [0, 1].map((lane) => i64x2.extract(found, lane))
      : [truncate(found, 4), i64.shr_u(found, i64.const(32))];
  const [rax, rdx, rbx, rcx] = [RAX, RDX, RBX, RCX].map((index) => c.read(gpr(index, half)));
  const equal = c.keep(i32.and(i64.eq(halves[0], rax), i64.eq(halves[1], rdx)));
  const pair =
    c.size === 16 ? withLane(v128.from(rbx), 8, 1, v128.from(rcx)) : i64.or(rbx, i64.shl(rcx, i64.const(32)));
  c.f.store(address, c.size, [select(equal, pair, found)]);
  c.setFlags({ zf: equal });
  c.writeRegister(gpr(RAX, half), halves[0], i32.eqz(equal));
  c.writeRegister(gpr(RDX, half), halves[1], i32.eqz(equal));
};

export const arithmetic: Specs = {
  add: update(sum),
  adc: update((c, a, b) => add(c, a, b, c.size, carry(c))),
  adcx: chained('cf'),
  adox: chained('of'),
  sub: update(difference),
  sbb: update((c, a, b) => subtract(c, a, b, c.size, carry(c))),
  cmp: compare(difference),
  inc: update(keepingCarry(sum)),
  dec: update(keepingCarry(difference)),
  neg: update((c, a) => difference(c, i64.const(0), a)),
  and: update(logic(i64.and)),
  or: update(logic(i64.or)),
  xor: update(logic(i64.xor)),
  test: compare(logic(i64.and)),
  not: (c) => c.write(c.operands[0], not(c.read(c.operands[0]))),
  cmc: (c) => c.setFlags({ cf: i32.eqz(c.flag('cf')) }),

  xadd(c) {
    const [destination, source] = c.operands;
    const [a, b] = [c.read(destination), c.read(source)];
    const { result, flags } = sum(c, a, b);
    c.setFlags(flags);
    // The source may be part of the destination's address, or the destination itself.
    if (destination.kind === 'memory') c.write(destination, result);
    c.write(source, a);
    if (destination.kind !== 'memory') c.write(destination, result);
  },

  cmpxchg(c) {
    const [destination, source] = c.operands;
    const accumulator = gpr(RAX, c.size);
    const [expected, found] = [c.read(accumulator), c.read(destination)];
    c.setFlags(difference(c, expected, found).flags);
    const equal = c.keep(i64.eq(expected, found));
    if (destination.kind === 'gpr') c.writeRegister(destination, c.read(source), equal);
    else c.write(destination, select(equal, c.read(source), found));
    c.writeRegister(accumulator, found, i32.eqz(equal));
  },
  cmpxchg8b: compareAndExchangePair,
  cmpxchg16b: compareAndExchangePair,
};
