import type { Bits } from '../../link/object.ts';
import { type Code, i32, i64, ret, ZERO } from '../../wasm/code.ts';
import { FunctionBuilder, type Label, type Local } from '../../wasm/function.ts';
import type { MemoryOperand } from '../instruction.ts';
import { REFUSED, type Sealed } from '../machine.ts';
import { gprOffset, RSP, STATE } from '../state.ts';
import type { Block } from './blocks.ts';
import { type Access, CELL_TYPES, type Cell, type CellType, Frame } from './frame.ts';
import type { HOST } from './host.ts';

const SIZES = { i32: 4, i64: 8, v128: 16 };

/** How far the window of a checked access reaches below and above its address, and that address's heap offset. */
interface Anchor {
  below: Local;
  above: Local;
  offset: Local;
}

/** An access further than this from an anchor may well be meant for another window. */
const NEAR = 1024n;

/**
 * The frame of a `Sealed` function. With no calls in it, V8 keeps its locals in registers, so the whole state goes in
 * locals. An access through the same registers as an earlier one is checked against the room that that one found.
 */
export class SealedFrame extends Frame {
  override readonly isSealed = true;
  readonly saved: Sealed['saved'] = [];
  private readonly isWanted: (offset: number) => boolean;
  private readonly state: Code;
  private readonly cells = new Map<number, { local: Local; type: CellType; isRead: boolean; isWritten: boolean }>();
  private readonly anchors = new Map<string, Anchor>();
  /** The operands whose anchors hold: now, and at the end of each block. */
  private anchored = new Map<string, MemoryOperand>();
  private readonly anchoredAfter = new Map<Block | undefined, Map<string, MemoryOperand>>();
  private giveUp: Label = 0;

  constructor(bits: Bits, isWanted: (offset: number) => boolean) {
    super(bits, new FunctionBuilder(['i32', 'i32'], ['i32']));
    this.isWanted = isWanted;
    this.state = this.f.parameters[1].get;
  }

  override build(body: () => void): void {
    const { f } = this;
    const given = f.local('i32');
    f.emit(given.set(this.fuel.get));
    f.block((giveUp) => {
      this.giveUp = giveUp;
      this.enclose(this.state, body);
      f.branchIf(i32.lt_s(this.fuel.get, ZERO), giveUp);
      for (const index of this.written) this.save(gprOffset(index), 'i64', () => this.gprs[index].get);
      for (const [offset, { type, isWritten }] of this.cells) {
        if (isWritten) this.save(offset, type, this.cell(offset, type).get);
      }
      this.save(STATE.rflags, 'i32', () => this.packedFlags(['df']));
      this.save(STATE.rip, 'i64', () => this.target.get);
      f.emit(ret(i32.sub(i32.sub(given.get, this.fuel.get), this.cell(STATE.repeats, 'i32').get())));
    });
    f.emit(ZERO);
    // What lies beyond the registers starts at zero, as locals do.
    for (const [offset, { local, type, isRead }] of this.cells) {
      if (isRead && offset < STATE.upperDirty) f.emitFirst(local.set(CELL_TYPES[type].load(this.state, offset)));
    }
  }

  override beginBlock(block: Block, source: Block | undefined): void {
    this.anchored = new Map(this.anchoredAfter.get(source));
    this.anchoredAfter.set(block, this.anchored);
  }

  override cell(offset: number, type: CellType): Cell {
    const cell = this.cells.get(offset) ?? { local: this.f.local(type), type, isRead: false, isWritten: false };
    this.cells.set(offset, cell);
    return {
      get() {
        cell.isRead = true;
        return cell.local.get;
      },
      set(value) {
        cell.isWritten = true;
        return cell.local.set(value);
      },
    };
  }

  /** The stack's windows move with the stack pointer, and any anchor could be in one of them. */
  override noteWrite(register: number): void {
    super.noteWrite(register);
    for (const [key, { base, index }] of this.anchored) {
      if (register === base || register === index || register === RSP) this.anchored.delete(key);
    }
  }

  override askHost(name: keyof typeof HOST): Code {
    return i32.const(name === 'refuel' ? 0 : REFUSED);
  }

  override access({ address, size, write, operand }: Access): Code {
    const { f } = this;
    const isPlain = operand !== undefined && !operand.thread && 8 * operand.addressSize === this.bits;
    const key = isPlain ? [operand.base, operand.index, operand.scale, write].join() : '';
    const earlier = this.anchored.get(key);
    const distance = earlier && operand ? BigInt.asIntN(this.bits, operand.displacement - earlier.displacement) : NEAR;
    const { below, above, offset } = this.anchorFor(key);
    const result = this.borrow('i32');
    if (distance > -NEAR && distance < NEAR) {
      const end = distance + BigInt(size);
      if (distance < 0n) f.branchIf(i64.lt_s(below.get, i64.const(-distance)), this.giveUp);
      if (end > 0n) f.branchIf(i64.lt_s(above.get, i64.const(end)), this.giveUp);
      f.emit(result.set(i32.add(offset.get, i32.const(Number(distance)))));
      return result.get;
    }
    const window = this.windowFor(address, write);
    f.emit(below.set(window.low));
    f.branchIf(i64.lt_s(address, below.get), this.giveUp);
    // Neither the address nor the bound is negative now, so this cannot overflow.
    f.emit(above.set(i64.sub(window.high, address)));
    f.branchIf(i64.lt_s(above.get, i64.const(size)), this.giveUp);
    f.emit(below.set(i64.sub(address, below.get)), offset.set(window.offset), result.set(offset.get));
    if (isPlain) this.anchored.set(key, operand);
    return result.get;
  }

  override markStop(address: number): void {
    this.f.emit(this.cell(STATE.stoppedAt, 'i32').set(i32.const(address)));
  }

  override abort(): void {
    this.f.branch(this.giveUp);
  }

  private anchorFor(key: string): Anchor {
    const { f } = this;
    const anchor = this.anchors.get(key) ?? { below: f.local('i64'), above: f.local('i64'), offset: f.local('i32') };
    this.anchors.set(key, anchor);
    return anchor;
  }

  private save(offset: number, type: CellType, value: () => Code): void {
    if (!this.isWanted(offset)) return;
    this.f.emit(CELL_TYPES[type].store(ZERO, value(), offset));
    this.saved.push({ offset, size: SIZES[type] });
  }
}
