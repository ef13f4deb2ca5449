/** Proves situations of one routine: every path of each, at every alignment that the routine can tell apart. */

import type { Case } from '../../contracts/case.ts';
import { strategyOf } from '../../contracts/strategies/choose.ts';
import type { Strategy } from '../../contracts/strategies/strategy.ts';
import type { Answer, Limits, Solver } from '../../engines/symbolic/solver.ts';
import type { Model } from '../../engines/symbolic/terms/evaluate.ts';
import { FALSE, type Term, termCount } from '../../engines/symbolic/terms/term.ts';
import { RemarkLog } from '../../harness/remarks.ts';
import { budgetFor } from '../../harness/rules/budget.ts';
import type { Subject } from '../../harness/subject.ts';
import { agreement } from '../scene/aliasing.ts';
import { type Location, locate } from '../scene/areas.ts';
import { type Alignments, Scene } from '../scene/scene.ts';
import type { Situation } from '../scene/situation.ts';
import { StaticData } from '../scene/statics.ts';
import { caseOf, modelFor, withTellingJunk } from '../verdict/counterexample.ts';
import { type Shared, SymbolicCall } from './call.ts';
import { CompiledRoutine } from './code.ts';
import { AlignmentNeeded, Leak, OUT_OF_MEMORY, OUT_OF_TIME, Suspicion } from './endings.ts';
import type { Memory } from './memory.ts';
import { ALREADY_PROVED, Paths } from './paths.ts';
import { Secrets } from './secrets.ts';
import { freeMemory, refuter } from './store.ts';
import { realSurroundings } from './surroundings.ts';

/** Why a situation was not proved. Plain data. */
export interface Setback {
  /** The instruction at which the path ended. */
  at: number;
  /** A call that takes the path. It is a finding only if the harness fails it. */
  call?: Case;
  /** For a leak: a call with other contents, which parts from the first there. */
  twin?: Case;
  /** Why there is no proof, unless the harness fails the call. Missing if it ought to. */
  obstacle?: string;
}

/** Terms are dropped between scenes when there are so many. One scene may go on to the second figure. */
const TERMS = { usual: 150_000, most: 600_000 };
const MOST_UNSHOWN = 16;

export class Prover implements Shared {
  readonly subject: Subject;
  readonly code: CompiledRoutine;
  readonly statics: StaticData;
  readonly remarks = new RemarkLog();
  paths = 0;
  private readonly strategy: Strategy;
  private readonly solver: Solver;
  private readonly limits: Limits;

  constructor(subject: Subject, solver: Solver, limits: Limits) {
    this.subject = subject;
    this.strategy = strategyOf(subject);
    this.solver = solver;
    this.limits = limits;
    this.code = new CompiledRoutine(subject.routine.program);
    this.statics = new StaticData(subject.routine.program, this.remarks);
  }

  checkLimits(): void {
    if (Date.now() >= this.limits.deadline || this.limits.isCancelled()) throw OUT_OF_TIME;
    if (termCount() > TERMS.most) throw OUT_OF_MEMORY;
  }

  /** Throws OUT_OF_TIME. With `constantTime`, the claim is that the contents stay secret, and not that results are right. */
  prove(situation: Situation, claim: 'correct' | 'constantTime'): Promise<Setback | undefined> {
    const { obstacle } = situation;
    if (obstacle !== undefined) return Promise.resolve({ at: this.subject.routine.entry, obstacle });
    const secrets = claim === 'constantTime' ? new Secrets(situation) : undefined;
    return this.proveAligned(situation, locate(situation, this.subject.unit), {}, secrets);
  }

  private budgetOf({ buffers }: Situation): number {
    const { unit, budget } = this.subject;
    const usages = buffers.map(({ units }) => ({ extent: units.length * unit, readable: units.length }));
    return budgetFor(this.strategy, usages, budget);
  }

  private async proveAligned(
    situation: Situation,
    locations: Location[],
    alignments: Alignments,
    secrets: Secrets | undefined,
  ): Promise<Setback | undefined> {
    if (termCount() > TERMS.usual) freeMemory();
    const ending = await this.proveScene(new Scene(this.subject, situation, locations, alignments), secrets);
    if (!Array.isArray(ending)) return ending;
    for (const finer of ending) {
      const setback = await this.proveAligned(situation, locations, { ...alignments, ...finer }, secrets);
      if (setback) return setback;
    }
    return undefined;
  }

  /** Gives a list of alignments if it must be proved at each of those instead. */
  private async proveScene(scene: Scene, secrets: Secrets | undefined): Promise<Setback | Alignments[] | undefined> {
    if (scene.assumptions.includes(FALSE)) return undefined;
    const paths = new Paths(refuter, scene.assumptions, this.budgetOf(scene.situation));
    /** Other paths may have a call to show for the same fault, so the search goes on for a while. */
    const unshown: Setback[] = [];
    do {
      const call = new SymbolicCall(this, scene, paths, secrets);
      this.paths++;
      try {
        this.checkLimits();
        call.run();
      } catch (ending) {
        if (ending === ALREADY_PROVED) continue;
        if (ending instanceof AlignmentNeeded) {
          const isRuledOut = (condition: Term): boolean => refuter.rule(condition, paths.constraints)?.holds === false;
          return ending.anchor.refine(ending.bits, isRuledOut).map((finer) => ({ [ending.anchor.name]: finer }));
        }
        // A RangeError is a term too deep for the stack.
        if (ending === OUT_OF_MEMORY || ending instanceof RangeError)
          return { at: call.at, obstacle: 'its formulas grow too large' };
        if (!(ending instanceof Suspicion)) throw ending;
        const setback = await this.investigate(
          ending,
          scene,
          paths,
          call.memory,
          ending instanceof Leak ? secrets : undefined,
        );
        const shown = setback?.call && (setback.twin ? setback.call : withTellingJunk(this.subject, setback.call));
        if (shown) return { ...setback, call: shown, at: call.at };
        if (setback && unshown.push({ ...setback, at: call.at }) === MOST_UNSHOWN) break;
      }
    } while (paths.next());
    return unshown[0];
  }

  /** Asks the solver whether any call takes a path that ended badly. */
  private async investigate(
    { obstacle }: Suspicion,
    scene: Scene,
    paths: Paths,
    memory: Memory,
    leaked: Secrets | undefined,
  ): Promise<Omit<Setback, 'at'> | undefined> {
    const { solver, limits } = this;
    const answerFor = async (constraints: Term[]): Promise<Answer> => {
      const { answer, reasons } = await solver.check(constraints, limits);
      paths.relyOn(reasons.filter((each) => paths.constraints.includes(each)));
      return answer;
    };
    const constraints = [...scene.inAddressSpace(), ...paths.constraints];
    let answer = await answerFor(constraints);
    let model: Model | undefined;
    for (const placement of ['usual', 'apart', 'anywhere'] as const) {
      if (answer === 'possible' && !model && placement === 'anywhere') {
        constraints.unshift(...agreement(scene));
        answer = await answerFor(constraints);
      }
      if (answer === 'possible') {
        const neighbours = model ? [] : realSurroundings(scene, memory, constraints, placement === 'anywhere');
        model ??= await modelFor(scene, [...constraints, ...neighbours], placement, solver, limits);
      }
    }
    if (answer === 'impossible') return undefined;
    if (!model) {
      this.checkLimits();
      const cause =
        answer === 'possible'
          ? 'it may go wrong, but only in a state that `run` cannot set up'
          : 'a question was too hard for the solver';
      return { obstacle: obstacle ?? cause };
    }
    const call = caseOf(scene, model);
    return leaked ? { call, twin: caseOf(scene, leaked.secondCall(model)) } : { call, obstacle };
  }
}
