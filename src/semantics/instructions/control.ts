import { type Code, i32, i64 } from '../../engines/wasm/binary/code.ts';
import type { Instruction } from '../../x86/instruction.ts';
import { RCX } from '../../x86/registers.ts';
import { nonZero } from '../bits.ts';
import { type Context, gpr } from '../context.ts';
import { all, type Entries, type Meaning } from '../entry.ts';
import { forEachCondition } from '../flags.ts';

/** For instructions with no effect here, and those whose only effect is on flags that the decoder knows of. */
const nothing: Meaning = () => {};

const aim: Meaning = (c) => {
  if (c.operands.length > 0) c.f.emit(c.frame.target.set(c.read(c.operands[0])));
};

const countIsZero =
  (size: number): Meaning =>
  (c) =>
    i64.eqz(c.read(gpr(RCX, size)));

function countDown(c: Context): Code {
  const count = gpr(RCX, c.instruction.countSize);
  c.write(count, i64.sub(c.read(count), i64.const(1)));
  return nonZero(c.read(count));
}

const poppedExtra = ({ operands: [extra] }: Instruction): number =>
  extra?.kind === 'immediate' ? Number(extra.value) : 0;

export const control: Entries = {
  ...forEachCondition<Meaning>('j', (holds) => holds),
  jmp: { meaning: aim, accepts: ({ operands }) => operands[0]?.size !== 2 },
  jcxz: countIsZero(2),
  jecxz: countIsZero(4),
  jrcxz: countIsZero(8),
  loop: countDown,
  loope: (c) => i32.and(countDown(c), c.flag('zf')),
  loopne: (c) => i32.and(countDown(c), i32.eqz(c.flag('zf'))),
  call: {
    meaning(c) {
      aim(c);
      c.push(i64.const(c.instruction.next), c.wordSize);
    },
    accepts: ({ stackChange, operands: [target] }) => stackChange <= -4 && (!target || target.size === -stackChange),
  },
  ret: {
    meaning: (c) => c.f.emit(c.frame.target.set(c.pop(c.wordSize, poppedExtra(c.instruction)))),
    accepts: (instruction) => instruction.stackChange - poppedExtra(instruction) >= 4,
  },
  // No transaction is ever open.
  xtest: (c) => c.setFlags({ zf: i32.const(1) }),
  ...all('clc stc cld std', nothing),
  ...all('nop pause endbr32 endbr64 lfence mfence sfence', nothing),
  ...all('prefetcht0 prefetcht1 prefetcht2 prefetchnta prefetchw prefetch', nothing),
};
