/** The IR's statements in WebAssembly. */
import type { Effect, Load, Repeat, Statement, Store, Temporary, Value } from '../../ir/nodes.ts';
import { flagMask } from '../../x86/registers.ts';
import { STATE } from '../state.ts';
import { type Bytecode, i64, ZERO } from './binary/code.ts';
import type { Local } from './binary/function.ts';
import { v128 } from './binary/simd.ts';
import { moveInBulk } from './bulk.ts';
import type { Frame, Position } from './frame.ts';
import { valueLowering } from './lower-values.ts';
import { loadSelected, storeSelected } from './masked.ts';

const LOAD: Record<number, typeof i64.load> = { 1: i64.load8_u, 2: i64.load16_u, 4: i64.load32_u, 8: i64.load };
const STORE: Record<number, typeof i64.store> = { 1: i64.store8, 2: i64.store16, 4: i64.store32, 8: i64.store };

class Lowering {
  readonly value: (value: Value) => Bytecode;
  private readonly frame: Frame;
  private readonly position: Position;
  private readonly liveFlags: number;
  private readonly temporaries: Local[] = [];

  constructor(frame: Frame, position: Position, liveFlags: number) {
    this.frame = frame;
    this.position = position;
    this.liveFlags = liveFlags;
    this.value = valueLowering(frame, this.temporaries);
  }

  statement(statement: Statement): void {
    const { frame, value } = this;
    if (statement.kind === 'let') this.define(statement.into, value(statement.value));
    else if (statement.kind === 'load') this.load(statement);
    else if (statement.kind === 'store') this.store(statement);
    else if (statement.kind === 'repeat') this.repeat(statement);
    else if (statement.kind === 'stop')
      frame.f.if(value(statement.condition), () => frame.abort(statement.fault, this.position));
    else if (statement.register.op !== 'flag' || this.liveFlags & flagMask(statement.register.flag)) {
      frame.set(statement.register, value(statement.value));
    }
  }

  private define({ id, type }: Temporary, value: Bytecode): void {
    this.temporaries[id] = this.frame.variable(type, value);
  }

  private load({ address, size, selection, into }: Load): void {
    const { frame, position, value } = this;
    const offset = selection
      ? loadSelected(frame, position, {
          address: value(address),
          size,
          bits: value(selection.bits),
          lane: selection.lane,
        })
      : frame.access(value(address), size, false, position);
    for (const [index, part] of into.entries()) {
      this.define(part, part.type === 'v128' ? v128.load(offset, 16 * index) : LOAD[size](offset));
    }
  }

  private store({ address, size, selection, data }: Store): void {
    const { frame, position, value } = this;
    const parts = data.map(value);
    if (selection) {
      storeSelected(
        frame,
        position,
        { address: value(address), size, bits: value(selection.bits), lane: selection.lane },
        parts,
      );
      return;
    }
    const offset = frame.access(value(address), size, true, position);
    frame.f.emit(
      parts.map((part, index) => (size < 16 ? STORE[size](offset, part) : v128.store(offset, part, 16 * index))),
    );
  }

  /** Each round costs as much fuel as an instruction, and the budget can end between two of them. */
  private repeat({ condition, body, until }: Repeat): void {
    const { frame, position, value } = this;
    const { f, fuel } = frame;
    const before = frame.variable('i64', fuel.get);
    const charge = (rounds: Bytecode): void => f.emit(fuel.set(i64.sub(fuel.get, rounds)));
    const noteRepeats = (): void =>
      f.emit(i64.store(ZERO, i64.add(i64.load(ZERO, STATE.repeats), i64.sub(before.get, fuel.get)), STATE.repeats));
    frame.beforeAbort = noteRepeats;
    f.while(value(condition), (end) => {
      frame.checkBudget(position);
      f.block((next) => {
        moveInBulk(frame, position.instruction, (elements) => {
          charge(elements);
          f.branch(next);
        });
        for (const statement of body) this.statement(statement);
        charge(i64.const(1));
        if (until) f.branchIf(value(until), end);
      });
    });
    frame.beforeAbort = undefined;
    noteRepeats();
  }
}

/** Emits an instruction, leaving out the flags that nothing will read. Gives its `control`, if it has one. */
export function lower(frame: Frame, effect: Effect, position: Position, liveFlags: number): Bytecode | undefined {
  const lowering = new Lowering(frame, position, liveFlags);
  for (const statement of effect.statements) lowering.statement(statement);
  return effect.control && lowering.value(effect.control);
}
