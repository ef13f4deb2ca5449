/** A survey as scripts and the library see it. Fields may be added, but never changed or removed. */
import { InputError } from '../../errors.ts';
import type { Verdict } from '../../harness/kinds.ts';
import type { LeftOut } from '../../load/find/project.ts';
import { SCHEMA } from '../json.ts';
import type { Fault } from '../marks/faults.ts';
import type { ForbiddenCall } from '../marks/forbidden.ts';
import { type Cell, type Sheet, sheetsOf } from '../marks/marks.ts';
import { allOf, messageOf, type Survey, verdictOf } from './survey.ts';

export interface ErrorJson {
  file: string | null;
  line: number | null;
  message: string;
}

/** A row of the table. With no points given, each routine is worth one. */
export interface Row {
  /** Null for the files that were named one by one. */
  folder: string | null;
  functions: Record<string, Cell>;
  marks: { name: string; mark: Cell; faults: Fault[]; points: number | null; outOf: number }[];
  total: number;
  outOf: number;
  undecided: number;
}

const rowOf = ({ project, marks, ...totals }: Sheet): Row => ({
  folder: project.folder ?? null,
  functions: Object.fromEntries(marks.map(({ column, cell }) => [column, cell])),
  marks: marks.map(({ name, cell, faults, points, outOf }) => ({ name, mark: cell, faults, points, outOf })),
  ...totals,
});

export interface SurveyJson<Json, PassWord = 'pass'> {
  schema: typeof SCHEMA;
  verdict: PassWord | Exclude<Verdict, 'pass'>;
  results: (Json & { expectedFailure?: string; forbiddenCall?: ForbiddenCall })[];
  skipped: { routine: string; symbol: string; reason: string; excluded: boolean }[];
  errors: ErrorJson[];
  leftOut: LeftOut[];
  missing: { folder: string | null; symbol: string; reason: string }[];
  projects: Row[];
}

export function errorJson(error: Error): ErrorJson {
  if (!(error instanceof InputError)) return { file: null, line: null, message: messageOf(error) };
  return { file: error.place?.file ?? null, line: error.place?.line ?? null, message: error.reason };
}

export function surveyJson<Json, PassWord>(survey: Survey<Json>, passWord: PassWord): SurveyJson<Json, PassWord> {
  const verdict = verdictOf(survey);
  return {
    schema: SCHEMA,
    verdict: verdict === 'pass' ? passWord : verdict,
    results: allOf(survey, 'results').map(({ json, expectedFailure, forbiddenCall }) => ({
      ...json,
      ...(expectedFailure === undefined ? {} : { expectedFailure }),
      ...(forbiddenCall && { forbiddenCall }),
    })),
    skipped: allOf(survey, 'skipped').map(({ routine, symbol, reason, isExcluded }) => ({
      routine,
      symbol,
      reason,
      excluded: isExcluded,
    })),
    errors: allOf(survey, 'errors').map(errorJson),
    leftOut: allOf(survey, 'leftOut'),
    missing: survey.projects.flatMap(({ folder = null, missing }) =>
      missing.map(({ symbol, reason }) => ({ folder, symbol, reason })),
    ),
    projects: sheetsOf(survey).map(rowOf),
  };
}
