/** What each project gets for each column of the table. Every report of marks is made from these. */
import type { Answer } from '../../load/find/project.ts';
import type { Requirement } from '../../load/marking/assignment.ts';
import { matchesSymbol } from '../../load/select/rules.ts';
import { allOf, type ProjectReport, type Result, type Survey } from '../survey/survey.ts';
import { type Fault, shareLeftBy } from './faults.ts';

export const CELLS = ['pass', 'fail', 'missing', 'not checked', 'did not build'] as const;
export type Cell = (typeof CELLS)[number];

export interface Mark {
  column: string;
  /** The required symbol, or else the function. */
  name: string;
  cell: Cell;
  faults: Fault[];
  /** Null if fencepost cannot tell. */
  points: number | null;
  outOf: number;
  results: Result<unknown>[];
}

export interface Sheet {
  project: ProjectReport<unknown>;
  marks: Mark[];
  total: number;
  outOf: number;
  /** The points of the marks that fencepost cannot tell, which the total leaves out. */
  undecided: number;
}

export const rounded = (points: number): number => Math.round(points * 100) / 100;

const sumOf = (points: number[]): number => rounded(points.reduce((sum, each) => sum + each, 0));

const hasFailed = ({ standing: { verdict, type } }: Result<unknown>): boolean =>
  verdict === 'fail' || type === 'expected-failure';

/** Of several routines, the worst counts. */
function cellOf(results: Result<unknown>[], obstacle: Answer['obstacle']): Cell | undefined {
  if (results.some(hasFailed)) return 'fail';
  if (obstacle) return obstacle;
  if (results.length === 0) return undefined;
  return results.every(({ standing }) => standing.verdict === 'pass') ? 'pass' : 'not checked';
}

type Outcome = Pick<Mark, 'cell' | 'results'>;

function outcomeOfFunction(project: ProjectReport<unknown>, name: string): Outcome {
  const results = project.results.filter((each) => each.function === name);
  const isSkipped = project.skipped.some((each) => each.function === name || matchesSymbol(each.symbol, name));
  const otherwise = isSkipped || project.isAbandoned ? 'not checked' : 'missing';
  return { results, cell: cellOf(results, project.unbuilt.includes(name) ? 'did not build' : undefined) ?? otherwise };
}

function outcomeOfSymbol(project: ProjectReport<unknown>, symbol: string): Outcome {
  if (project.missing.some((each) => each.symbol === symbol)) return { cell: 'missing', results: [] };
  const { routines = [], obstacle }: Partial<Answer> = project.answers.find((each) => each.symbol === symbol) ?? {};
  const results = project.results.filter((result) =>
    routines.some((each) => each.file === result.name && each.symbol === result.symbol),
  );
  const cell = cellOf(results, obstacle) ?? 'not checked';
  return { results, cell: cell === 'pass' && results.length < routines.length ? 'not checked' : cell };
}

/** With no required symbols, a function has a column if any project has it. */
function columnsOf(survey: Survey<unknown>): Requirement[] {
  const { required } = survey.assignment;
  if (required.length > 0) return required.toSorted((a, b) => (a.column < b.column ? -1 : 1));
  const names = new Set([
    ...allOf(survey, 'results').map((each) => each.function),
    ...allOf(survey, 'skipped').flatMap((each) => (each.isExcluded ? [] : (each.function ?? []))),
    ...survey.projects.flatMap((project) => project.unbuilt),
  ]);
  return [...names].sort().map((name) => ({ symbol: name, function: name, column: name, points: 1 }));
}

function markOf({ cell, results }: Outcome, wanted: Requirement, costs: Record<string, number>): Mark {
  const faults = [...new Set(results.flatMap((each) => each.faults))];
  const share = cell === 'pass' ? 1 : faults.length > 0 ? shareLeftBy(faults, costs) : 0;
  // Part of the points is earned only if all the rest of the routine was seen to be right.
  const isOpen = cell === 'not checked' || (share > 0 && results.some((each) => each.hasDoubts));
  const points = isOpen ? null : rounded(share * wanted.points);
  return { column: wanted.column, name: wanted.symbol, cell, faults, points, outOf: wanted.points, results };
}

/** One for each project. */
export function sheetsOf(survey: Survey<unknown>): Sheet[] {
  const { required, costs } = survey.assignment;
  const outcomeOf = required.length > 0 ? outcomeOfSymbol : outcomeOfFunction;
  const columns = columnsOf(survey);
  return survey.projects.map((project) => {
    const marks = columns.map((wanted) => markOf(outcomeOf(project, wanted.symbol), wanted, costs));
    return {
      project,
      marks,
      total: sumOf(marks.map(({ points }) => points ?? 0)),
      outOf: sumOf(marks.map(({ outOf }) => outOf)),
      undecided: sumOf(marks.map(({ points, outOf }) => (points === null ? outOf : 0))),
    };
  });
}

/** `fail: saved-register, stack-alignment` */
export const markText = ({ cell, faults }: Mark): string =>
  faults.length > 0 ? `${cell}: ${faults.join(', ')}` : cell;

/** `6.5/10, 2 undecided` */
export const totalText = ({ total, outOf, undecided }: Sheet): string =>
  `${total}/${outOf}${undecided > 0 ? `, ${undecided} undecided` : ''}`;
