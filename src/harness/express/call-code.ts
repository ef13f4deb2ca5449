/** The WebAssembly behind `Express`: the passing path of a call and of its moves, with no JavaScript between them. */

import { emitRoughCopy } from '../../cpu/kernels.ts';
import type { Sealed } from '../../cpu/machine.ts';
import { gprOffset, RAX, RSP, STATE } from '../../cpu/state.ts';
import { WINDOW } from '../../cpu/windows.ts';
import { type Code, call, f64, i32, i64, ret, select, ZERO } from '../../wasm/code.ts';
import { FunctionBuilder, type Label, type Local } from '../../wasm/function.ts';
import { type Compiled, instantiate } from '../../wasm/module.ts';
import { homeOf, RETURN_ADDRESS } from '../addresses.ts';
import type { Harness } from '../harness.ts';
import { JUNK_SIZE } from '../junk.ts';
import { BufferCode } from './buffer-code.ts';
import { bufferIn, ENTRY, JOB, ORDER, ROW } from './job.ts';

export interface Workspace {
  job: number;
  /** For each buffer, room to keep its bytes while the routine writes on them. */
  spares: number[];
  /** Only a call of at most so many instructions is moved. */
  cheap: number;
}

/** The index of the sealed routine. */
const ROUTINE = 0;

class CallWriter {
  private readonly f = new FunctionBuilder(['i32', 'i32', 'i32', 'i32', 'i32'], ['i32']);
  private readonly harness: Harness;
  private readonly saved: Sealed['saved'];
  private readonly workspace: Workspace;
  private readonly buffers: BufferCode[];
  private readonly junk = this.f.parameters[1];
  private readonly state = this.f.local('i32');
  /** The right result: a number, or a distance from the buffer that it points into. */
  private readonly result = this.f.local('i64');
  private readonly pointsInto = this.f.local('i32');

  constructor(harness: Harness, { saved }: Sealed, workspace: Workspace) {
    const { job, spares } = workspace;
    this.harness = harness;
    this.saved = saved;
    this.workspace = workspace;
    this.buffers = harness.layout.regions.map(
      ({ role, expected }, index) =>
        new BufferCode(this.f, bufferIn(job, index), spares[index], role.writable ? expected : undefined),
    );
  }

  write(): FunctionBuilder {
    const { f, buffers } = this;
    const { job, cheap } = this.workspace;
    const [fuel, , row, moves, order] = f.parameters;
    const [passed, cost, totalCost] = [f.local('i32'), f.local('i32'), f.local('i32')];
    for (const buffer of buffers) {
      buffer.place(buffer.givenAddress);
      f.if(i32.eq(buffer.windows.get, i32.const(this.harness.stack.windows)), () => f.emit(ret(ZERO)));
    }
    this.readResult();
    f.if(moves.get, () => {
      for (const buffer of buffers) buffer.keepBytes();
    });
    f.while(i32.const(1), (end) => {
      f.if(
        i32.eq(order.get, i32.const(ORDER.crowded)),
        () => {
          for (const buffer of buffers) buffer.openCrowded();
        },
        () => {
          for (const buffer of buffers) buffer.openAlone();
        },
      );
      this.enter();
      f.emit(cost.set(call(ROUTINE, fuel.get, this.state.get)));
      f.branchIf(i32.eqz(cost.get), end);
      this.judge(end);
      f.emit(totalCost.set(i32.add(totalCost.get, cost.get)));
      f.if(i32.eqz(passed.get), () => {
        f.emit(i32.store(ZERO, cost.get, job + JOB.cost));
        f.emit(moves.set(select(i32.le_u(cost.get, i32.const(cheap)), moves.get, ZERO)));
      });
      f.emit(passed.set(i32.add(passed.get, i32.const(1))));
      f.branchIf(i32.gt_u(passed.get, moves.get), end);
      this.move(row, order.get);
    });
    for (const buffer of buffers) buffer.close();
    f.emit(i32.store(ZERO, totalCost.get, job + JOB.totalCost), passed.get);
    return f;
  }

  private readResult(): void {
    const { f, result, pointsInto } = this;
    const given = i64.trunc_s(f64.load(ZERO, this.workspace.job + JOB.result));
    f.emit(result.set(given), pointsInto.set(i32.const(-1)));
    if (this.harness.subject.contract.returns !== 'pointer') return;
    for (const [index, { address, extent }] of this.buffers.entries()) {
      const distance = i64.sub(given, address.get);
      const isInside = i64.le_u(distance, i64.extend_u(extent));
      f.emit(result.set(select(isInside, distance, result.get)));
      f.emit(pointsInto.set(select(isInside, i32.const(index), pointsInto.get)));
    }
  }

  private move(row: Local, isReversed: Code): void {
    const { f, buffers } = this;
    const homes = buffers.map((_, index) => i64.const(homeOf(index, this.harness.subject.abi.bits)));
    f.emit(this.junk.set(i32.load(row.get, ROW.junk)));
    for (const [index, buffer] of buffers.entries()) {
      const [distance, isOfEnd] = [0, 4].map((part) => i32.load(row.get, ROW.buffers + index * ROW.bufferSize + part));
      const home = select(isReversed, homes[buffers.length - 1 - index], homes[index]);
      buffer.close();
      buffer.restoreBytes();
      buffer.place(i64.add(home, i64.extend_s(i32.sub(distance, i32.and(isOfEnd, buffer.extent)))));
    }
    f.emit(row.set(i32.add(row.get, i32.const(ROW.buffers + buffers.length * ROW.bufferSize))));
  }

  /** As Convention and Stack do, but the arguments go into the junk itself: every call overwrites the same bytes. */
  private enter(): void {
    const { f, buffers, state } = this;
    const { job } = this.workspace;
    const { convention, stack, subject } = this.harness;
    const [top, ceiling] = [f.local('i32'), f.local('i32')];
    const depth = i32.load(ZERO, job + JOB.stackDepth);
    const storeWord = subject.abi.bits === 64 ? i64.store : i64.store32;
    f.emit(
      state.set(i32.load(this.junk.get, ENTRY.state)),
      top.set(i32.load(this.junk.get, ENTRY.top)),
      ceiling.set(i32.load(this.junk.get, ENTRY.ceiling)),
    );
    const junkEnd = i32.add(state.get, i32.const(JUNK_SIZE));
    emitRoughCopy(f, i32.sub(i32.const(stack.originOffset), depth), i32.sub(junkEnd, depth), depth);
    f.emit(storeWord(top.get, i64.const(RETURN_ADDRESS)));
    for (const side of [WINDOW.read, WINDOW.write])
      f.emit(i32.store(ZERO, ceiling.get, stack.windows + side + WINDOW.high));
    for (const { type, index, of, onStack, place } of convention.passings) {
      const scalar = i64.load(ZERO, job + JOB.scalars + 8 * index);
      const pointer = buffers[of]?.address.get;
      const value =
        type === 'buffer'
          ? pointer
          : type === 'end'
            ? i64.add(pointer, i64.mul(scalar, i64.const(subject.unit)))
            : scalar;
      f.emit((type === 'char' ? i64.store32 : storeWord)(onStack ? top.get : state.get, value, place));
    }
  }

  /** As Harness judges a call that has returned. */
  private judge(amiss: Label): void {
    const { f, saved, state } = this;
    const { convention } = this.harness;
    const isSaved = (offset: number): boolean => saved.some((each) => each.offset === offset);
    // Only what the routine may write can be harmed; but it must write the stack pointer.
    if (!isSaved(gprOffset(RSP))) f.branch(amiss);
    for (const { offset, size } of saved) {
      // A load wider than the store before it would stall.
      const load = size === 4 ? i64.load32_u : i64.load;
      for (let word = offset; word < offset + size; word += 8) {
        const mask = convention.maskAt(word);
        const changes = i64.xor(load(ZERO, word), load(state.get, JUNK_SIZE + word));
        if (mask !== 0n) f.branchIf(i64.ne(i64.and(changes, i64.const(mask)), i64.const(0)), amiss);
      }
    }
    f.branchIf(this.isWrong(i64.load(isSaved(gprOffset(RAX)) ? ZERO : state.get, gprOffset(RAX))), amiss);
    for (const buffer of this.buffers) buffer.checkBytes(amiss);
    if (isSaved(STATE.upperDirty)) this.noteDirtyReturn();
  }

  private noteDirtyReturn(): void {
    const lowest = this.workspace.job + JOB.dirtyReturn;
    const at = i32.load(ZERO, STATE.stoppedAt);
    this.f.if(i32.load(ZERO, STATE.upperDirty), () => {
      this.f.if(i32.lt_u(at, i32.load(ZERO, lowest)), () => this.f.emit(i32.store(ZERO, at, lowest)));
    });
  }

  private isWrong(rax: Code): Code {
    const expected = this.result.get;
    const zero = i64.const(0);
    const base = this.buffers.reduce(
      (others, { address }, index) => select(i32.eq(this.pointsInto.get, i32.const(index)), address.get, others),
      zero,
    );
    const int = i64.extend32_s(rax);
    const sign = (value: Code): Code => i32.sub(i64.gt_s(value, zero), i64.lt_s(value, zero));
    return {
      size: i64.ne(rax, expected),
      pointer: i64.ne(rax, i64.add(base, expected)),
      int: i64.ne(int, expected),
      byte: i64.ne(i64.and(rax, i64.const(0xff)), expected),
      sign: i32.ne(sign(int), sign(expected)),
      status: i32.ne(i64.eqz(int), i64.eqz(expected)),
      void: ZERO,
    }[this.harness.subject.contract.returns];
  }
}

/**
 * Gives a function that says how many calls in a row plainly passed. It takes each call's fuel, the heap offsets of the
 * first call's ENTRY and of the first move's ROW, the number of moves, and an ORDER.
 */
export function compileCalls(harness: Harness, routine: Sealed, workspace: Workspace): Compiled {
  const calls = new CallWriter(harness, routine, workspace).write();
  return instantiate(harness.heap.memory, { routine: routine.body, calls }).calls;
}
