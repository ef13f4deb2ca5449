import { STATE } from '../../engines/state.ts';
import { type Code, i32, i64, memory, select } from '../../engines/wasm/binary/code.ts';
import type { Label } from '../../engines/wasm/binary/function.ts';
import type { MemoryOperand } from '../../x86/instruction.ts';
import { RCX } from '../../x86/registers.ts';
import { nonZero } from '../bits.ts';
import { type Context, gpr } from '../context.ts';
import type { Entries, Entry } from '../entry.ts';
import { subtract } from '../flags.ts';

/** Handles one element. A comparison gives whether the two were equal. */
type Element = (c: Context) => Code | undefined;

/** Moves `bytes` upward in one go if it can, and then calls `done`. */
type Bulk = (c: Context, bytes: Code, done: () => void) => void;

/** A bulk move costs the host far less than the same bytes one by one, and so is charged less. */
const BULK_DISCOUNT_LOG = 4;
const MAX_BULK_COUNT = 1 << 26;

const pointers = (c: Context): MemoryOperand[] => c.operands.filter((operand) => operand.kind === 'memory');

function advance(c: Context, distance: Code): void {
  for (const { base, addressSize } of pointers(c)) {
    const pointer = gpr(base as number, addressSize);
    c.write(pointer, i64.add(c.read(pointer), distance));
  }
}

function charge(c: Context, amount: Code): void {
  const { fuel } = c.frame;
  const repeats = c.frame.cell(STATE.repeats, 'i32');
  c.f.emit(fuel.set(i32.sub(fuel.get, amount)));
  c.f.emit(repeats.set(i32.add(repeats.get(), amount)));
}

function tryBulk(c: Context, bulk: Bulk, end: Label): void {
  const count = gpr(RCX, pointers(c)[0].addressSize);
  const elements = c.read(count);
  c.f.if(i32.and(i32.eqz(c.flag('df')), i64.lt_u(elements, i64.const(MAX_BULK_COUNT))), () => {
    const bytes = c.keep(i64.mul(elements, i64.const(c.size)));
    bulk(c, bytes, () => {
      advance(c, bytes);
      c.write(count, i64.const(0));
      charge(c, i32.shr_u(i32.wrap(bytes), i32.const(BULK_DISCOUNT_LOG)));
      c.f.branch(end);
    });
  });
}

const repeatable = (element: Element, bulk?: Bulk): Entry => ({
  meaning(c) {
    const stride = c.keep(select(c.flag('df'), i64.const(-c.size), i64.const(c.size)));
    if (!c.instruction.repeat) {
      element(c);
      advance(c, stride);
      return;
    }
    const count = gpr(RCX, pointers(c)[0].addressSize);
    const start = c.read(count);
    c.f.if(nonZero(start), () => {
      c.f.block((end) => {
        if (bulk) tryBulk(c, bulk, end);
        c.f.while(nonZero(c.frame.gprs[RCX].get), (stop) => {
          const equal = element(c);
          advance(c, stride);
          c.write(count, i64.sub(c.read(count), i64.const(1)));
          c.f.branchIf(i64.eqz(c.read(count)), stop);
          if (equal) c.f.branchIf(c.instruction.repeat === 'rep' ? i32.eqz(equal) : equal, stop);
        });
        charge(c, i32.wrap(i64.sub(start, c.read(count))));
      });
    });
  },
  mayKeepFlags: ({ repeat }) => repeat !== undefined,
});

const transfer: Element = (c) => {
  c.write(c.operands[0], c.read(c.operands[1]));
  return undefined;
};

const compare: Element = (c) => {
  const [a, b] = c.operands.map((operand) => c.read(operand));
  c.setFlags(subtract(c, a, b, c.size).flags);
  return i64.eq(a, b);
};

const copy: Bulk = (c, bytes, done) => {
  const [to, from] = pointers(c).map((pointer) => c.addressOf(pointer));
  const [destination, source] = [c.frame.lookUp(to, bytes, true), c.frame.lookUp(from, bytes, false)];
  const readsOwnOutput = i64.lt_u(i64.sub(to, from), bytes);
  c.f.if(i32.and(i32.and(destination.allowed, source.allowed), i32.eqz(readsOwnOutput)), () => {
    c.f.emit(memory.copy(destination.offset, source.offset, i32.wrap(bytes)));
    done();
  });
};

const fill: Bulk = (c, bytes, done) => {
  if (c.size > 1) return;
  const { allowed, offset } = c.frame.lookUp(c.addressOf(pointers(c)[0]), bytes, true);
  c.f.if(allowed, () => {
    c.f.emit(memory.fill(offset, i32.wrap(c.read(c.operands[1])), i32.wrap(bytes)));
    done();
  });
};

export const strings: Entries = {
  movs: repeatable(transfer, copy),
  stos: repeatable(transfer, fill),
  lods: repeatable(transfer),
  scas: repeatable(compare),
  cmps: repeatable(compare),
};
