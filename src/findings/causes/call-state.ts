/** Where the bytes come from that a call starts with, and that the C library leaves. */
import { type Datum, given, type Origin } from '../../flow/datum.ts';
import { FlowState } from '../../flow/state.ts';
import { STACK_SIZE, stackTop } from '../../harness/memory/addresses.ts';
import type { Subject } from '../../harness/subject.ts';
import type { Register } from '../../ir/nodes.ts';
import { gprRegister, vectorPart } from '../../ir/registers.ts';
import { ABIS, registerName } from '../../x86/conventions.ts';
import { RSP } from '../../x86/registers.ts';

export class CallState extends FlowState {
  private readonly subject: Subject;
  /** The stack pointer on entry. */
  private readonly entry: number;
  /** The latest call into the C library. */
  private call: { step: number; callee: string } | undefined;

  constructor(subject: Subject, entry: number) {
    super(subject.abi.bits);
    this.subject = subject;
    this.entry = entry;
  }

  /** Forgets every scratch register. */
  clobber(step: number, callee: string): void {
    const { preserved, preservedVectors } = ABIS[this.subject.routine.abi];
    this.keepOnly([...[RSP, ...preserved].map(gprRegister), ...preservedVectors.map((index) => vectorPart(index, 0))]);
    this.call = { step, callee };
  }

  protected untouched(register: Register, key: string, byte: number): Datum {
    const index = register.op === 'gpr' ? register.index : -1;
    if (index === RSP) return { step: -1, inputs: [] };
    if (this.call) return given({ kind: 'clobbered', key, callee: this.call.callee }, this.call.step);
    const slot = this.subject.places.findIndex((place) => 'register' in place && place.register === index);
    return given(this.onEntry(key, byte, slot));
  }

  protected untouchedAt(address: number): Datum {
    const top = stackTop(this.bits);
    if (address >= top || address < top - STACK_SIZE) return given({ kind: 'memory', address });
    const word = this.bits / 8;
    const start = Math.floor((address - this.entry) / word) * word;
    if (start === 0) return given({ kind: 'return-address' });
    const slot = this.subject.places.findIndex((place) => 'offset' in place && place.offset === start);
    const key = `${registerName(RSP, this.bits)}${start < 0 ? '' : '+'}${start}`;
    return given(this.onEntry(key, address - this.entry - start, slot));
  }

  /** Only the low unit of a `char` argument counts. */
  private onEntry(key: string, byte: number, slot: number): Origin {
    const { contract, unit } = this.subject;
    if (slot < 0) return { kind: 'unset', key, byte };
    const isAbove = contract.parameters[slot].type === 'char' && byte >= unit;
    return isAbove ? { kind: 'unset', key, byte, slot } : { kind: 'argument', slot, byte };
  }
}
