/** What an observer of timing can learn along one path. It ends the path if that may depend on the secrets. */
import type { SymbolicMachine } from '../../engines/symbolic/machine.ts';
import type { Term } from '../../engines/symbolic/terms/term.ts';
import { type Effect, inputsOf, type Register, type Statement, type Value } from '../../ir/nodes.ts';
import { flagRegister } from '../../ir/registers.ts';
import type { Flag } from '../../x86/registers.ts';
import type { CompiledInstruction } from './code.ts';
import { Leak, Suspicion } from './endings.ts';
import type { Paths } from './paths.ts';
import type { Secrets } from './secrets.ts';

interface Inputs {
  /** Empty unless it divides or leaves a flag undefined. */
  registers: Register[];
  undefinedFlags: Register[];
  divides: boolean;
}

function valuesIn(statement: Statement): Value[] {
  switch (statement.kind) {
    case 'let':
    case 'set':
      return [statement.value];
    case 'load':
      return [statement.address];
    case 'store':
      return [statement.address, ...statement.data];
    case 'stop':
      return [statement.condition];
    case 'repeat':
      return [statement.condition, ...statement.body.flatMap(valuesIn)];
  }
}

const withInputs = (value: Value): Value[] => [value, ...inputsOf(value).flatMap(withInputs)];
const isRegister = (value: Value): value is Register => ['gpr', 'flag', 'mask', 'vector', 'status'].includes(value.op);
const known = new WeakMap<Effect, Inputs>();

function inputsTo(effect: Effect): Inputs {
  let inputs = known.get(effect);
  if (inputs) return inputs;
  const values = effect.statements.flatMap(valuesIn).flatMap(withInputs);
  const undefinedFlags = values.flatMap((value) => (value.op === 'undefined' ? flagRegister(value.flag) : []));
  const divides = values.some(({ op }) => op === 'quotient');
  const matter = divides || undefinedFlags.length > 0;
  inputs = { registers: matter ? values.filter(isRegister) : [], undefinedFlags, divides };
  known.set(effect, inputs);
  return inputs;
}

export class Timing {
  private readonly secrets: Secrets;
  private readonly paths: Paths;
  /** What the instruction in hand has read so far. */
  private operands: Term[] = [];
  /** A processor may leave an undefined flag as it was. */
  private earlierFlags: Term[] = [];

  constructor(secrets: Secrets, paths: Paths) {
    this.secrets = secrets;
    this.paths = paths;
  }

  /** Runs one instruction, as the machine does. */
  run(machine: SymbolicMachine, step: CompiledInstruction): Term | undefined {
    const { registers, undefinedFlags, divides } = inputsTo(step.effect);
    if (step.prefetched) this.expose(step.prefetched(machine, []));
    this.operands = registers.map((register) => machine.get(register));
    this.earlierFlags = undefinedFlags.map((flag) => machine.get(flag));
    const control = machine.run(step);
    // The machine would put these off until they are read, when the operands are another instruction's.
    for (const flag of undefinedFlags) machine.get(flag);
    if (divides && this.operands.some((each) => this.secrets.areIn(each)))
      throw new Suspicion('it divides what the buffers hold, and on many processors that time depends on the operands');
    return control;
  }

  noteLoad(value: Term): void {
    this.operands.push(value);
  }

  /** A real processor makes an undefined flag from the instruction's operands. Undefined if those are public. */
  secretFlag(flag: Flag, serial: number): Term | undefined {
    const isSecret = [...this.operands, ...this.earlierFlags].some((each) => this.secrets.areIn(each));
    return isSecret ? this.secrets.flag(flag, serial) : undefined;
  }

  /** For a branch condition or an address. */
  expose(term: Term): void {
    const { secrets, paths } = this;
    if (!secrets.areIn(term)) return;
    if (paths.holds(secrets.differsIn(term, 'contents'))) throw new Leak();
    if (paths.holds(secrets.differsIn(term, 'flags'))) {
      throw new Suspicion(
        'this depends on a flag that an instruction on the contents of the buffers left undefined, ' +
          'and a real processor may make that flag from them',
      );
    }
  }
}
