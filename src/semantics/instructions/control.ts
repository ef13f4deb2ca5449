import type { Value } from '../../ir/nodes.ts';
import { i32, i64 } from '../../ir/values.ts';
import type { Instruction } from '../../x86/instruction.ts';
import { RCX } from '../../x86/registers.ts';
import { nonZero } from '../bits.ts';
import { type Context, gpr } from '../context.ts';
import { forEachCondition } from '../flags.ts';
import { all, type Meaning, nothing, type Specs } from '../spec.ts';

/** Where an indirect jump or call goes. A direct one has no operand. */
const targetOf = (c: Context): Value | undefined => (c.operands.length > 0 ? c.read(c.operands[0]) : undefined);

const countIsZero =
  (size: number): Meaning =>
  (c) =>
    i64.eqz(c.read(gpr(RCX, size)));

function countDown(c: Context): Value {
  const count = gpr(RCX, c.instruction.countSize);
  c.write(count, i64.sub(c.read(count), i64.const(1)));
  return nonZero(c.read(count));
}

const poppedExtra = ({ operands: [extra] }: Instruction): number =>
  extra?.kind === 'immediate' ? Number(extra.value) : 0;

export const control: Specs = {
  ...forEachCondition<Meaning>('j', (holds) => holds),
  jmp: { meaning: targetOf, accepts: ({ operands }) => operands[0]?.size !== 2 },
  jcxz: countIsZero(2),
  jecxz: countIsZero(4),
  jrcxz: countIsZero(8),
  loop: countDown,
  loope: (c) => i32.and(countDown(c), c.flag('zf')),
  loopne: (c) => i32.and(countDown(c), i32.eqz(c.flag('zf'))),
  call: {
    meaning(c) {
      const target = targetOf(c);
      c.push(i64.const(c.instruction.next), c.wordSize);
      return target;
    },
    accepts: ({ stackChange, operands: [target] }) => stackChange <= -4 && (!target || target.size === -stackChange),
  },
  ret: {
    meaning: (c) => c.pop(c.wordSize, poppedExtra(c.instruction)),
    accepts: (instruction) => instruction.stackChange - poppedExtra(instruction) >= 4,
  },
  // No transaction is ever open.
  xtest: (c) => c.setFlags({ zf: i32.const(1) }),
  ...all('clc stc cld std', nothing),
  ...all('nop pause endbr32 endbr64 lfence mfence sfence', nothing),
  ...all('prefetcht0 prefetcht1 prefetcht2 prefetchnta prefetchw prefetch', nothing),
};
