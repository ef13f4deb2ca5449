/** What `check` and `prove` share: from targets to a printed survey, its report files and the exit status. */
import { InputError } from '../errors.ts';
import { runSurvey } from '../library/run-survey.ts';
import { nothingToCheck } from '../load/find/project.ts';
import { loadProjects } from '../load/subjects.ts';
import { junitText } from '../report/survey/junit.ts';
import { allOf, isEmpty, type Judged, type Method, type Survey, verdictOf } from '../report/survey/survey.ts';
import { surveyJson } from '../report/survey/survey-json.ts';
import { csvText } from '../report/survey/survey-table.ts';
import { closingText } from '../report/survey/survey-text.ts';
import { type ProjectFlags, subjectOptions } from './options.ts';
import { ProgressBar } from './progress.ts';
import { checkReportFiles, type ReportFiles, removeOldReports, writeReport } from './report-files.ts';
import { EXIT, print, printJson, reportError, statusOf, styleFor } from './terminal.ts';

export type TargetFlags = ProjectFlags & ReportFiles;

function statusOfSurvey(survey: Survey): number {
  const [results, errors] = [allOf(survey, 'results'), allOf(survey, 'errors')];
  if (errors.some((error) => error instanceof InputError)) return EXIT.badInput;
  if (isEmpty(survey)) return reportError(nothingToCheck(survey.projects));
  return statusOf([{ verdict: verdictOf(survey), doubts: results.flatMap(({ unresolved }) => unresolved ?? []) }]);
}

/** Gives the exit status. `methodFor` is told how many projects there are. */
export async function surveyTargets<Report extends Judged, Json extends object>(
  targets: string[],
  flags: TargetFlags,
  methodFor: (projects: number) => Method<Report, Json>,
  onRead?: (file: string) => void,
): Promise<number> {
  checkReportFiles(
    flags,
    [targets, flags.with, flags.contract, flags.configured?.file].flatMap((each) => each ?? []),
  );
  removeOldReports(flags);
  const inputs = new Set<string>();
  const projects = await loadProjects(targets, {
    ...subjectOptions(flags),
    onRead(file) {
      if (flags.junit ?? flags.csv) inputs.add(file);
      onRead?.(file);
    },
  });
  const method = methodFor(projects.count);
  const [style, bar] = [styleFor(process.stdout), new ProgressBar(process.stderr)];
  const survey = await runSurvey(projects, method, {
    isStrict: flags.strict ?? false,
    style,
    onText(lines) {
      bar.clear();
      if (!flags.json) print([...lines, '']);
    },
    onError(error) {
      bar.clear();
      reportError(error);
    },
    onProgress: (done) => bar.show(done),
  }).finally(() => bar.clear());
  const closing = closingText(survey, method.summary, style, flags.configured?.file);
  if (flags.json) printJson(surveyJson(survey, method.passWord));
  else if (closing.length > 0) print(closing);
  checkReportFiles(flags, [...inputs]);
  if (flags.junit !== undefined) writeReport(flags.junit, junitText(survey));
  if (flags.csv !== undefined) writeReport(flags.csv, csvText(survey));
  return statusOfSurvey(survey);
}
