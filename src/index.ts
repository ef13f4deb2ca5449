/** The public library. Everything here is a promise to users: add to it, but change nothing. */
import { availableParallelism } from 'node:os';
import { type Argument, parseCase } from './arguments/parse-case.ts';
import type { Placement, Setup } from './arguments/placement.ts';
import type { Contract } from './contracts/contract.ts';
import { reportCall } from './findings/call-report.ts';
import type { Verdict } from './harness/kinds.ts';
import { observe } from './harness/observe.ts';
import { optionsOf } from './library/options.ts';
import { type ProjectOptions, type SurveyResult, surveyFor, type Targets } from './library/survey.ts';
import { sweepMethod } from './library/sweep-method.ts';
import { type Assembled, assembleRoutine, type Options, subjectsFor, type Target } from './library/targets.ts';
import { FILE_SOURCES } from './load/catalogue/samples.ts';
import { onlySubject } from './load/subjects.ts';
import { callReportText } from './report/call/call-text.ts';
import { type CallJson, callJson, type SweepJson } from './report/json.ts';
import { PLAIN } from './report/parts/style.ts';
import { DEFAULT_SEED } from './sweep/conclude.ts';
import type { Depth } from './sweep/plan/plan.ts';
import { WHOLE } from './sweep/running/runner.ts';

export type { Parameter, Span } from './contracts/contract.ts';
export { defineContract } from './contracts/define.ts';
export { InputError } from './errors.ts';
export type { Kind } from './harness/kinds.ts';
export type { ProveOptions, ProveResult } from './library/prove.ts';
export type { FindingJson as Finding } from './report/json.ts';
export type { Argument, Assembled, Contract, Options, Target, Targets, Verdict };

/** The placing options of `fencepost run`: one value for all buffers, or values by name. */
export type RunOptions = Options & { junk?: number; set?: Record<string, number | bigint> } & {
  [Option in Exclude<keyof Placement, 'junk'>]?: string | number | Record<string, string | number>;
};

export interface CheckOptions extends ProjectOptions {
  depth?: Depth;
  seed?: number;
  jobs?: number;
}

/** As `--json` prints them, with the report that the command would print as `text`. */
export type RunResult = CallJson & { text: string };
export interface CheckResult extends SurveyResult<SweepJson, 'pass'> {}

/** Assembles source text that holds one routine, or the one that `symbol` names. */
export async function assemble(source: string | Uint8Array, options: Options = {}): Promise<Assembled> {
  return assembleRoutine(source, optionsOf('assemble', options));
}

function placementOf(options: RunOptions): Setup {
  const placement: Setup = {
    junk: options.junk,
    set: Object.entries(options.set ?? {}).map((entry) => entry.join('=')),
  };
  for (const option of ['align', 'guard', 'at', 'before', 'after'] as const) {
    const given = options[option] ?? {};
    placement[option] =
      typeof given === 'object' ? Object.entries(given).map((entry) => entry.join('=')) : [`${given}`];
  }
  return placement;
}

/** Makes one call, with arguments that follow the function's C signature. */
export async function run(target: Target, values: readonly Argument[], given: RunOptions = {}): Promise<RunResult> {
  const options = optionsOf('run', given);
  const subject = onlySubject(await subjectsFor(target, options), `${target}`);
  const report = reportCall(subject, observe(subject, parseCase(subject, values, placementOf(options), FILE_SOURCES)));
  return { ...callJson(report), text: callReportText(report, PLAIN).join('\n') };
}

/** Sweeps every routine that the targets mean. */
export async function check(targets: Targets, given: CheckOptions = {}): Promise<CheckResult> {
  const options = optionsOf('check', given);
  const { depth = 'normal', seed = DEFAULT_SEED } = options;
  // A contract given in code cannot go to another thread.
  const isShareable = !options.contract && ![targets].flat().some((target) => (target as Assembled)?.contract);
  const jobs = isShareable ? (options.jobs ?? availableParallelism()) : 1;
  return surveyFor(targets, options, (projects) =>
    sweepMethod({ depth, seed, jobs, share: WHOLE, contractFiles: [] }, projects),
  );
}

/** Proves every routine that the targets mean, for all calls of some lengths. The prover is loaded on first use. */
export const prove: typeof import('./library/prove.ts').prove = async (...all) =>
  (await import('./library/prove.ts')).prove(...all);
