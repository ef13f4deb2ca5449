/** The table of project against function, as text and as CSV. */
import { matchesSymbol } from '../../load/select/rules.ts';
import { type Style, safe } from '../parts/style.ts';
import { clip, tableLines } from '../parts/table.ts';
import { allOf, type ProjectReport, type Survey } from './survey.ts';

const CELLS = ['pass', 'fail', 'missing', 'not checked', 'did not build'] as const;
export type Cell = (typeof CELLS)[number];

export interface Row {
  /** Null for the files that were named one by one. */
  folder: string | null;
  functions: Record<string, Cell>;
}

const LONGEST_NAME = 40;
const NAMED_TARGETS = '(named targets)';

/** Of several routines for one function, the worst counts. */
function cellOf(project: ProjectReport<unknown>, name: string, isRequired: boolean): Cell {
  const standings = project.results.filter((each) => each.function === name).map(({ standing }) => standing);
  if (project.missing.some((each) => (each.function ?? each.symbol) === name)) return 'missing';
  if (standings.some(({ verdict, type }) => verdict === 'fail' || type === 'expected-failure')) return 'fail';
  if (project.unbuilt.includes(name)) return 'did not build';
  if (standings.length > 0) return standings.every(({ verdict }) => verdict === 'pass') ? 'pass' : 'not checked';
  const isSkipped = project.skipped.some((each) => each.function === name || matchesSymbol(each.symbol, name));
  if (isSkipped || project.isAbandoned) return 'not checked';
  if (!isRequired) return 'missing';
  return project.errors.length > 0 ? 'did not build' : 'not checked';
}

/** A function has a column if any project has it or must have it. */
export function rowsOf(survey: Survey<unknown>): Row[] {
  const required = allOf(survey, 'missing').map((each) => each.function ?? each.symbol);
  const names = new Set([
    ...allOf(survey, 'results').map((each) => each.function),
    ...allOf(survey, 'skipped').flatMap((each) => (each.isExcluded ? [] : (each.function ?? []))),
    ...required,
    ...survey.projects.flatMap((project) => project.unbuilt),
  ]);
  return survey.projects.map((project) => ({
    folder: project.folder ?? null,
    functions: Object.fromEntries(
      [...names].sort().map((name) => [name, cellOf(project, name, required.includes(name))]),
    ),
  }));
}

function cellsOf(survey: Survey<unknown>): string[][] {
  const rows = rowsOf(survey);
  return [
    ['project', ...Object.keys(rows[0].functions)],
    ...rows.map(({ folder, functions }) => [folder ?? NAMED_TARGETS, ...Object.values(functions)]),
  ].map((row) => row.map(safe));
}

export function tableText(survey: Survey<unknown>, style: Style): string[] {
  // Folders differ at their ends, so that is the part to keep.
  const shortened = (name: string) =>
    name.length > LONGEST_NAME ? `…${name.slice(1 - LONGEST_NAME).replace(/^\p{Cs}/u, '')}` : name;
  const cells = cellsOf(survey).map(([name, ...rest]) => [
    shortened(name),
    ...rest.map((cell) => clip(cell, LONGEST_NAME)),
  ]);
  return tableLines(cells, style, [...cells[0].keys()]);
}

/** A spreadsheet takes a cell that starts with one of these for a formula, unless an apostrophe comes first. */
const FORMULA = /^\s*[=+\-@＝＋－＠]/;

function csvField(text: string): string {
  const inert = FORMULA.test(text) ? `'${text}` : text;
  return /[",;]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

export const csvText = (survey: Survey<unknown>): string =>
  cellsOf(survey)
    .map((row) => `${row.map(csvField).join(',')}\n`)
    .join('');

/** Whether `csvText` could have written all of this. A table with no cells is told by its names being folders'. */
export function isCsvText(text: string, exists: (folder: string) => boolean): boolean {
  const [heading, ...rows] = text.split('\n').map((line) => line.replace(/"[^"]*"/g, '').split(','));
  const isRow = ([name, ...cells]: string[]): boolean =>
    cells.length === heading.length - 1 &&
    (cells.length > 0 ? cells.every((cell) => CELLS.includes(cell as Cell)) : name === NAMED_TARGETS || exists(name));
  return heading[0] === 'project' && text.endsWith('\n') && rows.length > 1 && rows.slice(0, -1).every(isRow);
}
