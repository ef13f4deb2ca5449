import type { Value } from '../../ir/nodes.ts';
import { statusRegister } from '../../ir/registers.ts';
import { i32, i64, select } from '../../ir/values.ts';
import type { MemoryOperand } from '../../x86/instruction.ts';
import { ALL_FLAGS, FIXED_FLAGS, RAX, RBP, RBX, RDX, RSP, SYSTEM_FLAGS, TRAP_FLAG } from '../../x86/registers.ts';
import { signExtend, truncate } from '../bits.ts';
import { type Context, gpr } from '../context.ts';
import { forEachCondition, packedFlags, unpackedFlags } from '../flags.ts';
import type { Meaning, Specs } from '../spec.ts';

const AH = { ...gpr(RAX, 1), high: true };

const move: Meaning = (c) => c.write(c.operands[0], c.read(c.operands[1]));
const moveSigned: Meaning = (c) => c.write(c.operands[0], signExtend(c.read(c.operands[1]), c.operands[1].size));

function reverseBytes(value: Value, size: number): Value {
  const bytes = Array.from({ length: size }, (_, index) =>
    i64.shl(truncate(i64.shr_u(value, i64.const(8 * index)), 1), i64.const(8 * (size - 1 - index))),
  );
  return bytes.reduce((a, b) => i64.or(a, b));
}

const widenAccumulator =
  (size: number): Meaning =>
  (c) =>
    c.write(gpr(RAX, size), signExtend(c.read(gpr(RAX, size / 2)), size / 2));

const spreadSign =
  (size: number): Meaning =>
  (c) =>
    c.write(gpr(RDX, size), i64.shr_s(signExtend(c.read(gpr(RAX, size)), size), i64.const(63)));

const systemFlags = statusRegister('systemFlags');
const flagsWord = (c: Context): Value =>
  i64.extend_u(i32.or(i32.or(packedFlags(c), systemFlags), i32.const(FIXED_FLAGS)));
const pushFlags: Meaning = (c) => c.push(flagsWord(c), -c.instruction.stackChange);

const popFlags: Meaning = (c) => {
  const size = c.instruction.stackChange;
  const word = c.pop(size);
  const within = (value: Value, bits: number): Value => i32.and(value, i32.const(bits));
  const popped = size === 2 ? 0xffff : -1;
  c.f.stopIf(within(i32.wrap(word), TRAP_FLAG), 'single-step');
  c.f.set(systemFlags, i32.or(within(i32.wrap(word), SYSTEM_FLAGS), within(systemFlags, ~popped)));
  c.setFlags(unpackedFlags(word, ALL_FLAGS));
};

const pushAll: Meaning = (c) => {
  for (const value of Array.from({ length: 8 }, (_, index) => c.read(gpr(index, 4)))) c.push(value, 4);
};

const popAll: Meaning = (c) => {
  for (let index = 7; index >= 0; index--) {
    const register = gpr(index, 4);
    c.write(register, index === RSP ? i64.add(c.read(register), i64.const(4)) : c.pop(4));
  }
};

export const moves: Specs = {
  mov: move,
  movzx: move,
  movnti: move,
  movsx: moveSigned,
  // With a 16-bit destination, Intel's CPUs read two bytes and AMD's four.
  movsxd: { meaning: moveSigned, accepts: ({ operands }) => operands[0].size > 2 },
  movbe: (c) => c.write(c.operands[0], reverseBytes(c.read(c.operands[1]), c.size)),
  bswap: {
    meaning: (c) => c.write(c.operands[0], reverseBytes(c.read(c.operands[0]), c.size)),
    accepts: ({ operands }) => operands[0].size >= 4,
  },
  lea: (c) => c.write(c.operands[0], c.offsetOf(c.operands[1] as MemoryOperand)),

  xchg(c) {
    // A memory operand comes first, so its address is taken before the register changes.
    const [a, b] = c.operands.map((operand) => c.read(operand));
    c.write(c.operands[0], b);
    c.write(c.operands[1], a);
  },

  xlatb: {
    meaning(c) {
      const address = truncate(i64.add(c.read(gpr(RBX, 8)), c.read(gpr(RAX, 1))), c.wordSize);
      c.write(gpr(RAX, 1), c.load(address, 1));
    },
    accepts: ({ operands: [table], address, next }) => table.kind === 'memory' && next - address === 1,
  },

  ...forEachCondition<Meaning>('cmov', (holds) => (c) => {
    c.write(c.operands[0], select(holds(c), c.read(c.operands[1]), c.read(c.operands[0])));
  }),
  ...forEachCondition<Meaning>('set', (holds) => (c) => c.write(c.operands[0], i64.extend_u(holds(c)))),

  cbw: widenAccumulator(2),
  cwde: widenAccumulator(4),
  cdqe: widenAccumulator(8),
  cwd: spreadSign(2),
  cdq: spreadSign(4),
  cqo: spreadSign(8),

  push: (c) => c.push(c.read(c.operands[0]), -c.instruction.stackChange),
  pop: (c) => c.write(c.operands[0], c.pop(c.size)),
  pushad: pushAll,
  popad: popAll,
  pushf: pushFlags,
  pushfd: pushFlags,
  pushfq: pushFlags,
  popf: popFlags,
  popfd: popFlags,
  popfq: popFlags,
  lahf: (c) => c.write(AH, flagsWord(c)),
  sahf: (c) => c.setFlags(unpackedFlags(c.read(AH), 0xff)),

  enter: {
    meaning(c) {
      const [rsp, rbp] = [gpr(RSP, c.wordSize), gpr(RBP, c.wordSize)];
      c.push(c.read(rbp), c.wordSize);
      c.write(rbp, c.read(rsp));
      c.write(rsp, i64.sub(c.read(rsp), c.read(c.operands[0])));
    },
    accepts: ({ address, next, operands: [, level] }) =>
      next - address === 4 && level.kind === 'immediate' && level.value === 0n,
  },
  leave: {
    meaning(c) {
      const rbp = gpr(RBP, c.wordSize);
      c.write(gpr(RSP, c.wordSize), c.read(rbp));
      c.write(rbp, c.pop(c.wordSize));
    },
    accepts: ({ address, next }) => next - address === 1,
  },
};
