/** What `check` and `prove` share: from targets to a printed survey, its report files and the exit status. */
import { InputError } from '../errors.ts';
import { type Listeners, runSurvey } from '../library/run-survey.ts';
import { nothingToCheck } from '../load/find/project.ts';
import { loadProjects } from '../load/subjects.ts';
import { allOf, isEmpty, type Judged, type Method, type Survey, verdictOf } from '../report/survey/survey.ts';
import { surveyJson } from '../report/survey/survey-json.ts';
import { closingText } from '../report/survey/survey-text.ts';
import { counted } from '../words.ts';
import { type ProjectFlags, subjectOptions } from './options.ts';
import { Progress } from './progress.ts';
import { ReportFiles, type ReportFlags } from './report-files.ts';
import { EXIT, print, printJson, reportError, statusOf, styleFor } from './terminal.ts';

export type TargetFlags = ProjectFlags & ReportFlags;

function statusOfSurvey(survey: Survey): number {
  const [results, errors] = [allOf(survey, 'results'), allOf(survey, 'errors')];
  if (errors.some((error) => error instanceof InputError)) return EXIT.badInput;
  if (isEmpty(survey)) return reportError(nothingToCheck(survey.projects));
  return statusOf([{ verdict: verdictOf(survey), doubts: results.flatMap(({ unresolved }) => unresolved ?? []) }]);
}

const listenersFor = (progress: Progress, { json }: TargetFlags): Listeners => ({
  onText(lines) {
    if (json) return progress.log(lines[0]);
    progress.clear();
    print([...lines, '']);
  },
  onError(error) {
    progress.clear();
    reportError(error);
  },
  onRoutine: ({ symbol, name }) => progress.tell(`checking ${symbol} (${name})`),
  onProgress: (done) => progress.show(done),
});

/** Gives the exit status. `methodFor` is told how many projects there are. */
export async function surveyTargets<Report extends Judged, Json extends object>(
  targets: string[],
  flags: TargetFlags,
  methodFor: (projects: number) => Method<Report, Json>,
  onRead?: (file: string) => void,
): Promise<number> {
  const reports = new ReportFiles(flags, targets);
  const handsBack = flags.feedback !== undefined || flags.gradescope !== undefined;
  const [style, progress] = [styleFor(process.stdout), new Progress(process.stderr)];
  const read = new Set<string>();
  const onFile = (file: string): void => {
    onRead?.(file);
    progress.tell(`building: ${counted(read.add(file).size, 'file')} read, now ${file}`);
  };
  const examine = async () => {
    const projects = await loadProjects(targets, { ...subjectOptions(flags), handsBack, onRead: onFile });
    const method = methodFor(projects.count);
    const options = { isStrict: flags.strict ?? false, style, ...listenersFor(progress, flags) };
    return { method, survey: await runSurvey(projects, method, options) };
  };
  const { method, survey } = await examine().finally(() => progress.end());
  const closing = closingText(survey, method.summary, style, flags.configured?.file);
  if (flags.json) printJson(surveyJson(survey, method.passWord));
  else if (closing.length > 0) print(closing);
  const failures = (await reports.write(survey)).map(reportError);
  return failures[0] ?? statusOfSurvey(survey);
}
