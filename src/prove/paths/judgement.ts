/** What the harness asks of a routine that has returned, as conditions on terms. */
import type { ResultType } from '../../contracts/contract.ts';
import type { SymbolicMachine } from '../../engines/symbolic/machine.ts';
import { equal, equalsZero } from '../../engines/symbolic/terms/comparisons.ts';
import { and } from '../../engines/symbolic/terms/logic.ts';
import { extract, resize, signOf } from '../../engines/symbolic/terms/slices.ts';
import { plus } from '../../engines/symbolic/terms/sums.ts';
import { constant, type Term, TRUE } from '../../engines/symbolic/terms/term.ts';
import type { Register } from '../../ir/nodes.ts';
import { flagRegister, gprRegister, statusRegister, vectorPart } from '../../ir/registers.ts';
import { MXCSR, RSP } from '../../x86/registers.ts';
import type { Scene } from '../scene/scene.ts';
import type { Memory } from './memory.ts';

const GPRS = Array.from({ length: 16 }, (_, index) => gprRegister(index));
const DIRECTION = flagRegister('df');
const CONTROL = statusRegister('mxcsr');

function resultIsRight(type: ResultType, register: Term, expected: Term): Term {
  const result = extract(register, 0, expected.width);
  if (type !== 'sign' && type !== 'status') return equal(result, expected);
  const agreesOnZero = equal(equalsZero(result), equalsZero(expected));
  return type === 'sign' ? and(agreesOnZero, equal(signOf(result), signOf(expected))) : agreesOnZero;
}

function callerIsUnharmed({ subject, stack }: Scene, machine: SymbolicMachine): Term[] {
  const { abi, popped } = subject;
  const isKept = (register: Register): Term => equal(machine.get(register), machine.world.initial(register));
  const control = (mxcsr: Term): Term => and(mxcsr, constant(MXCSR.control, 32));
  return [
    equal(machine.get(GPRS[RSP]), resize(plus(stack.origin, abi.bits / 8 + popped), 64)),
    ...abi.preserved.map((index) => isKept(GPRS[index])),
    ...abi.preservedVectors.map((index) => isKept(vectorPart(index, 0))),
    isKept(DIRECTION),
    equal(control(machine.get(CONTROL)), control(machine.world.initial(CONTROL))),
  ];
}

/** All of these must hold. */
export function obligations(scene: Scene, machine: SymbolicMachine, memory: Memory): Term[] {
  const { subject, situation, locations, addresses } = scene;
  const { abi, returns, unit } = subject;
  const conditions = callerIsUnharmed(scene, machine);
  if (returns !== 'void' && situation.result)
    conditions.push(resultIsRight(returns, machine.get(GPRS[abi.result as number]), situation.result(addresses)));
  for (const [index, { writes }] of situation.buffers.entries()) {
    const { area } = locations[index];
    for (const [at, expected] of writes?.units.entries() ?? []) {
      const actual = memory.contents(area, area.writable.start + at * unit, unit);
      if (actual !== expected) conditions.push(equal(actual, expected));
    }
  }
  return conditions.filter((each) => each !== TRUE);
}
