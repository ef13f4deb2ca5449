/** The datum in each byte of the registers and of memory, as a call goes on. */
import { STACK_SIZE, stackTop } from '../../../harness/memory/addresses.ts';
import type { Subject } from '../../../harness/subject.ts';
import type { Register } from '../../../ir/nodes.ts';
import { ABIS, registerName } from '../../../x86/conventions.ts';
import { RSP } from '../../../x86/registers.ts';
import { constantDatum, copyOf, type Datum, type Origin } from './datum.ts';
import { padded } from './values.ts';

const given = (origin: Origin, step = -1): Datum => ({ step, inputs: [], origin });

export class FlowState {
  private readonly subject: Subject;
  /** The stack pointer on entry. */
  private readonly entry: number;
  private readonly registers = new Map<string, Datum[]>();
  private readonly memory = new Map<number, Datum>();
  /** The latest call into the C library. */
  private call: { step: number; callee: string } | undefined;

  constructor(subject: Subject, entry: number) {
    this.subject = subject;
    this.entry = entry;
  }

  read(register: Register): Datum[] {
    const key = this.keyOf(register);
    const bytes = this.registers.get(key) ?? this.untouched(register);
    this.registers.set(key, bytes);
    return bytes;
  }

  gpr(index: number): Datum[] {
    return this.read({ op: 'gpr', type: 'i64', index });
  }

  /** A byte that a partial write leaves alone keeps its datum. */
  write(register: Register, bytes: readonly Datum[], step: number): void {
    if (register.op === 'status') return;
    const next = this.read(register).map((old, index) => (bytes[index] === old ? old : copyOf(bytes[index], step)));
    this.registers.set(this.keyOf(register), next);
  }

  load(address: number): Datum {
    const datum = this.memory.get(address) ?? given(this.originAt(address));
    this.memory.set(address, datum);
    return datum;
  }

  store(address: number, datum: Datum): void {
    this.memory.set(address, datum);
  }

  /** Forgets every scratch register. */
  clobber(step: number, callee: string): void {
    const { preserved, preservedVectors, bits } = ABIS[this.subject.routine.abi];
    const kept = [
      ...[RSP, ...preserved].map((index) => registerName(index, bits)),
      ...preservedVectors.map((index) => `zmm${index}.0`),
    ];
    const bytes = [RSP, ...preserved].map((index) => this.gpr(index));
    for (const key of this.registers.keys()) if (!kept.includes(key)) this.registers.delete(key);
    for (const [index, each] of bytes.entries()) this.registers.set(kept[index], each);
    this.call = { step, callee };
  }

  private nameOf(register: Register): string {
    if (register.op === 'gpr') return registerName(register.index, this.subject.abi.bits);
    if (register.op === 'flag') return register.flag;
    return register.op === 'status' ? register.name : `${register.op === 'mask' ? 'k' : 'zmm'}${register.index}`;
  }

  private keyOf(register: Register): string {
    return register.op === 'vector' ? `${this.nameOf(register)}.${register.part}` : this.nameOf(register);
  }

  private untouched(register: Register): Datum[] {
    const { abi, places } = this.subject;
    const key = this.nameOf(register);
    const size = { gpr: abi.bits / 8, flag: 1, mask: 8, vector: 16, status: 8 }[register.op];
    const each = (make: (byte: number) => Datum) => Array.from({ length: size }, (_, byte) => make(byte));
    if (register.op === 'status' || key === 'df') return each(() => constantDatum(0));
    if (register.op === 'gpr' && register.index === RSP)
      return padded(
        each(() => ({ step: -1, inputs: [] })),
        8,
      );
    const slot = places.findIndex(
      (place) => register.op === 'gpr' && 'register' in place && place.register === register.index,
    );
    const first = register.op === 'vector' ? 16 * register.part : 0;
    const { call } = this;
    const bytes = each((byte) =>
      call
        ? given({ kind: 'clobbered', key, callee: call.callee }, call.step)
        : given(this.onEntry(key, first + byte, slot)),
    );
    return register.op === 'gpr' ? padded(bytes, 8) : bytes;
  }

  /** Only the low unit of a `char` argument counts. */
  private onEntry(key: string, byte: number, slot: number): Origin {
    const { contract, unit } = this.subject;
    if (slot < 0) return { kind: 'unset', key, byte };
    const isAbove = contract.parameters[slot].type === 'char' && byte >= unit;
    return isAbove ? { kind: 'unset', key, byte, slot } : { kind: 'argument', slot, byte };
  }

  private originAt(address: number): Origin {
    const { abi, places } = this.subject;
    const top = stackTop(abi.bits);
    if (address >= top || address < top - STACK_SIZE) return { kind: 'memory', address };
    const word = abi.bits / 8;
    const start = Math.floor((address - this.entry) / word) * word;
    if (start === 0) return { kind: 'return-address' };
    const slot = places.findIndex((place) => 'offset' in place && place.offset === start);
    return this.onEntry(
      `${registerName(RSP, abi.bits)}${start < 0 ? '' : '+'}${start}`,
      address - this.entry - start,
      slot,
    );
  }
}
