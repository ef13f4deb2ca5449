/** What the page and its worker say to each other. All of it is plain data. */

import type { Case } from '../contracts/case.ts';
import type { Roles } from '../contracts/roles.ts';
import type { Doubt, Finding, Warning } from '../findings/finding.ts';
import type { Verdict } from '../harness/kinds.ts';
import type { SweepReport } from '../sweep/conclude.ts';
import type { Passage } from '../teaching/lessons/lesson.ts';
import type { Recording } from '../teaching/trace/recording.ts';
import type { RegisterUse } from '../teaching/trace/registers.ts';
import type { AbiName } from '../x86/conventions.ts';
import type { OutcomeMap } from './outcome-map.ts';
import type { Call, Code } from './state.ts';

/** The name that the editor's text goes by. */
export const FILE = 'routine.s';

export interface Problem {
  message: string;
  line?: number;
}

export interface RoutineFacts {
  symbol: string;
  function: string;
  abi: AbiName;
  roles: Roles;
  unit: number;
  /** The other routines in the source, which are not run. */
  others: string[];
}

export type ShownFinding = Omit<Finding, 'observation' | 'reproduce'> & { call: Call; callText: string };

export interface Judgement {
  verdict: Verdict;
  findings: ShownFinding[];
  doubts: Doubt[];
  warnings: Warning[];
}

export interface Run extends Judgement {
  recording: Recording;
  /** The vector registers that its instructions name. Others may change too, as under vzeroupper. */
  vectors: RegisterUse[];
  callText: string;
  /** Missing if the call did not return, or the function returns nothing. */
  result?: string;
}

/** Code that assembles has facts to show, even when the arguments are wrong. */
export type RunReply = { routine: RoutineFacts; call: Call } & ({ run: Run } | { problem: Problem });

export interface CheckReply extends Judgement, Pick<SweepReport, 'cases' | 'longest' | 'coverage' | 'reach' | 'notes'> {
  routine: RoutineFacts;
  maps: OutcomeMap[];
}

export interface Jobs {
  run(input: { code: Code; call?: Call }): RunReply;
  check(input: Code): CheckReply;
  spell(input: { code: Code; call: Case }): Call;
  lesson(input: string): Passage[];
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
