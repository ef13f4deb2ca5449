import { flagMask } from '../x86/registers.ts';
import type { Effect, Fault, Register, Selection, Statement, Temporary, Type, Value } from './nodes.ts';
import { select } from './values.ts';

/** Collects one instruction's statements, in the order that they are called for. */
export class Builder {
  private statements: Statement[] = [];
  private temporaries = 0;
  private overwrittenFlags = 0;

  /** Evaluates now, and once. */
  keep(value: Value): Value {
    if (value.op === 'const' || value.op === 'temporary') return value;
    const into = this.temporary(value.type);
    this.statements.push({ kind: 'let', into, value });
    return into;
  }

  /** With a condition that does not hold, the register keeps its value. */
  set(register: Register, value: Value, condition?: Value): void {
    const final = condition ? select(condition, value, register) : value;
    if (final === register) return;
    if (final === value && register.op === 'flag') this.overwrittenFlags |= flagMask(register.flag);
    this.statements.push({ kind: 'set', register, value: final });
  }

  /** Gives one i64 for a plain access of under 16 bytes, and else v128s. */
  load(address: Value, size: number, selection?: Selection): Value[] {
    const into = [this.temporary(size < 16 && !selection ? 'i64' : 'v128')];
    while (16 * into.length < size) into.push(this.temporary('v128'));
    this.statements.push({ kind: 'load', address: this.keep(address), size, selection, into });
    return into;
  }

  store(address: Value, size: number, data: Value[], selection?: Selection): void {
    this.statements.push({ kind: 'store', address: this.keep(address), size, selection, data });
  }

  stopIf(condition: Value, fault: Fault): void {
    if (condition.op !== 'const' || condition.value) this.statements.push({ kind: 'stop', condition, fault });
  }

  /** Runs the body while the condition holds. The body may give a condition under which to leave early. */
  repeat(condition: Value, build: () => Value | undefined): void {
    const { statements, overwrittenFlags } = this;
    const body: Statement[] = [];
    this.statements = body;
    statements.push({ kind: 'repeat', condition, body, until: build() });
    this.statements = statements;
    // The body may never run.
    this.overwrittenFlags = overwrittenFlags;
  }

  finish(control?: Value): Effect {
    const { statements, temporaries, overwrittenFlags } = this;
    return { statements, temporaries, control, overwrittenFlags };
  }

  private temporary(type: Type): Temporary {
    return { op: 'temporary', type, id: this.temporaries++ };
  }
}
