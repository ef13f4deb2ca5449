/** From a path that goes wrong to a call that `run` can make. */

import {
  addMark,
  type Case,
  type Content,
  contentOf,
  copyCase,
  setScalar,
  unitsToBytes,
} from '../../contracts/case.ts';
import type { Limits, Solver } from '../../engines/symbolic/solver.ts';
import { atMost, equal, equalsZero } from '../../engines/symbolic/terms/comparisons.ts';
import { evaluate, type Model, symbolsIn } from '../../engines/symbolic/terms/evaluate.ts';
import { allOf, and, anyOf, or } from '../../engines/symbolic/terms/logic.ts';
import { constant, type Term } from '../../engines/symbolic/terms/term.ts';
import { JUNK } from '../../harness/caller/junk.ts';
import { withHarness } from '../../harness/harness.ts';
import { FREE_RANGES, homeOf, RETURN_ADDRESS, usualAddress } from '../../harness/memory/addresses.ts';
import { CANARY } from '../../harness/memory/statics.ts';
import type { Subject } from '../../harness/subject.ts';
import { castTo } from '../../signature/integers.ts';
import { PAGE, type Range } from '../../x86/image.ts';
import type { Area, Location } from '../scene/areas.ts';
import { charJunk } from '../scene/arguments.ts';
import type { Scene } from '../scene/scene.ts';
import { SYSTEM_FLAGS_ON_ENTRY, settingName } from '../scene/start.ts';
import { canaryOf } from '../scene/statics.ts';

/** The junks that between them give every place of the stack pointer. */
const JUNKS = [...Array(16).keys()];
const HOME_SIZE = 1024 * PAGE;

const stackPointers = (subject: Subject): number[] =>
  withHarness(subject, ({ stack }) => JUNKS.map((junk) => stack.entryFor(junk)));

const is = (term: Term, value: number): Term => equal(term, constant(value, term.width));

/** What `run` cannot vary. */
function asInHarness({ subject, stack, returnAddress }: Scene, junks: number): Term[] {
  return [
    anyOf([...new Set(stackPointers(subject).slice(0, junks))].map((entry) => is(stack.origin, entry))),
    is(returnAddress, RETURN_ADDRESS),
    is(SYSTEM_FLAGS_ON_ENTRY, 0),
    is(canaryOf(subject.abi.bits), CANARY.value),
  ];
}

function placedIn(scene: Scene, rangesFor: (buffer: number) => Range[]): Term {
  const liesIn = (address: Term, size: number, { start, end }: Range): Term =>
    and(atMost(constant(start, address.width), address), atMost(address, constant(end - size, address.width)));
  return allOf(
    scene.locations.map(({ area }, index) => {
      const size = scene.situation.buffers[index].units.length * scene.subject.unit;
      const owner = scene.locations.findIndex((each) => each.area === area);
      const address = scene.addresses[index];
      const placed = anyOf(rangesFor(owner).map((range) => liesIn(address, size, range)));
      return size === 0 ? or(placed, equalsZero(address)) : placed;
    }),
  );
}

/** From the plainest: each buffer at its usual address, or apart from the other, or anywhere. */
export type Placement = 'usual' | 'apart' | 'anywhere';

/** Values for a call that meets the constraints, and that the harness can make. */
export function modelFor(
  scene: Scene,
  constraints: Term[],
  placement: Placement,
  solver: Solver,
  limits: Limits,
): Promise<Model | undefined> {
  const { buffers, scalars } = scene.situation;
  const { abi, unit } = scene.subject;
  const from = (start: number, size: number): Range[] => [{ start, end: start + size }];
  const rangesFor = {
    usual: (buffer: number) => from(usualAddress(buffer, abi.bits), buffers[buffer].units.length * unit),
    apart: (buffer: number) => from(homeOf(buffer, abi.bits), HOME_SIZE),
    anywhere: () => FREE_RANGES[abi.bits],
  }[placement];
  const replayable = [...asInHarness(scene, placement === 'usual' ? 1 : JUNKS.length), placedIn(scene, rangesFor)];
  return solver.solve([...constraints, ...replayable], [...buffers.flatMap(({ units }) => units), ...scalars], limits);
}

function markSurroundings(content: Content, { area, offset }: Location, model: Model): void {
  // The harness has one value for each byte, so the first that the routine saw goes last, and wins.
  for (const pieces of area.surroundings.filter(Boolean).toReversed()) {
    for (const { start, value } of pieces.values()) {
      if (symbolsIn([value]).every((each) => model.has(each)))
        addMark(content, start - offset, Number(evaluate(value, model)));
    }
  }
}

export function caseOf(scene: Scene, model: Model): Case {
  const { subject, situation, locations, addresses } = scene;
  const { unit, roles, places, abi } = subject;
  const numberOf = (term: Term): number => Number(evaluate(term, model));
  const unitAt = (area: Area, offset: number): number => numberOf(area.pieceAt(offset, 0).value);
  const buffers = locations.map((location, index) => {
    const values = situation.buffers[index].units.map((_, at) => unitAt(location.area, location.offset + at * unit));
    const content = contentOf(unitsToBytes(values, unit), values.length * unit, unit);
    content.address = numberOf(addresses[index]);
    markSurroundings(content, location, model);
    return content;
  });
  const junk = JUNKS[stackPointers(subject).indexOf(numberOf(scene.stack.origin))];
  const call: Case = { buffers, scalars: [], junk };
  const settings = new Map([...model].filter(([symbol]) => settingName(symbol) !== undefined));
  for (const [slot, { isBuffer, index }] of roles.slots.entries()) {
    if (isBuffer) continue;
    let value = evaluate(situation.scalars[index], model);
    if (roles.scalars[index].type === 'char') {
      // Its junk is part of the `int` up to bit 31, and part of the start state above that.
      const junkBits = charJunk(places[slot], abi.bits);
      const whole = settings.get(junkBits) ?? 0n;
      value |= BigInt.asUintN(32, (whole >> BigInt(8 * unit)) << BigInt(8 * unit));
      if (abi.bits === 32) settings.delete(junkBits);
    }
    const { integer } = roles.scalars[index];
    setScalar(call, index, integer ? castTo(integer, value) : value);
  }
  if (settings.size === 0) return call;
  return { ...call, start: Object.fromEntries([...settings].map(([symbol, value]) => [settingName(symbol), value])) };
}

/**
 * The call with a junk that the harness does not pass it with, if there is one. The junk also decides which allocation
 * fails, what else a stand-in does, and whether a call is the first.
 */
export function withTellingJunk(subject: Subject, call: Case): Case | undefined {
  const calls = [call, ...Array.from({ length: JUNK.count }, (_, junk) => ({ ...call, junk }))];
  return withHarness(subject, (harness) => calls.find((each) => harness.call(copyCase(each)) !== 0));
}
