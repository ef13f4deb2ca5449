/** A survey as the library gives it. */
import { InputError } from '../errors.ts';
import { emptyProject, nothingToCheck } from '../load/find/project.ts';
import { exclusions } from '../load/select/rules.ts';
import { loadProjects, type Projects } from '../load/subjects.ts';
import { errorText } from '../report/parts/error-text.ts';
import { PLAIN, paragraphs } from '../report/parts/style.ts';
import type { Judged, Method } from '../report/survey/survey.ts';
import { type SurveyJson, surveyJson } from '../report/survey/survey-json.ts';
import { closingText } from '../report/survey/survey-text.ts';
import { runSurvey } from './run-survey.ts';
import { isName, loadOptions, type Options, subjectsFor, type Target } from './targets.ts';

export interface ProjectOptions extends Options {
  exclude?: string | string[];
  require?: string | string[];
  strict?: boolean;
  mayCall?: string | string[];
  assemblyOnly?: boolean;
  sandbox?: boolean;
  points?: Record<string, number>;
  costs?: Record<string, number>;
}

/** One target, or several names, files and folders. */
export type Targets = Target | readonly string[];

/** What `--json` prints, with the report that the command would print as `text`. */
export type SurveyResult<Json, PassWord> = SurveyJson<Json, PassWord> & { text: string };

async function projectsFor(
  targets: Targets,
  { exclude = [], require = [], mayCall, ...options }: ProjectOptions,
): Promise<Projects> {
  const all: Target[] = [targets].flat();
  if (all.length === 0 || (all.length > 1 && !all.every(isName)))
    throw new InputError('an array of targets holds one or more names, files or folders');
  const [excluded, required] = [[exclude].flat(), [require].flat()];
  if (all.every(isName))
    return loadProjects(all as string[], {
      ...loadOptions(options),
      rules: exclusions(excluded),
      require: required,
      mayCall: mayCall === undefined ? undefined : [mayCall].flat(),
    });
  if (excluded.length + required.length > 0)
    throw new InputError('exclude and require need a file or a folder as the target');
  if (mayCall !== undefined || options.assemblyOnly || options.points)
    throw new InputError('mayCall, assemblyOnly and points need a file or a folder as the target');
  return { count: 1, each: [{ ...emptyProject(), subjects: await subjectsFor(all[0], options) }] };
}

/** A single file or name that is bad, or has nothing to check, is an error. Among others, it is part of the result. */
export async function surveyFor<Report extends Judged, Json extends object, PassWord extends string>(
  targets: Targets,
  options: ProjectOptions,
  methodFor: (projects: number) => Method<Report, Json, PassWord>,
): Promise<SurveyResult<Json, PassWord>> {
  const projects = await projectsFor(targets, options);
  const method = methodFor(projects.count);
  const parts: string[][] = [];
  const survey = await runSurvey(projects, method, {
    isStrict: options.strict ?? false,
    style: PLAIN,
    onText: (lines) => parts.push(lines),
    onError: (error) => parts.push(errorText(error, PLAIN)),
  });
  const [{ folder, errors, results }] = survey.projects;
  const isSingle = !Array.isArray(targets) && folder === undefined;
  if (isSingle && (errors.length > 0 || results.length === 0)) throw errors[0] ?? nothingToCheck(survey.projects);
  const text = paragraphs(...parts, closingText(survey, method.summary, PLAIN)).join('\n');
  return { ...surveyJson(survey, method.passWord), text };
}
