/** Runs an instruction's IR on values of any kind, such as where each byte came from, or which addresses it may be. */
import { Builder } from '../ir/builder.ts';
import {
  type Effect,
  inputsOf,
  type Load,
  type Register,
  type Statement,
  type Store,
  type Value,
} from '../ir/nodes.ts';
import { i64 } from '../ir/values.ts';
import { Context } from '../semantics/context.ts';
import { effectOf, faultAt } from '../semantics/effect.ts';
import { undefinedFlag } from '../semantics/flags.ts';
import type { Image } from '../x86/image.ts';
import type { Instruction } from '../x86/instruction.ts';

/** What an analysis keeps in place of the machine's values. */
export interface Domain<T> {
  read(register: Register): T;
  write(register: Register, value: T): void;
  /** For any node but a register or a temporary. */
  compute(value: Value, inputs: T[]): T;
  /** One value for each of the load's temporaries. */
  load(load: Load, address: T): T[];
  store(store: Store, address: T, data: T[]): void;
  /** What would go to a register that it does not follow is never computed. */
  follows?(register: Register): boolean;
  /** Whether the instruction goes on to another access. Without this it makes them all, and a `rep` has one round. */
  hasAccess?(): boolean;
}

/** An instruction with no meaning, such as one of MMX, is taken to read its memory operand and to spoil its first. */
function roughEffect(image: Image, instruction: Instruction): Effect {
  const c = new Context(new Builder(), image, instruction);
  const [first] = c.operands;
  for (const each of c.operands) if (each.kind === 'memory') c.load(c.addressOf(each), Math.min(each.size, 8));
  if (first?.kind === 'gpr' || first?.kind === 'memory') c.write(first, i64.extend_u(undefinedFlag('cf')));
  return c.f.finish();
}

/** A trap that comes back. */
export const isSystemCall = (image: Image, instruction: Instruction): boolean =>
  instruction.flow === 'trap' && faultAt(image, instruction) === 'unsupported';

/** Gives what decides where control goes: a branch's condition, an indirect target, or the count of a `rep`. */
export function interpret<T>(image: Image, instruction: Instruction, domain: Domain<T>): T | undefined {
  const describe = faultAt(image, instruction) === 'unsupported' ? roughEffect : effectOf;
  const { statements, control } = describe(image, instruction);
  const temporaries: T[] = [];
  let count: T | undefined;

  const evaluate = (value: Value): T => {
    if (value.op === 'temporary') return temporaries[value.id];
    return isRegister(value) ? domain.read(value) : domain.compute(value, inputsOf(value).map(evaluate));
  };
  /** False if the instruction ends there. */
  const run = (statement: Statement): boolean => {
    if (statement.kind === 'let') temporaries[statement.into.id] = evaluate(statement.value);
    else if (statement.kind === 'set') {
      if (domain.follows?.(statement.register) ?? true) domain.write(statement.register, evaluate(statement.value));
    } else if (statement.kind === 'repeat') {
      count = evaluate(statement.condition);
      while ((domain.hasAccess?.() ?? true) && statement.body.every(run) && domain.hasAccess);
    } else if (statement.kind !== 'stop') {
      const address = evaluate(statement.address);
      if (!statement.selection && domain.hasAccess?.() === false) return false;
      if (statement.kind === 'store') domain.store(statement, address, statement.data.map(evaluate));
      else
        for (const [at, each] of domain.load(statement, address).entries()) temporaries[statement.into[at].id] = each;
    }
    return true;
  };
  return statements.every(run) && control ? evaluate(control) : count;
}

const REGISTERS = new Set(['gpr', 'flag', 'mask', 'vector', 'status']);
const isRegister = (value: Value): value is Register => REGISTERS.has(value.op);
