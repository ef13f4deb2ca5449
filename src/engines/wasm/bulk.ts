/** `rep movs` and `rep stosb`, many elements at once. */
import type { Instruction } from '../../x86/instruction.ts';
import { RAX, RCX, RDI, RSI } from '../../x86/registers.ts';
import { type Bytecode, i32, i64, memory, select } from './binary/code.ts';
import type { Frame } from './frame.ts';

/** A part of the work that is shorter than this costs less element by element. */
const FEWEST_ELEMENTS = 8;

function canMoveInBulk({ bits, checksAlignment }: Frame, { mnemonic, operands }: Instruction): boolean {
  const isPlain = operands.every((each) => each.kind !== 'memory' || (!each.thread && each.addressSize === bits / 8));
  return isPlain && !checksAlignment && (mnemonic === 'movs' || (mnemonic === 'stos' && operands[0].size === 1));
}

/** Does as many of the remaining rounds as the open windows allow. If it does any, `done` runs, and is told how many. */
export function moveInBulk(frame: Frame, instruction: Instruction, done: (elements: Bytecode) => void): void {
  if (!canMoveInBulk(frame, instruction)) return;
  const { f, gprs } = frame;
  const { size } = instruction.operands[0];
  const isDown = frame.flags.df.get;
  const [to, from, count] = [gprs[RDI], gprs[RSI], gprs[RCX]];
  const pointers = instruction.mnemonic === 'movs' ? [to, from] : [to];

  const elements = frame.variable('i64', count.get);
  const limitTo = (bytes: Bytecode): void => {
    const most = frame.variable('i64', i64.shr_u(bytes, i64.const(Math.log2(size)))).get;
    f.emit(elements.set(select(i64.lt_u(most, elements.get), most, elements.get)));
  };
  const offsets = pointers.map((pointer) => {
    const { allowed, offset, low, high } = frame.lookUp(pointer.get, i64.const(size), pointer === to);
    const room = select(isDown, i64.sub(i64.add(pointer.get, i64.const(size)), low), i64.sub(high, pointer.get));
    limitTo(select(allowed, room, i64.const(0)));
    return offset;
  });
  // A copy that runs into its own output must go no further at once than to where that starts.
  if (pointers.length > 1) limitTo(select(isDown, i64.sub(from.get, to.get), i64.sub(to.get, from.get)));

  f.if(i32.or(i64.eq(elements.get, count.get), i64.ge_u(elements.get, i64.const(FEWEST_ELEMENTS))), () => {
    const bytes = frame.variable('i64', i64.mul(elements.get, i64.const(size))).get;
    const length = i32.wrap(bytes);
    const [target, source] = offsets.map((first) =>
      select(isDown, i32.sub(i32.add(first, i32.const(size)), length), first),
    );
    f.emit(source ? memory.copy(target, source, length) : memory.fill(target, i32.wrap(gprs[RAX].get), length));
    for (const each of pointers) f.emit(each.set(select(isDown, i64.sub(each.get, bytes), i64.add(each.get, bytes))));
    f.emit(count.set(i64.sub(count.get, elements.get)));
    done(elements.get);
  });
}
