/** Turns an instruction's IR into functions that act on a symbolic machine. */
import { type Effect, inputsOf, type Load, type Statement, type Store, type Value } from '../../ir/nodes.ts';
import type { SymbolicMachine, World } from './machine.ts';
import { slotOf } from './registers.ts';
import { bitOf, concat, extract, resize } from './terms/slices.ts';
import { plus } from './terms/sums.ts';
import { constant, FALSE, type Term } from './terms/term.ts';
import { type Evaluator, evaluatorOf, isTrue } from './values.ts';

export type Action = (machine: SymbolicMachine, temporaries: Term[]) => void;

export interface Compiled {
  actions: Action[];
  temporaries: number;
  control: Evaluator | undefined;
}

let recipes = 0;

/** Whether working a value out later could give another term. */
const dependsOnTime = (value: Value): boolean =>
  ['gpr', 'flag', 'mask', 'vector', 'status', 'undefined'].includes(value.op) || inputsOf(value).some(dependsOnTime);

/** The runs of selected elements, in bytes. */
function selectedRuns(world: World, bits: Term, lane: number, size: number): [start: number, size: number][] {
  const runs: [number, number][] = [];
  for (let start = 0; start < size; start += lane) {
    if (!world.holds(bitOf(bits, start / lane))) continue;
    const last = runs.at(-1);
    if (last && last[0] + last[1] === start) last[1] += lane;
    else runs.push([start, lane]);
  }
  return runs;
}

function loading({ address, size, selection, into }: Load): Action {
  const addressOf = evaluatorOf(address);
  const bitsOf = selection && evaluatorOf(selection.bits);
  const width = into[0].type === 'v128' ? 128 : 64;
  const selected = (world: World, start: Term, bits: Term, lane: number): Term => {
    const whole = extract(bits, 0, size / lane).isConstant ? undefined : world.loadSelected?.(start, size, bits, lane);
    if (whole) return whole;
    const parts: Term[] = [];
    let end = 0;
    for (const [offset, length] of selectedRuns(world, bits, lane, size)) {
      if (offset > end) parts.push(constant(0, 8 * (offset - end)));
      parts.push(world.load(plus(start, offset), length));
      end = offset + length;
    }
    return parts.length > 0 ? concat(parts) : constant(0, width);
  };
  return (machine, temporaries) => {
    const { world } = machine;
    const start = addressOf(machine, temporaries);
    const data =
      selection && bitsOf
        ? selected(world, start, bitsOf(machine, temporaries), selection.lane)
        : world.load(start, size);
    const whole = resize(data, width * into.length);
    for (let part = 0; part < into.length; part++) temporaries[into[part].id] = extract(whole, width * part, width);
  };
}

function storing({ address, size, selection, data }: Store): Action {
  const addressOf = evaluatorOf(address);
  const bitsOf = selection && evaluatorOf(selection.bits);
  const parts = data.map(evaluatorOf);
  return (machine, temporaries) => {
    const { world } = machine;
    const start = addressOf(machine, temporaries);
    const whole =
      parts.length > 1 ? concat(parts.map((part) => part(machine, temporaries))) : parts[0](machine, temporaries);
    if (!selection || !bitsOf) return world.store(start, extract(whole, 0, 8 * size));
    for (const [offset, length] of selectedRuns(world, bitsOf(machine, temporaries), selection.lane, size))
      world.store(plus(start, offset), extract(whole, 8 * offset, 8 * length));
  };
}

/** In a loop the temporaries change, so nothing that reads them can be put off. */
function actionOf(statement: Statement, inLoop: boolean): Action {
  switch (statement.kind) {
    case 'let': {
      const { id } = statement.into;
      const value = evaluatorOf(statement.value);
      return (machine, temporaries) => {
        temporaries[id] = value(machine, temporaries);
      };
    }
    case 'set': {
      const slot = slotOf(statement.register);
      const value = evaluatorOf(statement.value);
      const isUndefined = statement.value.op === 'undefined';
      if (statement.register.op !== 'flag' || inLoop || (!isUndefined && dependsOnTime(statement.value)))
        return (machine, temporaries) => machine.write(slot, value(machine, temporaries));
      const recipe = isUndefined ? 0 : ++recipes;
      return (machine, temporaries) => machine.write(slot, { value, temporaries, recipe });
    }
    case 'load':
      return loading(statement);
    case 'store':
      return storing(statement);
    case 'stop': {
      const value = evaluatorOf(statement.condition);
      return (machine, temporaries) => {
        const condition = isTrue(value(machine, temporaries));
        if (condition !== FALSE) machine.world.faultIf(condition, statement.fault);
      };
    }
    case 'repeat': {
      const condition = evaluatorOf(statement.condition);
      const until = statement.until && evaluatorOf(statement.until);
      const body = statement.body.map((each) => actionOf(each, true));
      return (machine, temporaries) => {
        const { world } = machine;
        while (world.holds(isTrue(condition(machine, temporaries)))) {
          world.repeat();
          for (const action of body) action(machine, temporaries);
          if (until && world.holds(isTrue(until(machine, temporaries)))) break;
        }
      };
    }
  }
}

export const compile = ({ statements, temporaries, control }: Effect): Compiled => ({
  actions: statements.map((statement) => actionOf(statement, false)),
  temporaries,
  control: control && evaluatorOf(control),
});
