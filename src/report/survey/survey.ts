/** A survey is what `check` or `prove` makes of its targets: every result, and everything that got none. */
import { InputError } from '../../errors.ts';
import type { AnyFinding, Doubt, Warning } from '../../findings/finding.ts';
import { type Verdict, worstOf } from '../../harness/kinds.ts';
import type { Subject } from '../../harness/subject.ts';
import type { Project } from '../../load/find/project.ts';
import type { Assignment } from '../../load/marking/assignment.ts';
import type { Routine } from '../../objects/routine.ts';
import type { Unreached } from '../../sweep/coverage/coverage.ts';
import { counted } from '../../words.ts';
import type { Fault } from '../marks/faults.ts';
import type { ForbiddenCall } from '../marks/forbidden.ts';
import type { Style } from '../parts/style.ts';

/** What a survey needs of one routine's report. A proof counts as `pass`. */
export interface Judged {
  subject: Subject;
  verdict: Verdict;
  findings: AnyFinding[];
  doubts: Doubt[];
  warnings: Warning[];
  forbiddenCall?: ForbiddenCall;
  elapsedMs: number;
  coverage: { unreached: Pick<Unreached, 'what' | 'location'>[] };
}

/** A way to examine routines, by a sweep or by a proof, and to show its reports. */
export interface Method<Report extends Judged, Json extends object, PassWord extends string = string> {
  /** Gives the reports in the subjects' order. It is called at least once for each project. */
  all(subjects: readonly Subject[], onProgress: (fraction: number) => void): AsyncIterable<Report>;
  text(report: Report, style: Style): string[];
  json(report: Report): Json;
  /** The closing lines, for one result or more. */
  summary(results: readonly Json[], style: Style): string[];
  /** What the JSON calls an overall pass. */
  passWord: PassWord;
  close?(): Promise<void>;
}

/** How a result counts toward the exit status, and why. */
export interface Standing {
  verdict: Verdict;
  /** A finding's kind, `forbidden-call`, `inconclusive`, `strict`, `expected-failure` or `unexpected-pass`. None for a plain pass. */
  type?: string;
  message?: string;
}

/** What is kept of a report. It holds no program, so that a whole class takes little memory. */
export interface Result<Json> extends Pick<Routine, 'name' | 'symbol' | 'function' | 'abi' | 'expectedFailure'> {
  standing: Standing;
  faults: Fault[];
  /** Whether some of it could not be judged, even if it failed. */
  hasDoubts: boolean;
  forbiddenCall?: ForbiddenCall;
  /** The routine reached this symbol, which nothing defines. */
  unresolved?: Doubt;
  elapsedMs: number;
  json: Json;
  /** With no colour. */
  text: string;
  /** The same as its student would get it, if it is to be handed back. */
  ownText?: string;
}

export type ProjectReport<Json = object> = Omit<Project, 'routines'> & { results: Result<Json>[] };

export interface Survey<Json = object> {
  projects: ProjectReport<Json>[];
  isStrict: boolean;
  assignment: Assignment;
}

export function standingOf(
  { subject, verdict, findings, doubts, warnings, coverage, forbiddenCall }: Judged,
  isStrict: boolean,
): Standing {
  const { expectedFailure } = subject.routine;
  const [[finding], [warning]] = [findings, warnings];
  if (verdict === 'inconclusive') return { verdict, type: 'inconclusive', message: doubts[0]?.message };
  if (forbiddenCall) return { verdict, type: 'forbidden-call', message: forbiddenCall.message };
  if (expectedFailure !== undefined) {
    return finding
      ? { verdict: 'pass', type: 'expected-failure', message: `this failure is expected: ${expectedFailure}` }
      : { verdict: 'fail', type: 'unexpected-pass', message: 'it was expected to fail; remove its expectedFailure' };
  }
  if (finding) return { verdict, type: finding.kind, message: `${finding.location}: ${finding.message}` };
  const unreached = coverage.unreached.find(({ what }) => what === 'instructions');
  const objection =
    (warning && `the warning at ${warning.location}`) ?? (unreached && `the unreached code at ${unreached.location}`);
  return isStrict && objection
    ? { verdict: 'fail', type: 'strict', message: `--strict fails it for ${objection}` }
    : { verdict };
}

/** Everything of one kind, from all the projects. */
export function allOf<Json, Key extends 'results' | 'skipped' | 'leftOut' | 'missing' | 'errors'>(
  { projects }: Survey<Json>,
  key: Key,
): ProjectReport<Json>[Key] {
  return projects.flatMap((project): unknown[] => project[key]) as ProjectReport<Json>[Key];
}

/** Why `--strict` fails the survey for what it skipped, if it does. */
export function objectionToSkips(survey: Survey<unknown>): string | undefined {
  const count = allOf(survey, 'skipped').filter((each) => !each.isExcluded).length;
  if (!survey.isStrict || count === 0) return undefined;
  return `--strict fails for ${counted(count, 'skipped routine')}; use --exclude for any that need no check`;
}

/** Whether nothing was checked, with no error to say why. */
export const isEmpty = (survey: Survey<unknown>): boolean =>
  allOf(survey, 'results').length + allOf(survey, 'errors').length === 0;

/** It is a pass only if something was checked, and no input was bad. */
export function verdictOf(survey: Survey<unknown>): Verdict {
  const results = allOf(survey, 'results');
  if (allOf(survey, 'missing').length > 0 || objectionToSkips(survey)) return 'fail';
  const isOpen = results.length === 0 || allOf(survey, 'errors').length > 0;
  return worstOf([isOpen ? 'inconclusive' : 'pass', ...results.map(({ standing }) => standing.verdict)]);
}

export const messageOf = (error: Error): string =>
  error instanceof InputError ? error.message : `internal error: ${error.message}`;
