/** The datum in each byte of the registers and of memory, as code runs. */
import type { Register } from '../ir/nodes.ts';
import { gprRegister } from '../ir/registers.ts';
import { registerName } from '../x86/conventions.ts';
import type { Bits } from '../x86/registers.ts';
import { padded, SIZES } from './bytes.ts';
import { copyOf, type Datum } from './datum.ts';

export abstract class FlowState {
  readonly bits: Bits;
  protected registers = new Map<string, Datum[]>();
  protected memory = new Map<number, Datum>();

  constructor(bits: Bits) {
    this.bits = bits;
  }

  /** What a byte of a register holds before anything writes it. `name` is as `run --set` takes it. */
  protected abstract untouched(register: Register, name: string, byte: number): Datum;
  protected abstract untouchedAt(address: number): Datum;

  read(register: Register): Datum[] {
    const key = this.keyOf(register);
    const bytes = this.registers.get(key) ?? this.firstValue(register);
    this.registers.set(key, bytes);
    return bytes;
  }

  gpr(index: number): Datum[] {
    return this.read(gprRegister(index));
  }

  /** A byte that a partial write leaves alone keeps its datum. */
  set(register: Register, bytes: readonly Datum[], step: number): void {
    if (register.op === 'status') return;
    const next = this.read(register).map((old, index) => (bytes[index] === old ? old : copyOf(bytes[index], step)));
    this.registers.set(this.keyOf(register), next);
  }

  at(address: number): Datum {
    const datum = this.memory.get(address) ?? this.untouchedAt(address);
    this.memory.set(address, datum);
    return datum;
  }

  put(address: number, datum: Datum): void {
    this.memory.set(address, datum);
  }

  /** Makes every other register untouched again. */
  protected keepOnly(kept: readonly Register[]): void {
    this.registers = new Map(kept.map((each) => [this.keyOf(each), this.read(each)]));
  }

  private nameOf(register: Register): string {
    if (register.op === 'gpr') return registerName(register.index, this.bits);
    if (register.op === 'flag') return register.flag;
    return register.op === 'status' ? register.name : `${register.op === 'mask' ? 'k' : 'zmm'}${register.index}`;
  }

  private keyOf(register: Register): string {
    return register.op === 'vector' ? `${this.nameOf(register)}.${register.part}` : this.nameOf(register);
  }

  private firstValue(register: Register): Datum[] {
    const name = this.nameOf(register);
    const length = name === 'df' ? 0 : { gpr: this.bits / 8, flag: 1, mask: 8, vector: 16, status: 0 }[register.op];
    const first = register.op === 'vector' ? 16 * register.part : 0;
    const bytes = Array.from({ length }, (_, byte) => this.untouched(register, name, first + byte));
    return padded(bytes, SIZES[register.type]);
  }
}
