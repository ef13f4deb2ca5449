/** What the page and its worker say to each other. All of it is plain data. */

import type { Count } from '../compare/counts.ts';
import type { Case } from '../contracts/case.ts';
import type { InputError } from '../errors.ts';
import type { AnyFinding, Doubt, Warning } from '../findings/finding.ts';
import type { Site } from '../findings/site.ts';
import type { Verdict } from '../harness/kinds.ts';
import type { Callee } from '../harness/subject.ts';
import type { Goal, Shortfalls } from '../lessons/exercise.ts';
import type { LessonCall, Passage } from '../lessons/lesson.ts';
import type { Outline } from '../lessons/outline.ts';
import type { ProofReport } from '../prove/prove.ts';
import type { StepView } from '../report/trace/step-text.ts';
import type { SweepReport } from '../sweep/conclude.ts';
import type { Recording } from '../trace/recording.ts';
import type { RegisterUse } from '../trace/registers.ts';
import type { AbiName } from '../x86/conventions.ts';
import type { OutcomeMap } from './outcome-map.ts';
import type { Call, PageCode } from './state.ts';

/** The name that the editor's text goes by. */
export const FILE = 'routine.s';

export interface Problem {
  message: string;
  line?: number;
}

export const problemOf = ({ reason, place }: InputError): Problem => ({
  message: reason,
  line: place?.file === FILE ? place.line : undefined,
});

export interface RoutineFacts extends Pick<Callee, 'abi' | 'places' | 'roles' | 'unit'> {
  symbol: string;
  function: string;
  abiName: AbiName;
  /** The greatest length that a call can have, which is seldom finite. */
  longest: number;
}

export type ShownFinding = Omit<AnyFinding, 'observation' | 'reproduce'> & {
  /** Missing if it is too long for the stepper. */
  call?: Call;
  callText: string;
};

export interface Judgement {
  verdict: Verdict;
  findings: ShownFinding[];
  doubts: Doubt[];
  warnings: Warning[];
  notes: string[];
}

export interface Run extends Judgement {
  recording: Recording;
  /** The vector registers that its instructions name. Others may change too, as under vzeroupper. */
  vectors: RegisterUse[];
  callText: string;
  /** Missing if the call did not return, or the function returns nothing. */
  result?: string;
}

/** Code that assembles has something to show, even when its settings or the arguments are wrong. */
export interface RunReply {
  outline: Outline;
  /** Whether the chosen routine is no longer in the source. */
  hasLapsed: boolean;
  called?: { routine: RoutineFacts; call: Call };
  /** One of these two is there. */
  run?: Run;
  problem?: Problem;
}

interface RoutineJudgement extends Judgement {
  routine: RoutineFacts;
  /** What puts this routine in the stepper. */
  code: PageCode;
}

export interface RoutineSweep extends RoutineJudgement, Pick<SweepReport, 'cases' | 'longest' | 'coverage' | 'reach'> {
  kind: 'sweep';
  maps: OutcomeMap[];
}

export interface RoutineProof
  extends RoutineJudgement,
    Pick<ProofReport, 'proved' | 'everyLength' | 'loops' | 'stop' | 'paths' | 'coverage'> {
  kind: 'proof';
  /** What may be anything in the calls that it covers. */
  freedoms: string[];
}

export type RoutineCheck = RoutineSweep | RoutineProof;
export type Method = RoutineCheck['kind'];

export interface CheckReply {
  /** One for each routine; or two, if an exercise asks for a proof. */
  checks: RoutineCheck[];
  /** The source's other routines. */
  unchecked: string[];
  /** If an exercise was marked. */
  shortfalls?: Shortfalls;
}

/** A passage of a lesson, as the page shows it. */
export type Block =
  | Exclude<Passage, { kind: 'run' | 'trace' | 'compare' }>
  | { kind: 'run'; call: LessonCall; run: Run }
  | { kind: 'trace'; call: LessonCall; callText: string; start: number; steps: (StepView & { site: Site })[] }
  | {
      kind: 'compare';
      count: Count;
      measure: 'length' | 'index';
      lengths: number[];
      routines: { name: string; cells: { count?: number; call: LessonCall }[] }[];
      chart: boolean;
    };

/** What came of trying a teacher's goal. */
export interface Trial {
  /** Why no routine can meet it. */
  fault?: string;
  /** Why perhaps none can. */
  warning?: string;
}

export interface Jobs {
  run(input: { code: PageCode; call?: Call }): RunReply;
  check(input: { code: PageCode; method: Method; goal?: Goal }): CheckReply;
  trial(input: { code: PageCode & { as: string }; goal: Goal }): Trial;
  spell(input: { code: PageCode; call: Case }): Call;
  lesson(input: string): Block[];
}

export type JobName = keyof Jobs;
export type Input<Name extends JobName> = Parameters<Jobs[Name]>[0];
export type Output<Name extends JobName> = ReturnType<Jobs[Name]>;

export interface JobRequest {
  name: JobName;
  input: unknown;
}

export type WorkerMessage =
  | { kind: 'ready' }
  | { kind: 'progress'; fraction: number }
  | { kind: 'done'; output: unknown }
  /** After a `crash` the worker is not to be trusted with another job. */
  | { kind: 'refused' | 'crash'; problem: Problem };
