/** The WebAssembly behind `Express`: the passing path of a call and of its moves, with no JavaScript between them. */

import { PAGE } from '../cpu/heap.ts';
import { emitRoughCopy, emitSameBytes } from '../cpu/kernels.ts';
import type { Sealed } from '../cpu/machine.ts';
import { gprOffset, RAX, RSP, STATE } from '../cpu/state.ts';
import { pairDistance, WINDOW } from '../cpu/windows.ts';
import { type Code, call, f64, i32, i64, ret, select, ZERO } from '../wasm/code.ts';
import { FunctionBuilder, type Label, type Local } from '../wasm/function.ts';
import { type Compiled, instantiate } from '../wasm/module.ts';
import { v128, ZEROS } from '../wasm/simd.ts';
import { homeOf, RETURN_ADDRESS } from './addresses.ts';
import type { Harness } from './harness.ts';
import { JUNK_SIZE } from './junk.ts';

/** The byte offsets of what describes a call. Scalars take eight bytes each; `result` and addresses are doubles. */
export const JOB = {
  stackDepth: 0,
  /** Filled in: the instructions of the call, and of it and its moves together. */
  cost: 4,
  totalCost: 8,
  result: 16,
  scalars: 24,
  buffers: 72,
};
/** A read may reach so far before and after a buffer that lies alone, and from `start` to `end` of any other. */
export const JOB_BUFFER = { address: 0, offset: 8, extent: 12, writable: 16, reach: 20, start: 28, end: 32, size: 40 };
export const bufferIn = (job: number, index: number): number => job + JOB.buffers + index * JOB_BUFFER.size;
/** How the buffers lie: together, or apart and with moves about their homes in one order or the other. */
export const ORDER = { usual: 0, reversed: 1, crowded: 2 };
/** What follows from a junk: the heap offsets of its registers and of the return address, and the stack's ceiling. */
export const ENTRY = { state: 0, top: 4, ceiling: 8, size: 16 };
/** A move: its junk's entry, and for each buffer a distance from its home, and -1 if that is of its end. */
export const ROW = { junk: 0, buffers: 4, bufferSize: 8 };

export interface Workspace {
  job: number;
  /** For each buffer, room to keep its bytes while the routine writes on them. */
  spares: number[];
  /** Only a call of at most so many instructions is moved. */
  cheap: number;
}

/** The index of the sealed routine. */
const ROUTINE = 0;

const at = (offset: number): Code => i32.load(ZERO, offset);
const wideAt = (offset: number): Code => i64.trunc_s(f64.load(ZERO, offset));
const least = (a: Code, b: Code): Code => select(i32.lt_s(a, b), a, b);

class BufferCode {
  readonly address: Local;
  readonly windows: Local;
  private readonly f: FunctionBuilder;
  private readonly job: number;
  private readonly spare: number;
  private readonly expected: number | undefined;

  /** `expected` is the heap offset of what a writable buffer should come to hold. */
  constructor(f: FunctionBuilder, job: number, spare: number, expected: number | undefined) {
    this.f = f;
    this.job = job;
    this.spare = spare;
    this.expected = expected;
    this.address = f.local('i64');
    this.windows = f.local('i32');
  }

  get givenAddress(): Code {
    return wideAt(this.job + JOB_BUFFER.address);
  }

  place(address: Code): void {
    const windows = i32.add(pairDistance(this.address.get), i32.const(STATE.windows));
    this.f.emit(this.address.set(address), this.windows.set(windows));
  }

  get extent(): Code {
    return this.field('extent');
  }

  openCrowded(): void {
    this.open(this.field('start'), this.field('end'));
  }

  /** As Fence does for a buffer that lies alone. A moved one's bytes stay where they are in the heap. */
  openAlone(): void {
    const { extent } = this;
    const [before, after] = [0, 4].map((part) => at(this.job + JOB_BUFFER.reach + part));
    const low = i32.wrap(this.address.get);
    const pageOffset = i32.and(low, i32.const(PAGE - 1));
    const toPageEnd = i32.and(i32.sub(ZERO, i32.add(low, extent)), i32.const(PAGE - 1));
    this.open(i32.sub(ZERO, least(pageOffset, before)), i32.add(extent, least(toPageEnd, after)));
  }

  close(): void {
    for (const side of this.sides) this.f.emit(v128.store(this.windows.get, ZEROS, side + WINDOW.low));
  }

  keepBytes(): void {
    if (this.expected) emitRoughCopy(this.f, i32.const(this.spare), this.field('offset'), this.field('writable'));
  }

  restoreBytes(): void {
    if (this.expected) emitRoughCopy(this.f, this.field('offset'), i32.const(this.spare), this.field('writable'));
  }

  checkBytes(amiss: Label): void {
    if (this.expected)
      emitSameBytes(this.f, this.field('offset'), i32.const(this.expected), this.field('writable'), amiss);
  }

  private get sides(): number[] {
    return this.expected ? [WINDOW.read, WINDOW.write] : [WINDOW.read];
  }

  private field(name: keyof typeof JOB_BUFFER): Code {
    return at(this.job + JOB_BUFFER[name]);
  }

  private open(readStart: Code, readEnd: Code): void {
    const { f, address, windows } = this;
    for (const side of this.sides) {
      const [start, end] = side === WINDOW.read ? [readStart, readEnd] : [ZERO, this.field('writable')];
      f.emit(
        i64.store(windows.get, i64.add(address.get, i64.extend_s(start)), side + WINDOW.low),
        i64.store(windows.get, i64.add(address.get, i64.extend_s(end)), side + WINDOW.high),
        i32.store(windows.get, i32.sub(this.field('offset'), i32.wrap(address.get)), side + WINDOW.delta),
      );
    }
  }
}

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
    const given = wideAt(this.workspace.job + JOB.result);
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
    const depth = at(job + JOB.stackDepth);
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

  /** As Harness judges a call that has returned. A missing vzeroupper counts, so that the harness gets to see it. */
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
    if (isSaved(STATE.upperDirty)) f.branchIf(at(STATE.upperDirty), amiss);
    f.branchIf(this.isWrong(i64.load(isSaved(gprOffset(RAX)) ? ZERO : state.get, gprOffset(RAX))), amiss);
    for (const buffer of this.buffers) buffer.checkBytes(amiss);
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
