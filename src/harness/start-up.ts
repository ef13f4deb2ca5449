/** Makes a routine ready to call: its program's constructors run first, as they do before `main`. */

import { type Contract, MAX_BUFFERS } from '../contracts/contract.ts';
import { declaredContract } from '../contracts/declared/contract.ts';
import { CONTRACTS } from '../contracts/known.ts';
import { addressesIn } from '../engines/machine.ts';
import { InputError } from '../errors.ts';
import { hex, symbolAt } from '../objects/locate.ts';
import { HIGH_IMAGE_BASE, IMAGE_BASE, type Program, type StartUp } from '../objects/program.ts';
import type { Routine } from '../objects/routine.ts';
import { decode } from '../x86/decode.ts';
import { PAGE } from '../x86/image.ts';
import { asksProcessor } from '../x86/levels.ts';
import { FIRST_CALL } from './caller/junk.ts';
import { type Harness, withHarness } from './harness.ts';
import { homeOf, isFree } from './memory/addresses.ts';
import { typicalCase } from './reference/measure.ts';
import { type Conditions, calleeOf, type Subject, systemAbiOf } from './subject.ts';

/** For each constructor, in instructions. */
const BUDGET = 200_000_000;

/** An executable cannot be moved, and the stack and the buffers have their own places. */
function checkImagePlace({ program: { base, image, bits }, name }: Routine): void {
  if (base === IMAGE_BASE || base === HIGH_IMAGE_BASE) return;
  const end = base + image.length;
  const homes = Array.from({ length: MAX_BUFFERS }, (_, index) => homeOf(index, bits));
  if (isFree({ start: base, end }, bits) && homes.every((home) => end < home - PAGE || base > home + PAGE)) return;
  throw new InputError(
    `this executable must lie at ${hex(base)}, where no program can be put; give its objects instead`,
    { file: name },
  );
}

/** Runs the harness's routine as a constructor. Gives why its work cannot be used, if it cannot. */
function construct(harness: Harness): string | undefined {
  const { fence, machine, subject } = harness;
  harness.prepare({ ...typicalCase(subject), junk: FIRST_CALL.from });
  const stop = harness.run(BUDGET);
  harness.judge(stop);
  if (stop === 'budget') return 'it takes too long';
  if (!harness.returned) {
    const obstacle = stop === 'left' ? harness.missingCode() : fence.referee.obstacle;
    return obstacle ?? `it stops at ${symbolAt(subject.routine.program, machine.stoppedAt)}`;
  }
  return fence.allocator?.all.some(({ state }) => state === 'live') ? 'it keeps a block from malloc' : undefined;
}

/** The program as its constructors leave it. If one cannot be run, a call that uses their data gets no verdict. */
function started(routine: Routine, { constructors, data, settled }: StartUp, conditions: Conditions): Program {
  const linked = routine.program;
  // Any call will do to enter a function that takes nothing.
  const callee = calleeOf(CONTRACTS.get('strlen') as Contract, systemAbiOf(routine));
  const start = { linked, asksProcessor: false };
  let program: Program = { ...linked, startUp: undefined, started: start };
  for (const entry of constructors) {
    const subject = { ...callee, ...conditions, reads: 'page' as const, routine: { ...routine, program, entry } };
    const obstacle = withHarness(subject, (harness) => {
      const why = construct(harness);
      const ran = addressesIn(harness.machine.takeCoverage());
      start.asksProcessor ||= ran.some((address) => asksProcessor(decode(program, address)));
      program = { ...program, ...harness.fence.statics.contents() };
      return why;
    });
    if (obstacle === undefined) continue;
    const reason = `it uses data that the constructor ${symbolAt(linked, entry)} may set, which cannot be run: ${obstacle}`;
    const gaps = data.map((range) => ({ ...range, kind: 'unsupported' as const, reason }));
    return { ...linked, startUp: undefined, started: start, gaps: [...linked.gaps, ...gaps] };
  }
  for (const { start: from, end } of settled) {
    if (from >= linked.base && end <= linked.base + linked.image.length)
      program.image.set(linked.image.subarray(from - linked.base, end - linked.base), from - linked.base);
  }
  return program;
}

function ready(routine: Routine, conditions: Conditions): Routine {
  checkImagePlace(routine);
  const { twin, ...alone } = routine;
  const { startUp } = routine.program;
  const own = startUp ? { ...routine, program: started(alone, startUp, conditions) } : routine;
  return twin ? { ...own, twin: { ...twin, routine: ready(twin.routine, conditions) } } : own;
}

/** A routine that has a twin follows the twin's signature, and no other contract. */
export function subjectOf(routine: Routine, named: Contract, conditions: Conditions): Subject {
  const contract = routine.twin ? declaredContract({ ...routine.twin.declaration, name: routine.symbol }) : named;
  return {
    routine: ready(routine, conditions),
    ...calleeOf(contract, systemAbiOf(routine), routine.convention),
    ...conditions,
  };
}
