import { type Case, copyCase } from '../contracts/case.ts';
import type { Stop } from '../engines/machine.ts';
import { STATE } from '../engines/state.ts';
import { InputError } from '../errors.ts';
import type { Saved } from './caller/convention.ts';
import { type Harness, withHarness } from './harness.ts';
import { type Outcome, OVER_READ } from './kinds.ts';
import { MAX_BUFFER_SIZE } from './memory/addresses.ts';
import type { Access } from './memory/fence.ts';
import { isHuge, obstacleToHugeCalls } from './memory/huge.ts';
import type { WrongByte } from './memory/memory.ts';
import { invalidCall } from './reference/measure.ts';
import type { Remarks } from './remarks.ts';
import { withPatience } from './rules/budget.ts';
import { type LibraryUse, libraryUseOf } from './stand-ins/use.ts';
import type { Subject } from './subject.ts';

/** Watching every access is slow, so a call that is known never to return is watched for no more instructions. */
const ENDLESS_WATCH = 1e6;

export const TOUCHED = { read: 1, written: 2 } as const;

/** A buffer and the rest of its pages. Sizes count bytes; the arrays run from `low` to `high`. */
export interface BufferView {
  name: string;
  address: number;
  size: number;
  /** How much may be read, and how much of that written. */
  extent: number;
  writable: number;
  /** Where the bytes that may be written start: after the old string, for a function that appends. */
  writableStart: number;
  /** The pages that exist for it. Any other that no buffer has is a guard page. */
  low: number;
  high: number;
  before: Uint8Array;
  after: Uint8Array;
  /** Bits of TOUCHED. */
  touched: Uint8Array;
  /** What the writable bytes should come to hold. */
  expected: Uint8Array;
}

/** All that one call did. Plain data. */
export interface Observation {
  call: Case;
  outcome: Outcome;
  stop: Stop;
  returned: boolean;
  /** The last instruction that ran or tried to, and where it sent control if that was to no code. */
  stoppedAt: number;
  target: number;
  instructions: number;
  loads: number;
  stores: number;
  buffers: BufferView[];
  /** The first access of each kind that was wrong. */
  faults: Access[];
  /** The whole result register, what it means by the contract's type, and what the reference gave. */
  register: bigint;
  result: number;
  expected: number;
  /** For a 64-bit integer, which `expected` only comes near: the bits that are due. */
  expectedRegister: bigint | undefined;
  resultIsRight: boolean;
  harmed: Saved[];
  stack: { entry: number; ceiling: number; error: number };
  remarks: Remarks;
  library: LibraryUse;
  /** Whether the routine sets up static data on its first call. */
  isSetUpLazily: boolean;
  /** The repeats of string instructions, which `instructions` leaves out. */
  repeats: number;
  /** Why the harness cannot tell, if that is not for an instruction that the engine lacks. */
  obstacle: string | undefined;
  /** False for a huge call. Its buffers' arrays are then empty, and its loads and stores are not counted. */
  isRecorded: boolean;
  wrongByte: WrongByte | undefined;
}

/** Lays the call out with every byte of its pages painted, and shows it as it is before the call. */
export function prepareViews(harness: Harness, call: Case): BufferView[] {
  const { layout, heap } = harness;
  if (!harness.prepare(call)) {
    if (harness.meetsImage()) throw new InputError('a buffer cannot lie where the program does');
    throw invalidCall(harness.subject, call, harness.expectation.invalidity);
  }
  return layout.regions.map((region, index) => {
    const { address, size, extent, writableStart, writableSize: writable, low, high } = region;
    layout.memory.reveal(index);
    const start = region.offset - (address - low);
    const slice = (from: number, count: number) => heap.bytes.slice(from, layout.memory.isWhole ? from + count : from);
    const before = slice(start, high - low);
    const expected = slice(region.expected, writable);
    const touched = new Uint8Array(before.length);
    return {
      name: region.role.name,
      address,
      size,
      extent,
      writable,
      writableStart,
      low,
      high,
      before,
      after: before,
      touched,
      expected,
    };
  });
}

function record(buffers: BufferView[], { address, size, write }: Access): void {
  for (const { low, high, touched } of buffers) {
    for (let at = Math.max(address, low); at < Math.min(address + size, high); at++) {
      touched[at - low] |= write ? TOUCHED.written : TOUCHED.read;
    }
  }
}

/** Makes one call with every access seen. `run` takes the machine from the first instruction to a stop. */
export function observeWith(
  harness: Harness,
  given: Case,
  run: (buffers: BufferView[]) => { stop: Stop; instructions: number; repeats?: number },
  onAccess?: (access: Access) => void,
): Observation {
  const { fence, heap, machine, convention, stack, layout } = harness;
  const { referee } = fence;
  const call = copyCase(given);
  const faults: Access[] = [];
  const counts = { loads: 0, stores: 0 };
  fence.listener = (access) => {
    counts[access.write ? 'stores' : 'loads']++;
    if (access.outcome && !faults.some((each) => each.outcome === access.outcome)) faults.push(access);
    if ((access.outcome & ~OVER_READ) === 0 && layout.memory.isWhole) record(buffers, access);
    onAccess?.(access);
  };
  const buffers = prepareViews(harness, call);
  harness.remarks.clear();
  const { stop, instructions, repeats = 0 } = run(buffers);
  const outcome = harness.judge(stop);
  fence.listener = undefined;
  for (const [index, view] of buffers.entries()) {
    const start = layout.regions[index].offset - (view.address - view.low);
    view.after = heap.bytes.slice(start, start + view.before.length);
    // What is due in a scratch buffer is known only now.
    const { expected } = layout.regions[index];
    if (harness.twin) view.expected = heap.bytes.slice(expected, expected + view.writable);
  }
  const obstacle = stop === 'left' ? harness.missingCode() : stop === 'refused' ? referee.obstacle : undefined;
  return {
    call,
    outcome,
    stop,
    returned: harness.returned,
    stoppedAt: machine.stoppedAt,
    target: heap.getNumber(STATE.rip),
    instructions,
    ...(layout.memory.isWhole ? counts : { loads: 0, stores: 0 }),
    buffers,
    faults,
    register: convention.resultRegister(),
    result: convention.result(),
    expected: harness.expectation.result,
    expectedRegister: harness.expectation.isWide ? harness.expectation.register : undefined,
    resultIsRight: harness.returned && harness.resultIsRight(),
    harmed: harness.returned ? convention.harmed() : [],
    stack: {
      entry: stack.entry,
      ceiling: stack.ceiling,
      error: convention.stackError(),
    },
    remarks: harness.remarks.list(),
    library: libraryUseOf(harness),
    isSetUpLazily: fence.statics.isSetUpLazily,
    repeats,
    obstacle: referee.doubt ?? obstacle,
    isRecorded: layout.memory.isWhole,
    wrongByte: harness.returned ? layout.memory.firstWrongByte() : undefined,
  };
}

/** Throws an InputError if the call is not valid. */
export function observeOn(harness: Harness, call: Case, onAccess?: (access: Access) => void): Observation {
  const { machine } = harness;
  const obstacle = isHuge(call) && obstacleToHugeCalls(harness);
  if (obstacle) throw new InputError(`a buffer may have at most ${MAX_BUFFER_SIZE} bytes, since ${obstacle}`);
  // Its accesses are not watched, so one run is enough, and each takes seconds.
  if (isHuge(call)) {
    const once = () => {
      const stop = harness.run(withPatience(harness.budget()));
      return { stop, instructions: machine.instructions, repeats: machine.repeats };
    };
    return observeWith(harness, call, once, onAccess);
  }
  const isEndless = harness.prepare(copyCase(call)) && harness.run(withPatience(harness.budget())) === 'budget';
  const { instructions, repeats } = machine;
  const run = () => {
    const budget = harness.budget();
    return {
      stop: harness.run(isEndless ? Math.min(budget, ENDLESS_WATCH) : withPatience(budget)),
      instructions,
      repeats,
    };
  };
  return observeWith(harness, call, run, onAccess);
}

/** The same on a fresh machine. */
export const observe = (subject: Subject, call: Case, onAccess?: (access: Access) => void): Observation =>
  withHarness(subject, (harness) => observeOn(harness, call, onAccess));

/** How far the call read before and after a buffer, leaving out bytes that belong to another. */
export function reachOf(view: BufferView, all: readonly BufferView[]): { before: number; after: number } {
  const { low, address, extent, touched } = view;
  const isStray = (index: number): boolean =>
    (touched[index] & TOUCHED.read) !== 0 &&
    !all.some((each) => low + index >= each.address && low + index < each.address + each.extent);
  const [start, end] = [address - low, address + extent - low];
  let [first, last] = touchedRange(view);
  while (first < start && !isStray(first)) first++;
  while (last > end && !isStray(last - 1)) last--;
  return { before: Math.max(0, start - first), after: Math.max(0, last - end) };
}

/** The indices that bound all that was touched; for nothing, an empty range at the buffer's start. */
export function touchedRange({ touched, address, low }: BufferView): [start: number, end: number] {
  const found = [TOUCHED.read, TOUCHED.written, TOUCHED.read | TOUCHED.written].filter((bits) =>
    touched.includes(bits),
  );
  if (found.length === 0) return [address - low, address - low];
  return [
    Math.min(...found.map((bits) => touched.indexOf(bits))),
    Math.max(...found.map((bits) => touched.lastIndexOf(bits))) + 1,
  ];
}
