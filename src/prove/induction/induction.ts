/** One thread's share of a proof for every length: some of the classes of calls, each by induction. */

import type { CallClass } from '../../contracts/meaning/classes.ts';
import { classesOf } from '../../contracts/meaning/classes.ts';
import { hasMeaning } from '../../contracts/meaning/standard.ts';
import { termCount } from '../../engines/symbolic/terms/term.ts';
import { RemarkLog, type Remarks } from '../../harness/remarks.ts';
import type { Subject } from '../../harness/subject.ts';
import type { Task } from '../../threads/threads.ts';
import { CompiledRoutine } from '../paths/code.ts';
import { freeMemory, refuter } from '../paths/store.ts';
import { StaticData } from '../scene/statics.ts';
import { Calls, overlapsOf } from './calls.ts';
import { IMPOSSIBLE } from './linear/facts.ts';
import type { Meter } from './linear/projection.ts';
import { EMPTY_HEAD } from './loops/head.ts';
import { type Loop, loopsIn } from './loops/summary.ts';
import { CROSSES_PAGE } from './path/buffers.ts';
import { Mistake } from './path/endings.ts';
import { entryPath } from './path/ends.ts';
import type { Knowledge } from './path/knowledge.ts';
import { Search, type SearchOptions } from './search.ts';
import { isOnlyLonger, type Witness, witnessOf } from './witness.ts';

export interface InductionOptions {
  /** Shorter calls are left out. */
  shortest: number;
  /** Looks only for a fault, and proves nothing. */
  isSketch: boolean;
  /** For each class of calls. */
  mostWork: number;
  timeoutMs: number;
  /** Which of how many threads this is. */
  index: number;
  threads: number;
}

/** Why a class of calls was not proved. */
export interface Halt {
  at: number | undefined;
  reason: string;
  /** Calls that may go wrong. */
  witnesses: (Witness & { isMistake: boolean })[];
}

export interface InductionResult {
  /** By their order, the first is the same however many threads there are. */
  halts: (Halt & { order: number })[];
  loops: Loop[];
  covered: number[];
  remarks: Remarks;
  paths: number;
}

const MOST_TERMS = 600_000;
const MOST_TURNS = 6;
const CHECK_EVERY = 20_000;
/** The work that finding calls to try may take. */
const FOR_WITNESSES = 3_000_000;

class Exhausted {
  readonly reason: string;

  constructor(reason: string) {
    this.reason = reason;
  }
}

class Allowance implements Meter {
  left = 0;
  private nextCheck = 0;
  private readonly deadline: number;
  private readonly onWork: () => void;

  constructor(timeoutMs: number, onWork: () => void) {
    this.deadline = Date.now() + timeoutMs;
    this.onWork = onWork;
  }

  spend(work: number): void {
    this.left -= work;
    this.nextCheck -= work;
    if (this.left < 0) throw new Exhausted('it has too many cases');
    if (this.nextCheck > 0) return;
    this.nextCheck = CHECK_EVERY;
    this.onWork();
    if (Date.now() >= this.deadline) throw new Exhausted('time ran out; raise --timeout');
    if (termCount() > MOST_TERMS) throw new Exhausted('its formulas grow too large');
  }
}

/** Why induction cannot take a routine at all, if it cannot. */
export function obstacleToInduction({ contract }: Subject): string | undefined {
  if (!hasMeaning(contract)) return 'a proof against a twin reaches only some lengths';
  const searches = classesOf(contract).some(({ result }) => result?.kind === 'search');
  return searches ? 'a search for a set or a substring is proved only to a length' : undefined;
}

/** Groups of classes that between them hold every call. A group with a broader class is proved if that one is. */
function groupsOf(subject: Subject, shortest: number): { broader?: Calls; narrow: Calls[] }[] {
  const classes = hasMeaning(subject.contract) ? classesOf(subject.contract) : [];
  const callsOf = (shape: CallClass): Calls[] =>
    overlapsOf(shape).map((each) => new Calls(subject, shape, each, shortest));
  const broad = [...new Set(classes.flatMap(({ broader }) => broader ?? []))].map((shape) => ({
    // Its calls are as long as their strings, of which it says nothing. It is read as if they ended where it stops.
    broader: new Calls(subject, shape, 'apart', 0),
    narrow: classes.filter(({ broader }) => broader === shape).flatMap(callsOf),
  }));
  return [
    ...classes
      .filter(({ broader }) => !broader)
      .flatMap(callsOf)
      .map((each) => ({ narrow: [each] })),
    ...broad,
  ];
}

function haltOf(calls: Calls, { stops, turns }: Search, allowance: Allowance): Halt {
  const [{ at, snag }] = stops;
  const halt: Halt = { at, reason: snag.reason, witnesses: [] };
  const suspect = (knowledge: Knowledge, isMistake: boolean): void => {
    const witness = witnessOf(calls, knowledge);
    if (witness) halt.witnesses.push({ ...witness, isMistake });
  };
  allowance.left = FOR_WITNESSES;
  try {
    for (const { knowledge, snag } of stops) suspect(knowledge, snag instanceof Mistake);
    // A turn that short calls take too says nothing new.
    const late = turns.slice(-10 * MOST_TURNS).filter((each) => isOnlyLonger(calls, each));
    for (const knowledge of late.slice(-MOST_TURNS)) suspect(knowledge, false);
  } catch (ending) {
    if (!(ending instanceof Exhausted)) throw ending;
  }
  return halt;
}

export function induce(subject: Subject, options: InductionOptions, onWork: () => void = () => {}): InductionResult {
  const { program } = subject.routine;
  const remarks = new RemarkLog();
  const shared = { code: new CompiledRoutine(program), statics: new StaticData(program, remarks) };
  const allowance = new Allowance(options.timeoutMs, onWork);
  const halts: InductionResult['halts'] = [];
  const loops: Loop[] = [];
  let paths = 0;

  function attempt(calls: Calls, manner: Omit<SearchOptions, 'meter'>): Halt | undefined {
    freeMemory();
    allowance.left = options.mostWork;
    let search: Search | undefined;
    let halt: Halt | undefined;
    try {
      search = new Search(entryPath({ ...shared, calls }, allowance, refuter), { meter: allowance, ...manner });
      search.run();
    } catch (ending) {
      // There is no such call.
      if (ending === IMPOSSIBLE && !search) return undefined;
      if (ending !== EMPTY_HEAD && !(ending instanceof Exhausted)) throw ending;
      halt = {
        at: undefined,
        reason: ending instanceof Exhausted ? ending.reason : 'no invariant was found',
        witnesses: [],
      };
    }
    paths += search?.paths ?? 0;
    if (search?.stops.length) return haltOf(calls, search, allowance);
    if (search && !halt) loops.push(...loopsIn(calls, search.rounds));
    return halt;
  }

  function prove(calls: Calls): Halt | undefined {
    // Once one class has failed, there is no proof to be had, and the others are only searched for a fault.
    const isSketch = options.isSketch || halts.length > 0;
    const first = attempt(calls, { isSketch });
    if (!first || isSketch || first.at === undefined) return first;
    for (const manner of [...(first.reason === CROSSES_PAGE ? [{ knowsPages: true }] : []), { isFine: true }]) {
      const again = attempt(calls, manner);
      if (!again) return undefined;
      first.witnesses.push(...again.witnesses);
    }
    return first;
  }

  for (const [order, { broader, narrow }] of groupsOf(subject, options.shortest).entries()) {
    if (order % options.threads !== options.index || (broader && !prove(broader))) continue;
    for (const calls of narrow) {
      const halt = prove(calls);
      if (!halt) continue;
      halts.push({ ...halt, order });
      break;
    }
  }
  return { halts, loops, covered: shared.code.covered(), remarks: remarks.list(), paths };
}

export const INDUCE: Task<InductionOptions, InductionResult> = {
  name: 'induce',
  run: (subject, options, { onProgress }) => induce(subject, options, () => onProgress(0)),
};
