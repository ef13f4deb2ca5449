/** Judges project after project. The command line and the library both come through here. */

import type { Subject } from '../harness/subject.ts';
import { blamed } from '../load/find/project.ts';
import type { Projects } from '../load/subjects.ts';
import type { Routine } from '../objects/routine.ts';
import { faultsIn } from '../report/marks/faults.ts';
import { forbiddenCallText, withForbiddenCall } from '../report/marks/forbidden.ts';
import { OwnView } from '../report/marks/own-view.ts';
import { PLAIN, paragraphs, type Style } from '../report/parts/style.ts';
import {
  type Judged,
  type Method,
  type ProjectReport,
  type Result,
  type Survey,
  standingOf,
} from '../report/survey/survey.ts';
import { omissionsText, standingText } from '../report/survey/survey-text.ts';
import { reconsidered } from '../sweep/reconsider.ts';

export interface Listeners {
  /** Told of each part of the report as soon as it is known. The closing lines are left to the caller. */
  onText(lines: string[]): void;
  onError(error: Error): void;
  /** Told which routine's verdict comes next. */
  onRoutine?(routine: Routine): void;
  onProgress?(fraction: number): void;
}

export interface SurveyOptions extends Listeners {
  isStrict: boolean;
  style: Style;
}

/** A report for each subject, or the error that judging it gave. One error does not stop the others. */
async function* examineEach<Report extends Judged>(
  method: Pick<Method<Report, object>, 'all'>,
  subjects: readonly Subject[],
  onProgress: (fraction: number, awaited: Subject) => void,
): AsyncGenerator<{ report: Report } | { error: Error; subject: Subject }> {
  for (let next = 0; next < subjects.length; ) {
    const [done, rest] = [next, subjects.slice(next)];
    try {
      for await (const report of method.all(rest, (fraction) =>
        onProgress((done + fraction * rest.length) / subjects.length, subjects[next] ?? rest[0]),
      )) {
        const outcome = { report: reconsidered(report) };
        next++;
        yield outcome;
      }
      return;
    } catch (error) {
      const subject = subjects[Math.min(next++, subjects.length - 1)];
      yield { error: blamed(error, subject.routine.name), subject };
    }
  }
}

export async function runSurvey<Report extends Judged, Json extends object>(
  { count, each }: Projects,
  method: Method<Report, Json>,
  { isStrict, style, onText, onError, onRoutine, onProgress }: SurveyOptions,
): Promise<Survey<Json>> {
  const textOf = (report: Report, style: Style): string[] => [
    ...paragraphs(forbiddenCallText(report.subject, report.forbiddenCall, style), method.text(report, style)),
    ...standingText(standingOf(report, isStrict), style),
  ];
  const resultOf = (report: Report, project: ProjectReport<Json>): Result<Json> => {
    const { name, symbol, function: contract, abi, expectedFailure } = report.subject.routine;
    const standing = standingOf(report, isStrict);
    const plain = textOf(report, PLAIN);
    onText(style === PLAIN ? plain : textOf(report, style));
    const unresolved = report.doubts.find((doubt) => doubt.unresolved);
    const outcome = {
      standing,
      faults: faultsIn(report, standing),
      hasDoubts: report.doubts.length > 0,
      forbiddenCall: report.forbiddenCall,
      unresolved,
      elapsedMs: report.elapsedMs,
      json: method.json(report),
      text: plain.join('\n'),
      ownText: project.assignment.handsBack ? textOf(new OwnView(project).report(report), PLAIN).join('\n') : undefined,
    };
    return { name, symbol, function: contract, abi, expectedFailure, ...outcome };
  };
  const projects: ProjectReport<Json>[] = [];
  try {
    for await (const { subjects, ...loaded } of each) {
      const project: ProjectReport<Json> = { ...loaded, results: [] };
      project.errors.forEach(onError);
      const tell = (done: number, { routine }: Subject): void => {
        onRoutine?.(routine);
        onProgress?.((projects.length + done) / count);
      };
      if (subjects.length > 0) tell(0, subjects[0]);
      for await (const outcome of examineEach(method, subjects, tell)) {
        if ('report' in outcome) {
          project.results.push(resultOf(withForbiddenCall(outcome.report), project));
          continue;
        }
        const {
          error,
          subject: { routine },
        } = outcome;
        project.errors.push(error);
        project.skipped.push({
          routine: routine.name,
          symbol: routine.symbol,
          function: routine.function,
          reason: 'checking it gave an error',
          isExcluded: false,
          looksLikeStringRoutine: true,
        });
        onError(error);
      }
      const omissions = omissionsText(project, style);
      if (omissions.length > 0) onText(omissions);
      projects.push(project);
      onProgress?.(projects.length / count);
    }
  } finally {
    await method.close?.();
  }
  return { projects, isStrict, assignment: projects[0].assignment };
}
