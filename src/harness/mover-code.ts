/** The WebAssembly loop behind `Mover`: the passing path of a call, with no JavaScript between one call and the next. */

import { PAGE } from '../cpu/heap.ts';
import { STOPS } from '../cpu/machine.ts';
import { gprOffset, RAX, STATE } from '../cpu/state.ts';
import { WINDOW } from '../cpu/windows.ts';
import { type Code, call, i32, i64, ret, select, UNREACHABLE, ZERO } from '../wasm/code.ts';
import { FunctionBuilder, type Local } from '../wasm/function.ts';
import { type Compiled, instantiate } from '../wasm/module.ts';
import { v128, ZEROS } from '../wasm/simd.ts';
import { RETURN_ADDRESS } from './addresses.ts';
import type { Harness } from './harness.ts';
import { JUNK_SIZE } from './junk.ts';

/** The byte offsets of what holds for all of a case's moves. Scalars follow, eight bytes each, and then the buffers. */
export const JOB = {
  stateSize: 0,
  stackDepth: 4,
  instructions: 8,
  pointsInto: 12,
  result: 16,
  scalars: 24,
  buffers: 72,
};
export const JOB_BUFFER = {
  home: 0,
  windows: 8,
  template: 12,
  below: 16,
  span: 20,
  extent: 24,
  writable: 28,
  before: 32,
  after: 36,
  size: 40,
};
/** Those of one move. Each buffer then has a distance from its home, and 1 if that is of its end rather than its start. */
export const ROW = { state: 0, top: 4, ceiling: 8, buffers: 12, bufferSize: 8 };

/** A move that needs more is left to the harness. */
const FUEL = 4096;
const IMPORT = { copyRoughly: 0, differs: 1, mismatch: 2, routine: 3 };

const at = (offset: number): Code => i32.load(ZERO, offset);
const least = (a: Code, b: Code): Code => select(i32.lt_s(a, b), a, b);

class MoveWriter {
  readonly f = new FunctionBuilder(['i32', 'i32'], ['i32']);
  private readonly harness: Harness;
  private readonly job: number;
  private readonly row = this.f.parameters[0];
  private readonly done = this.f.local('i32');
  private readonly buffers: { job: number; arena: number; address: Local; offset: Local }[];

  constructor(harness: Harness, job: number, arenas: number[]) {
    this.harness = harness;
    this.job = job;
    this.buffers = arenas.map((arena, index) => ({
      job: job + JOB.buffers + index * JOB_BUFFER.size,
      arena,
      address: this.f.local('i64'),
      offset: this.f.local('i32'),
    }));
  }

  write(): FunctionBuilder {
    const { f, row, done, buffers, job } = this;
    f.while(i32.lt_u(done.get, f.parameters[1].get), (end) => {
      for (const index of buffers.keys()) this.place(index);
      this.enter();
      f.branchIf(i32.ne(call(IMPORT.routine, i32.const(FUEL)), i32.const(STOPS.indexOf('left'))), end);
      for (const isAmiss of this.faults()) f.branchIf(isAmiss, end);
      const spent = i32.sub(i32.const(FUEL), at(STATE.fuel));
      f.emit(i32.store(ZERO, i32.add(at(job + JOB.instructions), spent), job + JOB.instructions));
      f.emit(
        done.set(i32.add(done.get, i32.const(1))),
        row.set(i32.add(row.get, i32.const(ROW.buffers + buffers.length * ROW.bufferSize))),
      );
    });
    for (const buffer of buffers)
      for (const side of [WINDOW.read, WINDOW.write])
        f.emit(v128.store(at(buffer.job + JOB_BUFFER.windows), ZEROS, side));
    f.emit(ret(done.get), UNREACHABLE);
    return f;
  }

  /** As Layout and Fence do for a buffer that lies alone. */
  private place(index: number): void {
    const { f } = this;
    const { job, arena, address, offset } = this.buffers[index];
    const field = (name: keyof typeof JOB_BUFFER): Code => at(job + JOB_BUFFER[name]);
    const [distance, isOfEnd] = [0, 4].map((part) =>
      i32.load(this.row.get, ROW.buffers + index * ROW.bufferSize + part),
    );
    const start = i32.sub(distance, i32.mul(isOfEnd, field('extent')));
    const pageOffset = i32.and(i32.wrap(address.get), i32.const(PAGE - 1));
    const toPageEnd = i32.and(i32.sub(ZERO, i32.add(pageOffset, field('extent'))), i32.const(PAGE - 1));
    f.emit(
      address.set(i64.add(i64.load(ZERO, job + JOB_BUFFER.home), i64.extend_s(start))),
      offset.set(i32.add(i32.const(arena), pageOffset)),
    );
    f.emit(call(IMPORT.copyRoughly, i32.sub(offset.get, field('below')), field('template'), field('span')));
    const open = (side: number, below: Code, size: Code): void =>
      f.emit(
        i64.store(field('windows'), i64.sub(address.get, i64.extend_u(below)), side + WINDOW.low),
        i64.store(field('windows'), i64.add(address.get, i64.extend_u(size)), side + WINDOW.high),
        i32.store(field('windows'), i32.sub(offset.get, i32.wrap(address.get)), side + WINDOW.delta),
      );
    open(WINDOW.read, least(pageOffset, field('before')), i32.add(field('extent'), least(toPageEnd, field('after'))));
    if (this.harness.layout.regions[index].role.writable) open(WINDOW.write, ZERO, field('writable'));
  }

  /** As Convention and Stack do. */
  private enter(): void {
    const { f, job, buffers } = this;
    const { convention, stack, subject } = this.harness;
    const [state, top, ceiling] = [ROW.state, ROW.top, ROW.ceiling].map((field) => i32.load(this.row.get, field));
    const depth = at(job + JOB.stackDepth);
    const storeWord = subject.abi.bits === 64 ? i64.store : i64.store32;
    f.emit(call(IMPORT.copyRoughly, ZERO, state, at(job + JOB.stateSize)));
    f.emit(
      call(
        IMPORT.copyRoughly,
        i32.sub(i32.const(stack.originOffset), depth),
        i32.sub(i32.add(state, i32.const(JUNK_SIZE)), depth),
        depth,
      ),
    );
    f.emit(storeWord(top, i64.const(RETURN_ADDRESS)));
    for (const side of [WINDOW.read, WINDOW.write])
      f.emit(i32.store(ZERO, ceiling, stack.windows + side + WINDOW.high));
    for (const { type, index, of, onStack, place } of convention.passings) {
      const scalar = i64.load(ZERO, job + JOB.scalars + 8 * index);
      const pointer = buffers[of]?.address.get;
      const value =
        type === 'buffer'
          ? pointer
          : type === 'end'
            ? i64.add(pointer, i64.mul(scalar, i64.const(subject.unit)))
            : scalar;
      f.emit((type === 'char' ? i64.store32 : storeWord)(onStack ? top : ZERO, value, place));
    }
  }

  /** As Harness judges a call that has returned. A missing vzeroupper counts, so that the harness gets to see it. */
  private faults(): Code[] {
    const { convention, layout } = this.harness;
    const due = i32.add(i32.load(this.row.get, ROW.state), i32.const(JUNK_SIZE));
    const wrongBytes = this.buffers.flatMap(({ job, offset }, index) => {
      const { role, expected } = layout.regions[index];
      const size = at(job + JOB_BUFFER.writable);
      return role.writable ? [i32.ne(call(IMPORT.mismatch, offset.get, i32.const(expected), size), size)] : [];
    });
    return [
      call(IMPORT.differs, ZERO, due, i32.const(convention.mask), i32.const(convention.maskSize)),
      at(STATE.upperDirty),
      this.wrongResult(),
      ...wrongBytes,
    ];
  }

  private wrongResult(): Code {
    const { job, buffers } = this;
    const [result, expected] = [at(gprOffset(RAX)), at(job + JOB.result)];
    const base = buffers.reduce(
      (others, { address }, index) => select(i32.eq(at(job + JOB.pointsInto), i32.const(index)), address.get, others),
      i64.const(0),
    );
    const wrongWord = i64.ne(i64.load(ZERO, gprOffset(RAX)), i64.add(base, i64.load(ZERO, job + JOB.result)));
    const sign = (value: Code): Code => i32.sub(i32.gt_s(value, ZERO), i32.lt_s(value, ZERO));
    return {
      size: wrongWord,
      pointer: wrongWord,
      int: i32.ne(result, expected),
      byte: i32.ne(i32.and(result, i32.const(0xff)), expected),
      sign: i32.ne(sign(result), sign(expected)),
      status: i32.ne(i32.eqz(result), i32.eqz(expected)),
      void: ZERO,
    }[this.harness.subject.contract.returns];
  }
}

/** Gives a function of a row's heap offset and a count, which says how many moves in a row plainly passed. */
export function compileMoves(harness: Harness, routine: Compiled, job: number, arenas: number[]): Compiled {
  const { memory, kernels } = harness.heap;
  const imported = (body: unknown, parameters: number, results: number) => ({
    body: body as Compiled,
    parameterTypes: Array(parameters).fill('i32'),
    resultTypes: Array(results).fill('i32'),
  });
  const imports = [
    imported(kernels.copyRoughly, 3, 0),
    imported(kernels.differs, 4, 1),
    imported(kernels.mismatch, 3, 1),
    imported(routine, 1, 1),
  ];
  return instantiate(memory, { move: new MoveWriter(harness, job, arenas).write() }, imports).move;
}
