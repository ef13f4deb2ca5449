import { Heap } from '../../../src/engines/heap.ts';
import { type Bus, type Engine, type Machine, type Mapping, REFUSED, type Stop } from '../../../src/engines/machine.ts';
import { gprOffset, resetControls, STATE } from '../../../src/engines/state.ts';
import { WINDOW, windowPair } from '../../../src/engines/windows.ts';
import { routinesFromSource } from '../../../src/load/from-source.ts';
import { IMAGE_BASE, type Program } from '../../../src/objects/program.ts';
import { PAGE } from '../../../src/x86/image.ts';
import { type Bits, GPR_NAMES, RSP, THREAD_BASE } from '../../../src/x86/registers.ts';
import { DATA, EDGE, type Outcome, REGISTERS_SIZE } from './snapshot.ts';

export const STACK_TOP = 0x3000_0800;
export const RETURN_ADDRESS = 0x0bad_0000;

/** From statements in Intel syntax. The first is at IMAGE_BASE. */
export async function assemble(source: string, bits: Bits = 64): Promise<Program> {
  const text = `.intel_syntax noprefix\n.balign 4096\n.globl f\nf:\n${source}\n`;
  const [{ program }] = await routinesFromSource(text, { functions: ['f'], abi: bits === 64 ? 'sysv64' : 'cdecl' });
  return movedTo(program, IMAGE_BASE);
}

/** For position-independent code. Only what an engine reads is moved. */
export function movedTo(program: Program, base: number): Program {
  const by = base - program.base;
  return { ...program, base, code: program.code.map(({ start, end }) => ({ start: start + by, end: end + by })) };
}

export interface SeenAccess {
  address: number;
  size: number;
  write: boolean;
  instruction: number;
  stackPointer: number;
}

/** A machine on a bus that records every access, and allows those to its pages: data, a stack and a thread block. */
export class Rig implements Bus {
  readonly heap = Heap.acquire();
  readonly machine: Machine;
  private readonly base: number;
  pages: Mapping[] = [];
  accesses: SeenAccess[] = [];
  refuses = ({ address, write }: SeenAccess): boolean => write && address < THREAD_BASE;

  constructor(engine: Engine, program: Program) {
    this.base = program.base;
    this.map(program.base, program.image.length).set(program.image);
    for (const address of [THREAD_BASE, DATA, STACK_TOP - PAGE / 2]) this.map(address, PAGE);
    this.machine = engine(program, this.heap, this);
  }

  map(address: number, size: number): Uint8Array {
    this.pages.push({ address, size, offset: this.heap.allocate(size) });
    return this.bytes(address, size).fill(0);
  }

  mappings(): Mapping[] {
    return this.pages;
  }

  access(address: number, size: number, write: boolean, instruction: number): number {
    const access = { address, size, write, instruction, stackPointer: this.heap.getNumber(gprOffset(RSP)) };
    this.accesses.push(access);
    return this.refuses(access) ? REFUSED : this.offsetOf(address, size);
  }

  bytes(address: number, size: number): Uint8Array {
    const offset = this.offsetOf(address, size);
    return this.heap.bytes.subarray(offset, offset + size);
  }

  register(name: string): bigint {
    return this.heap.view.getBigUint64(gprOffset(GPR_NAMES.indexOf(name)), true);
  }

  /** With windows the engine checks accesses to the data page itself; without, it asks the bus. */
  setWindows(open: boolean): void {
    this.heap.closeWindows(windowPair(DATA));
    for (const side of open ? [WINDOW.read, WINDOW.write] : []) {
      this.heap.kernels.open(windowPair(DATA) + side, DATA, this.offsetOf(DATA, PAGE), 0, PAGE);
    }
  }

  load(snapshot: Buffer): void {
    this.accesses = [];
    this.heap.bytes.set(snapshot.subarray(0, REGISTERS_SIZE));
    resetControls(this.heap.words);
    const data = this.bytes(DATA, PAGE).fill(0);
    data.set(snapshot.subarray(REGISTERS_SIZE, -EDGE));
    data.set(snapshot.subarray(-EDGE), PAGE - EDGE);
  }

  /** Sets the state up as a call would. Registers that are not given keep their values. */
  call(registers: Record<string, number | bigint> = {}): Machine {
    const { heap } = this;
    for (const [name, value] of Object.entries({ rsp: STACK_TOP, ...registers })) {
      heap.view.setBigUint64(gprOffset(GPR_NAMES.indexOf(name)), BigInt(value), true);
    }
    heap.setNumber(this.offsetOf(STACK_TOP, 8), RETURN_ADDRESS);
    heap.setNumber(STATE.rip, this.base);
    this.accesses = [];
    return this.machine;
  }

  outcome(stop: Stop): Outcome {
    if (stop !== 'stepped' && stop !== 'left') return { stop };
    const edges = [DATA, DATA + PAGE - EDGE].map((start) => this.bytes(start, EDGE));
    const after = Buffer.concat([this.heap.bytes.subarray(0, REGISTERS_SIZE), ...edges]);
    // The control registers are no part of a snapshot.
    return { stop, after: after.fill(0, STATE.mxcsr, STATE.vectors) };
  }

  private offsetOf(address: number, size: number): number {
    const page = this.pages.find((each) => address >= each.address && address + size <= each.address + each.size);
    return page ? page.offset + (address - page.address) : REFUSED;
  }
}

export function withRig<T>(engine: Engine, program: Program, use: (rig: Rig) => T): T {
  const rig = new Rig(engine, program);
  try {
    return use(rig);
  } finally {
    rig.machine.dispose();
    rig.heap.release();
  }
}
