/** The two ends of a call: the state on entry, and what must hold on return. */

import { linear } from '../../../contracts/meaning/linear.ts';
import type { Answer } from '../../../contracts/meaning/meaning.ts';
import type { Refuter } from '../../../engines/symbolic/refuter.ts';
import { resize } from '../../../engines/symbolic/terms/slices.ts';
import { add, multiply } from '../../../engines/symbolic/terms/sums.ts';
import { symbol, type Term } from '../../../engines/symbolic/terms/term.ts';
import { RSP } from '../../../x86/registers.ts';
import { callerIsUnharmed, resultIsRight } from '../../paths/judgement.ts';
import { argumentsOf } from '../../scene/arguments.ts';
import { orderOf, resultWidth } from '../../situations/results.ts';
import { conditionOf } from '../../situations/tests.ts';
import { folded } from '../../situations/units.ts';
import { Facts, IMPOSSIBLE } from '../linear/facts.ts';
import type { Meter } from '../linear/projection.ts';
import { weightOfBuffer } from '../loops/weights.ts';
import { Mistake } from './endings.ts';
import { Knowledge } from './knowledge.ts';
import { Path, type Setting } from './path.ts';

export function entryPath(shared: Pick<Setting, 'calls' | 'code' | 'statics'>, meter: Meter, refuter: Refuter): Path {
  const { calls } = shared;
  const { subject, shape, addresses, stackPointer } = calls;
  const returnAddress = symbol({ name: 'return address', width: subject.abi.bits });
  const scalars = shape.scalars.map((size, scalar) => (size ? calls.size(size) : calls.unit({ kind: 'char', scalar })));
  const registers = new Map([[RSP, stackPointer]]);
  const frame = new Map([[0, returnAddress]]);
  for (const [slot, value] of argumentsOf(subject, addresses, scalars).entries()) {
    const place = subject.places[slot];
    if ('offset' in place) frame.set(place.offset, value);
    else registers.set(place.register, value);
  }
  const facts = new Facts(meter);
  const values = calls.anyValues(facts);
  calls.assume(facts, values);
  const knowledge = new Knowledge(facts, refuter, calls.parameters, values);
  const path = new Path({ ...shared, registers, returnAddress }, knowledge, subject.routine.entry);
  path.frame = frame;
  const pointers = [...addresses, stackPointer];
  path.weights = new Map(
    pointers.map((each, index) => [each, weightOfBuffer(index, calls.overlap === 'apart' || each === stackPointer)]),
  );
  return path;
}

/** Ends a path whose arguments are of another class. */
export function requireTests(path: Path): void {
  const { calls } = path.setting;
  for (const { test, holds } of calls.shape.tests) {
    if (path.holds(conditionOf(test, calls, calls.addresses)) !== holds) throw IMPOSSIBLE;
  }
}

function expectedResult({ setting: { calls }, knowledge, buffers }: Path, answer: Answer): Term {
  const { subject, inputs } = calls;
  if (answer.kind === 'number') return resize(calls.size(answer.value), resultWidth(subject));
  if (answer.kind === 'pointer')
    return add(calls.addresses[answer.buffer], multiply(calls.size(answer.index), inputs.size(subject.unit)));
  const window = { first: calls.count(answer.index, knowledge.parameters), count: 1 };
  const unitIn = (buffer: number): Term => buffers.units.at(knowledge, buffer, window)[0];
  if (answer.kind === 'unit') return unitIn(answer.buffer);
  const [a, b] = [answer.buffer, answer.other].map((buffer) => folded(unitIn(buffer), answer.ignoresCase));
  return orderOf(a, b);
}

const NULL: Answer = { kind: 'number', value: linear(0) };

export function judgeReturn(path: Path): void {
  const { subject, shape, stackPointer } = path.setting.calls;
  if (!callerIsUnharmed(subject, path.machine, stackPointer).every((each) => path.holds(each)))
    throw new Mistake("the caller's registers may be changed");
  const isRefused = path.allocation === 'refused';
  const answer = isRefused ? NULL : (shape.result as Answer | undefined);
  // Any block would do for the harness, but here only the one that was asked for is known to be right.
  const callee = subject.returns === 'block' ? { ...subject, returns: 'pointer' as const } : subject;
  if (answer && !path.holds(resultIsRight(callee, path.machine, expectedResult(path, answer))))
    throw new Mistake('the result may be wrong');
  path.variables.judge();
  if (!isRefused && !path.buffers.isComplete(path.knowledge))
    throw new Mistake('some of the output may not be written');
}
