/** Reads of the program's own data. A proof takes it as it was linked, and refuses any byte that is not certain. */
import { concat, extract } from '../../engines/symbolic/terms/slices.ts';
import { constant, symbol, type Term } from '../../engines/symbolic/terms/term.ts';
import { CANARY } from '../../harness/memory/statics.ts';
import type { RemarkLog } from '../../harness/remarks.ts';
import { type StandIn, standInsOf } from '../../harness/stand-ins/names.ts';
import type { Program } from '../../objects/program.ts';
import type { Range } from '../../x86/image.ts';
import { type Bits, THREAD_BASE } from '../../x86/registers.ts';
import { Suspicion } from '../paths/endings.ts';

export const canaryOf = (bits: Bits): Term => symbol({ name: 'canary', width: bits });

export class StaticData {
  readonly image: Range;
  readonly remarks: RemarkLog;
  readonly standIns: Map<number, StandIn>;
  private readonly thread: Range;
  private readonly program: Program;
  private readonly variables: Range[];
  private readonly values = new Map<string, Term | Suspicion>();

  constructor(program: Program, remarks: RemarkLog) {
    this.program = program;
    this.remarks = remarks;
    this.standIns = standInsOf(program);
    this.image = { start: program.base, end: program.base + program.image.length };
    this.thread = { start: THREAD_BASE - program.thread.length, end: THREAD_BASE };
    this.variables = [this.thread, ...program.sections.filter(({ kind }) => kind === 'data')];
  }

  /** Whether all of these bytes can be stored to. */
  isVariable(address: number, size: number): boolean {
    return this.variables.some(({ start, end }) => start <= address && address + size <= end);
  }

  /** Whether any of them can. */
  mayVary(address: number, size: number): boolean {
    return this.variables.some(({ start, end }) => start < address + size && address < end);
  }

  read(address: number, size: number): Term | Suspicion {
    const key = `${address} ${size}`;
    const value = this.values.get(key) ?? this.readThreadBlock(address, size) ?? this.readLinked(address, size);
    this.values.set(key, value);
    return value;
  }

  /** Why a proof cannot follow control or an access to here, if the routine is not to blame. */
  obstacle(address: number, size: number): string | undefined {
    const standIn = this.standIns.get(address);
    if (standIn)
      return `it calls ${standIn.name}, and this proof cannot use a stand-in; link a real one with --with FILE`;
    return this.program.gaps.find(({ start, end }) => start < address + size && address < end)?.reason;
  }

  private readLinked(address: number, size: number): Term | Suspicion {
    const { image, thread, pieces, assumptions } = this.program;
    const obstacle = this.obstacle(address, size);
    if (obstacle !== undefined) return new Suspicion(obstacle);
    const piece = [...pieces, this.thread].find(({ start, end }) => start <= address && address + size <= end);
    if (!piece) return new Suspicion('it reads outside its own data, where the linker decides what lies');
    for (const { start, end, sound, note } of assumptions) {
      if (start >= address + size || address >= end) continue;
      if (!sound) return new Suspicion(note);
      this.remarks.note(note);
    }
    const [bytes, offset] =
      piece === this.thread ? [thread, address - piece.start] : [image, address - this.image.start];
    return concat(Array.from(bytes.subarray(offset, offset + size), (byte) => constant(byte, 8)));
  }

  /** The thread's control block holds its own address, and the stack protector's value, which may be anything. */
  private readThreadBlock(address: number, size: number): Term | undefined {
    const { bits } = this.program;
    const offset = address - THREAD_BASE;
    if (8 * size > bits) return undefined;
    if (offset === CANARY.offset[bits]) return extract(canaryOf(bits), 0, 8 * size);
    return offset === 0 || offset === bits / 4 ? constant(THREAD_BASE, 8 * size) : undefined;
  }
}
