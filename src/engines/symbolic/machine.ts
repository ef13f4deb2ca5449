/** A CPU whose registers hold terms. It runs the same IR as the WebAssembly engine, along one path. */
import type { Fault, Register } from '../../ir/nodes.ts';
import type { Flag } from '../../x86/registers.ts';
import type { Compiled } from './compile.ts';
import { slotOf } from './registers.ts';
import type { Term } from './terms/term.ts';
import type { Evaluator, State } from './values.ts';

/** All that lies outside the CPU. A method ends the path by throwing. */
export interface World {
  /** A register's value on entry. */
  initial(register: Register): Term;
  /** One bit, which is another unknown each time. */
  undefinedFlag(flag: Flag): Term;
  /** Whether the condition holds on this path. If it may go either way, the path forks. */
  holds(condition: Term): boolean;
  /** For a shift's count or a choice's condition: a constant in its place, if the path would rather fork on it. */
  settled?(term: Term): Term;
  load(address: Term, size: number): Term;
  /** A masked load in one piece, if the world can judge it so. Else each run of selected elements is a `load`. */
  loadSelected?(address: Term, size: number, bits: Term, lane: number): Term | undefined;
  store(address: Term, data: Term): void;
  faultIf(condition: Term, fault: Fault): void;
  /** Told of each round of a repeated string instruction. */
  repeat(): void;
}

/** Most flags are never read, so each is worked out only when it is. */
interface Deferred {
  value: Evaluator;
  temporaries: Term[];
  /** Tells this way to work it out from others. It is 0 for a flag that is undefined. */
  recipe: number;
}

export class SymbolicMachine implements State {
  readonly world: World;
  /** By slot. One that has not been written holds its value on entry. */
  private registers: (Term | Deferred | undefined)[] = [];

  constructor(world: World) {
    this.world = world;
  }

  copy(world: World): SymbolicMachine {
    const copy = new SymbolicMachine(world);
    copy.registers = this.registers.slice();
    return copy;
  }

  /** Runs one instruction. Gives the condition of a branch, or the target of an indirect jump, call or return. */
  run({ actions, temporaries: count, control }: Compiled): Term | undefined {
    const temporaries = new Array<Term>(count);
    for (let index = 0; index < actions.length; index++) actions[index](this, temporaries);
    return control?.(this, temporaries);
  }

  get(register: Register): Term {
    return this.read(slotOf(register), register);
  }

  read(slot: number, register: Register): Term {
    const held = this.registers[slot];
    return held === undefined ? this.world.initial(register) : this.settle(slot, held);
  }

  write(slot: number, value: Term | Deferred): void {
    while (this.registers.length < slot) this.registers.push(undefined);
    this.registers[slot] = value;
  }

  undefinedFlag(flag: Flag): Term {
    return this.world.undefinedFlag(flag);
  }

  settled(term: Term): Term {
    return this.world.settled?.(term) ?? term;
  }

  /** The same for two machines only if their registers are. */
  fingerprint(): string {
    let text = '';
    let listed: Term[] | undefined;
    for (const [slot, held] of this.registers.entries()) {
      if (!held) continue;
      if (!('recipe' in held)) text += ` ${slot}=${held.id}`;
      else text += ` ${slot}:${held.recipe}`;
      if (!('recipe' in held) || held.recipe === 0 || held.temporaries === listed) continue;
      listed = held.temporaries;
      text += `(${listed.map((term) => term.id)})`;
    }
    return text;
  }

  private settle(slot: number, held: Term | Deferred): Term {
    if (!('temporaries' in held)) return held;
    const term = held.value(this, held.temporaries);
    this.registers[slot] = term;
    return term;
  }
}
