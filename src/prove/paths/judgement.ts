/** What the harness asks of a routine that has returned, as conditions on terms. */
import type { SymbolicMachine } from '../../engines/symbolic/machine.ts';
import { equal, equalsZero } from '../../engines/symbolic/terms/comparisons.ts';
import { and, not, or } from '../../engines/symbolic/terms/logic.ts';
import { extract, resize, signOf } from '../../engines/symbolic/terms/slices.ts';
import { plus } from '../../engines/symbolic/terms/sums.ts';
import { constant, FALSE, type Term, TRUE } from '../../engines/symbolic/terms/term.ts';
import { type Kept, keptUnder, stackRise } from '../../harness/rules/kept.ts';
import { LIKENESS } from '../../harness/rules/result.ts';
import type { Callee } from '../../harness/subject.ts';
import { gprRegister } from '../../ir/registers.ts';
import type { Abi } from '../../x86/conventions.ts';
import { RSP } from '../../x86/registers.ts';
import type { Scene } from '../scene/scene.ts';
import type { Blocks } from '../stand-ins/blocks.ts';
import type { Memory } from './memory.ts';

const STACK_POINTER = gprRegister(RSP);
/** Made once for each ABI, since a register's start value is remembered by its identity. */
const keptParts = new WeakMap<Abi, Kept[]>();

/** That the result's register agrees with `expected`, which has the result's own width. */
export function resultIsRight({ abi, returns }: Callee, machine: SymbolicMachine, expected: Term): Term {
  const likeness = LIKENESS[returns];
  if (likeness === 'none') return TRUE;
  const result = extract(machine.get(gprRegister(abi.result as number)), 0, expected.width);
  if (likeness === 'value') return equal(result, expected);
  const agreesOnZero = equal(equalsZero(result), equalsZero(expected));
  return likeness === 'sign' ? and(agreesOnZero, equal(signOf(result), signOf(expected))) : agreesOnZero;
}

/** `entry` is the stack pointer on entry. */
export function callerIsUnharmed(callee: Callee, machine: SymbolicMachine, entry: Term): Term[] {
  const kept = keptParts.get(callee.abi) ?? keptUnder(callee.abi);
  keptParts.set(callee.abi, kept);
  return [
    equal(machine.get(STACK_POINTER), resize(plus(entry, stackRise(callee)), 64)),
    ...kept.map(({ register, bits }) => {
      const [now, before] = [machine.get(register), machine.world.initial(register)];
      if (now === before) return TRUE;
      return bits ? equal(and(now, constant(bits, 32)), and(before, constant(bits, 32))) : equal(now, before);
    }),
  ];
}

/** All of these must hold of the result and the outputs. */
export function obligations(scene: Scene, machine: SymbolicMachine, memory: Memory, blocks?: Blocks): Term[] {
  const { subject, situation, locations, addresses } = scene;
  const { unit } = subject;
  const conditions: Term[] = [];
  if (situation.block) {
    const { result, bits } = subject.abi;
    const address = extract(machine.get(gprRegister(result as number)), 0, bits);
    conditions.push(blocks?.isRightResult(address, situation.block) ?? FALSE);
  } else if (situation.result) conditions.push(resultIsRight(subject, machine, situation.result(addresses)));
  for (const [index, { writes }] of situation.buffers.entries()) {
    const { area } = locations[index];
    for (const [at, expected] of writes?.units.entries() ?? []) {
      const actual = memory.contents(area, area.writable.start + at * unit, unit);
      if (actual !== expected) conditions.push(or(not(writes?.matters?.[at] ?? TRUE), equal(actual, expected)));
    }
  }
  return conditions.filter((each) => each !== TRUE);
}
