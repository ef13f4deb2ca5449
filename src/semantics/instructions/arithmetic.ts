import { type Code, i32, i64 } from '../../engines/wasm/binary/code.ts';
import type { MemoryOperand } from '../../x86/instruction.ts';
import { RAX, RBX, RCX, RDX } from '../../x86/registers.ts';
import { LOAD, not, STORE } from '../bits.ts';
import { type Context, gpr } from '../context.ts';
import type { Entries, Meaning } from '../entry.ts';
import { type Arithmetic, add, resultFlags, subtract } from '../flags.ts';

type Operation = (c: Context, a: Code, b: Code) => Arithmetic;

const sum: Operation = (c, a, b) => add(c, a, b, c.size);
const difference: Operation = (c, a, b) => subtract(c, a, b, c.size);
const carry = (c: Context): Code => c.keep(c.flag('cf'), 'i32');

const logic =
  (operation: (a: Code, b: Code) => Code): Operation =>
  (c, a, b) => {
    const result = c.keep(operation(a, b));
    return { result, flags: resultFlags(result, c.size) };
  };

/** Sets the flags, and gives the result. A missing second operand is 1. */
function evaluate(c: Context, operation: Operation): Code {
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
    const { result, flags } = add(c, a, b, c.size, c.keep(c.flag(flag), 'i32'));
    return { result, flags: { [flag]: flags.cf } };
  });

/** Compares rdx:rax with memory, and stores rcx:rbx there if they are equal. It counts as a store either way. */
const compareAndExchangePair: Meaning = (c) => {
  const half = c.size / 2;
  const address = c.addressOf(c.operands[0] as MemoryOperand);
  if (c.size === 16) c.stopIf(i32.and(i32.wrap(address), i32.const(15)), 'misaligned');
  const source = c.access(address, c.size, false);
  const [low, high] = [0, half].map((offset) => c.keep(LOAD[half](source, offset)));
  const destination = c.access(address, c.size, true);
  const equal = c.keep(i32.and(i64.eq(low, c.read(gpr(RAX, half))), i64.eq(high, c.read(gpr(RDX, half)))), 'i32');
  c.setFlags({ zf: equal });
  c.f.if(
    equal,
    () => c.f.emit([RBX, RCX].map((from, at) => STORE[half](destination, c.read(gpr(from, half)), at * half))),
    () => {
      c.write(gpr(RAX, half), low);
      c.write(gpr(RDX, half), high);
    },
  );
};

export const arithmetic: Entries = {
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
    c.f.if(
      i64.eq(expected, found),
      () => c.write(destination, c.read(source)),
      () => {
        if (destination.kind === 'memory') c.write(destination, found);
        c.write(accumulator, found);
      },
    );
  },
  cmpxchg8b: compareAndExchangePair,
  cmpxchg16b: compareAndExchangePair,
};
