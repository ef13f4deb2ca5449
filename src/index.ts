/** The public library. Everything here is a promise to users: add to it, but change nothing. */
import { availableParallelism } from 'node:os';
import { type Argument, parseCase } from './arguments/parse-case.ts';
import type { Placement } from './arguments/placement.ts';
import type { Contract } from './contracts/contract.ts';
import { reportCall } from './findings/call-report.ts';
import { type Verdict, worstOf } from './harness/kinds.ts';
import { observe } from './harness/observe.ts';
import {
  type Assembled,
  assembleRoutine,
  checkOptions,
  type Options,
  subjectsFor,
  type Target,
} from './library/targets.ts';
import { FILE_SOURCES } from './load/catalogue/samples.ts';
import { onlySubject } from './load/subjects.ts';
import { callReportText } from './report/call-text.ts';
import { type CallJson, callJson, SCHEMA, type SweepJson, sweepJson } from './report/json.ts';
import { PLAIN, paragraphs } from './report/style.ts';
import { summaryText, sweepReportText } from './report/sweep-text.ts';
import { DEFAULT_SEED, type SweepReport } from './sweep/conclude.ts';
import { checkAll } from './sweep/jobs.ts';
import type { Depth } from './sweep/plan.ts';
import { WHOLE } from './sweep/runner.ts';

export type { Parameter, Span } from './contracts/contract.ts';
export { defineContract } from './contracts/define.ts';
export { InputError } from './errors.ts';
export type { Kind } from './harness/kinds.ts';
export type { FindingJson as Finding } from './report/json.ts';
export type { Argument, Assembled, Contract, Options, Target, Verdict };

/** The placing options of `fencepost run`: one value for all buffers, or values by name. */
export type RunOptions = Options & { junk?: number } & {
  [Option in Exclude<keyof Placement, 'junk'>]?: string | number | Record<string, string | number>;
};

export interface CheckOptions extends Options {
  depth?: Depth;
  seed?: number;
  jobs?: number;
}

/** As `--json` prints them, with the report that the command would print as `text`. */
export type RunResult = CallJson & { text: string };
export interface CheckResult {
  schema: typeof SCHEMA;
  verdict: Verdict;
  results: SweepJson[];
  text: string;
}

/** Assembles source text that holds one routine, or the one that `symbol` names. */
export async function assemble(source: string | Uint8Array, options: Options = {}): Promise<Assembled> {
  checkOptions(options);
  return assembleRoutine(source, options);
}

function placementOf(options: RunOptions): Placement {
  const placement: Placement = { junk: options.junk };
  for (const option of ['align', 'guard', 'at', 'before', 'after'] as const) {
    const given = options[option] ?? {};
    placement[option] =
      typeof given === 'object' ? Object.entries(given).map((entry) => entry.join('=')) : [`${given}`];
  }
  return placement;
}

/** Makes one call, with arguments that follow the function's C signature. */
export async function run(target: Target, values: readonly Argument[], options: RunOptions = {}): Promise<RunResult> {
  const subject = onlySubject(await subjectsFor(target, options), `${target}`);
  const report = reportCall(subject, observe(subject, parseCase(subject, values, placementOf(options), FILE_SOURCES)));
  return { ...callJson(report), text: callReportText(report, PLAIN).join('\n') };
}

/** Sweeps every routine that the target means. */
export async function check(target: Target, options: CheckOptions = {}): Promise<CheckResult> {
  const subjects = await subjectsFor(target, options);
  const { depth = 'normal', seed = DEFAULT_SEED } = options;
  // A contract given in code cannot go to another thread.
  const isShareable = !options.contract && (typeof target === 'string' || !target.contract);
  const jobs = isShareable ? (options.jobs ?? availableParallelism()) : 1;
  const reports: SweepReport[] = [];
  for await (const report of checkAll(subjects, { depth, seed, jobs, share: WHOLE, contractFiles: [] }))
    reports.push(report);
  const text = paragraphs(...reports.map((report) => sweepReportText(report, PLAIN)), summaryText(reports, PLAIN)).join(
    '\n',
  );
  return {
    schema: SCHEMA,
    verdict: worstOf(reports.map((each) => each.verdict)),
    results: reports.map(sweepJson),
    text,
  };
}
