import type { Value } from '../../ir/nodes.ts';
import { gprRegister } from '../../ir/registers.ts';
import { i32, i64, select } from '../../ir/values.ts';
import type { MemoryOperand } from '../../x86/instruction.ts';
import { RCX } from '../../x86/registers.ts';
import { nonZero, truncate } from '../bits.ts';
import { type Context, gpr } from '../context.ts';
import { subtract } from '../flags.ts';
import type { Meaning, Specs } from '../spec.ts';

/** Handles one element. A comparison gives whether the two were equal. */
type Element = (c: Context) => Value | undefined;

const repeatable =
  (element: Element): Meaning =>
  (c) => {
    const pointers = c.operands.filter((operand): operand is MemoryOperand => operand.kind === 'memory');
    const stride = c.keep(select(c.flag('df'), i64.const(-c.size), i64.const(c.size)));
    const once = (): Value | undefined => {
      const equal = element(c);
      for (const { base, addressSize } of pointers) {
        const pointer = gpr(base as number, addressSize);
        c.write(pointer, i64.add(c.read(pointer), stride));
      }
      return equal;
    };
    if (!c.instruction.repeat) {
      once();
      return;
    }
    const count = gpr(RCX, pointers[0].addressSize);
    c.f.repeat(nonZero(truncate(gprRegister(RCX), count.size)), () => {
      const equal = once();
      c.write(count, i64.sub(c.read(count), i64.const(1)));
      return equal && c.instruction.repeat === 'rep' ? i32.eqz(equal) : equal;
    });
  };

const transfer: Element = (c) => {
  c.write(c.operands[0], c.read(c.operands[1]));
  return undefined;
};

const compare: Element = (c) => {
  const [a, b] = c.operands.map((operand) => c.read(operand));
  c.setFlags(subtract(c, a, b, c.size).flags);
  return i64.eq(a, b);
};

export const strings: Specs = {
  movs: repeatable(transfer),
  stos: repeatable(transfer),
  lods: repeatable(transfer),
  scas: repeatable(compare),
  cmps: repeatable(compare),
};
