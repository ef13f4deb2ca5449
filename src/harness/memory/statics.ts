import type { Mapping } from '../../engines/machine.ts';
import type { Assumption, Program } from '../../objects/program.ts';
import { PAGE, type Range } from '../../x86/image.ts';
import { THREAD_BASE } from '../../x86/registers.ts';
import { FIRST_CALL } from '../caller/junk.ts';
import { READ_FAULT, STRAY_WRITE, UNSURE } from '../kinds.ts';
import type { Mapped, Referee } from '../reference/referee.ts';
import type { Stretch } from '../stand-ins/reachable.ts';
import { pageStart } from './addresses.ts';

/** The thread's control block: its own address, and the stack protector's value. */
export const THREAD_HEADER = 0x30;
export const CANARY = { value: 0x5afe_c0de, offset: { 32: 0x14, 64: 0x28 } } as const;

const FIRST_CALL_NOTE = `It stores to static data on its first call, as it may. A call with --junk ${FIRST_CALL.from} to ${FIRST_CALL.to} is that first call; any other is a later one, which finds the data set up.`;

/** How a call finds the data: as it was linked, as the first call left it, or as the call before did. */
export type Start = 'linked' | 'usual' | 'carried';

/** Bytes of the program whose reading means the same throughout. */
interface UniformRange extends Range {
  assumption: Assumption | undefined;
}

const meets =
  (address: number, size: number) =>
  ({ start, end }: Range): boolean =>
    start < address + size && address < end;

const holds = ({ start, end }: Range, address: number, size: number): boolean =>
  start <= address && address + size <= end;

const rangeOf = ({ address, size }: Mapping): Range => ({ start: address, end: address + size });

/**
 * Memory that belongs to the program: its image, and the data around the thread pointer. Each call finds it either
 * as it was linked, or as a first call left it.
 */
export class Statics {
  readonly image: Mapping;
  readonly thread: Mapping;
  /** Whether a routine could store to any of it. */
  readonly hasVariables: boolean;
  private readonly program: Program;
  private readonly referee: Referee;
  private readonly pieces: Range[];
  /** What can be stored to. Only the first is the thread's own. */
  private readonly variables: Range[];
  /** Those that have been read so far. */
  private readonly uniformRanges: UniformRange[] = [];
  /** The pages that some call has stored to, by their heap offsets. */
  private readonly changed = new Map<number, Record<'first' | 'later', Uint8Array>>();
  private isFirstCall = true;
  /** Whether the next call will find the data as the last one has left it. */
  isCarrying = false;
  private isAlwaysFirst: boolean | undefined = undefined;
  /** Whether the first call stored to anything. */
  isSetUpLazily = false;
  /** How the call in hand found the data, and whether it has stored to any. */
  start: Start = 'linked';
  isDirty = false;
  /** The addresses at which it has stored to shared data, and those at which the first call did. */
  readonly sharedStores = new Set<number>();
  private firstStores = new Set<number>();

  constructor(program: Program, referee: Referee) {
    const { image, thread, base, bits, pieces, sections } = program;
    const { heap } = referee;
    this.program = program;
    this.referee = referee;
    this.image = { address: base, size: image.length, offset: heap.allocate(image.length) };
    heap.bytes.set(image, this.image.offset);
    const size = thread.length + PAGE;
    this.thread = { address: THREAD_BASE - thread.length, size, offset: heap.allocate(size) };
    heap.bytes.set(thread, this.thread.offset);
    const header = this.thread.offset + thread.length;
    heap.bytes.fill(0, header, header + PAGE);
    for (const self of [0, bits / 4]) heap.words[(header + self) >> 2] = THREAD_BASE;
    heap.words[(header + CANARY.offset[bits]) >> 2] = CANARY.value;
    this.pieces = [...pieces, { start: this.thread.address, end: THREAD_BASE + THREAD_HEADER }];
    this.variables = [
      { start: this.thread.address, end: THREAD_BASE },
      ...sections.filter(({ kind }) => kind === 'data'),
    ];
    this.hasVariables = this.variables.some(({ start, end }) => start < end);
  }

  /** Whether the call in hand is a later one, and has stored only to shared data that the first call left alone. */
  get mayHaveSetUpLate(): boolean {
    const { sharedStores, firstStores } = this;
    return sharedStores.size > 0 && !this.isFirstCall && ![...sharedStores].some((address) => firstStores.has(address));
  }

  /** Undoes the stores of the last call, unless they are carried over. */
  reset(isFirstByJunk: boolean): void {
    this.isFirstCall = this.isAlwaysFirst ?? isFirstByJunk;
    const start = this.isCarrying ? 'carried' : this.isFirstCall ? 'linked' : 'usual';
    const differs = this.isDirty || this.start === 'carried' || (this.isSetUpLazily && start !== this.start);
    if (differs && start !== 'carried') {
      const { bytes } = this.referee.heap;
      for (const [offset, { first, later }] of this.changed) bytes.set(this.isFirstCall ? first : later, offset);
    }
    this.start = start;
    this.isDirty = this.isCarrying = false;
    if (this.sharedStores.size > 0) this.sharedStores.clear();
  }

  /** Where a call may have put a pointer: in the data of all threads, or in that of its own. */
  storedPages(areShared: boolean): Stretch[] {
    const { offset, size } = areShared ? this.image : this.thread;
    // A pointer may straddle two pages.
    return [...this.changed.keys()]
      .filter((page) => page >= offset && page < offset + size)
      .map((page) => ({ offset: page, size: PAGE + 7 }));
  }

  /** A store to shared data on a later call is a finding, but goes ahead, so that it hides no other. */
  judgeSharedStore(address: number): void {
    if (this.isFirstCall) this.referee.remarks.note(FIRST_CALL_NOTE);
    else this.referee.ruling = STRAY_WRITE;
    this.sharedStores.add(address);
  }

  /** Takes what the call just made has stored as what later calls find. */
  keepSetUp(): void {
    for (const [offset, page] of this.changed) page.later = this.referee.heap.bytes.slice(offset, offset + PAGE);
    this.isSetUpLazily = this.changed.size > 0;
    this.firstStores = new Set(this.sharedStores);
  }

  /** The program's bytes as they are now. */
  contents(): Pick<Program, 'image' | 'thread'> {
    const copy = ({ offset }: Mapping, size: number) => this.referee.heap.bytes.slice(offset, offset + size);
    return { image: copy(this.image, this.image.size), thread: copy(this.thread, this.program.thread.length) };
  }

  /** For an experiment: makes every call a first call, or a later one, whatever its junk. */
  takeAllCallsAs(isFirstCall: boolean): void {
    this.isAlwaysFirst = isFirstCall;
  }

  /** For an experiment: puts zeros between the pieces of the image. */
  clearPadding(): void {
    const { bytes } = this.referee.heap;
    let from = this.image.offset;
    for (const { start, end } of this.program.pieces) {
      bytes.fill(0, from, this.offsetOf(start));
      from = this.offsetOf(start) + end - start;
    }
    bytes.fill(0, from, this.image.offset + this.image.size);
  }

  /** Why the harness cannot serve an access here, if it cannot. */
  obstacle(address: number, size: number): string | undefined {
    const isNearThread = address > this.thread.address - PAGE && address < THREAD_BASE + PAGE;
    if (isNearThread && !this.pieceAt(address, size)) return 'it uses thread-local data that is not set up';
    return this.program.gaps.find(meets(address, size))?.reason;
  }

  /** What was assumed of the value here, if anything. */
  assumptionAt(address: number, size: number): Assumption | undefined {
    return this.program.assumptions.find(meets(address, size));
  }

  /** The piece of the program that holds all of these bytes. */
  pieceAt(address: number, size: number): Range | undefined {
    return this.pieces.find((piece) => holds(piece, address, size));
  }

  mappedFrom(address: number): Mapped | undefined {
    const mapping = [this.image, this.thread].find((each) => holds(rangeOf(each), address, 1));
    return mapping && { offset: this.offsetOf(address), size: mapping.address + mapping.size - address };
  }

  /** Judges any access that is not to a buffer, a block or the stack. */
  access(address: number, size: number, write: boolean, at: number): number {
    const { referee, uniformRanges } = this;
    for (let index = 0; !write && index < uniformRanges.length; index++) {
      if (holds(uniformRanges[index], address, size)) return this.read(uniformRanges[index], address);
    }
    const obstacle = this.obstacle(address, size);
    if (obstacle !== undefined) {
      referee.obstacle = obstacle;
      return referee.refuse(UNSURE);
    }
    if (write) return this.store(address, size);
    const piece = this.pieceAt(address, size);
    if (piece) return this.read(this.uniformAround(piece, address, size), address);
    if (!holds(rangeOf(this.image), address, size)) return referee.refuse(READ_FAULT);
    referee.remarks.warn('outside-own-data', at);
    return this.offsetOf(address);
  }

  private offsetOf(address: number): number {
    const { image, thread } = this;
    const mapping = address >= image.address && address < image.address + image.size ? image : thread;
    return (mapping.offset + (address - mapping.address)) | 0;
  }

  private read({ start, end, assumption }: UniformRange, address: number): number {
    const { referee } = this;
    const offset = this.offsetOf(address);
    if (assumption) referee.remarks.note(assumption.note);
    if (assumption?.sound === false) referee.doubt = assumption.note;
    else referee.open(false, address, offset, start, end);
    return offset;
  }

  /** The widest range around an access that meets no gap, and no other assumption. */
  private uniformAround(piece: Range, address: number, size: number): UniformRange {
    const { gaps, assumptions } = this.program;
    const met = assumptions.filter(meets(address, size));
    const assumption = met.find(({ sound }) => !sound) ?? met[0];
    const { start, end } = assumption ?? piece;
    const range = { start, end, assumption };
    for (const other of [...gaps, ...assumptions]) {
      if (other.end <= address) range.start = Math.max(range.start, other.end);
      else if (other.start >= address + size) range.end = Math.min(range.end, other.start);
    }
    if (holds(range, address, size)) this.uniformRanges.push(range);
    return range;
  }

  private store(address: number, size: number): number {
    const { referee, changed } = this;
    const index = this.variables.findIndex((each) => holds(each, address, size));
    if (index < 0) return referee.refuse(STRAY_WRITE);
    if (index > 0) this.judgeSharedStore(address);
    const offset = this.offsetOf(address);
    for (let page = pageStart(offset); page < offset + size; page += PAGE) {
      if (changed.has(page)) continue;
      const first = referee.heap.bytes.slice(page, page + PAGE);
      changed.set(page, { first, later: first });
    }
    this.isDirty = true;
    return offset;
  }
}
