/** The table of project against function, as text and as CSV. */
import { paragraphs, type Style, safe } from '../parts/style.ts';
import { clip, tableLines } from '../parts/table.ts';
import type { Survey } from '../survey/survey.ts';
import type { Fault } from './faults.ts';
import { CELLS, type Cell, type Mark, markText, rounded, type Sheet, sheetsOf, totalText } from './marks.ts';

const LONGEST_NAME = 40;
const NAMED_TARGETS = '(named targets)';
const TOTALS = ['total', 'out of', 'undecided'];

const nameOf = ({ project }: Sheet): string => safe(project.folder ?? NAMED_TARGETS);

export function tableText(survey: Survey<unknown>, style: Style): string[] {
  // Folders differ at their ends, so that is the part to keep.
  const shortened = (name: string) =>
    name.length > LONGEST_NAME ? `…${name.slice(1 - LONGEST_NAME).replace(/^\p{Cs}/u, '')}` : name;
  const sheets = sheetsOf(survey);
  const ifScored = (text: string): string[] => (survey.assignment.hasPoints ? [text] : []);
  const linesWith = (textOf: (mark: Mark) => string): string[] => {
    const cells = [
      ['project', ...sheets[0].marks.map(({ column }) => clip(safe(column), LONGEST_NAME)), ...ifScored('total')],
      ...sheets.map((sheet) => [shortened(nameOf(sheet)), ...sheet.marks.map(textOf), ...ifScored(totalText(sheet))]),
    ];
    return tableLines(cells, style, [...cells[0].keys()]);
  };
  const inWords = linesWith(markText);
  const faults = [...new Set(sheets.flatMap(({ marks }) => marks.flatMap((mark) => mark.faults)))].sort();
  if (inWords.length === sheets.length + 1 || faults.length === 0) return inWords;
  // The words are too wide for one table, so letters stand for them.
  const letterOf = (fault: Fault): string => String.fromCharCode(0x61 + faults.indexOf(fault));
  return paragraphs(
    linesWith((mark) => [mark.cell, ...mark.faults.map(letterOf).sort()].join(' ')),
    faults.map((fault) => `  ${letterOf(fault)}: ${fault}`),
  );
}

/** A spreadsheet takes a cell that starts with one of these for a formula, unless an apostrophe comes first. */
const FORMULA = /^\s*[=+\-@＝＋－＠]/;

function csvField(text: string): string {
  const inert = FORMULA.test(text) ? `'${text}` : text;
  return /[",;]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

/** Points come after the verdicts, so that no column moves when they are added. */
export function csvText(survey: Survey<unknown>): string {
  const sheets = sheetsOf(survey);
  const columns = sheets[0].marks.map(({ column }) => safe(column));
  const ifScored = (cells: (string | number | null)[]): string[] =>
    survey.assignment.hasPoints ? cells.map((cell) => `${cell ?? ''}`) : [];
  return [
    ['project', ...columns, ...ifScored([...columns.map((column) => `${column} points`), ...TOTALS])],
    ...sheets.map((sheet) => [
      nameOf(sheet),
      ...sheet.marks.map(({ cell }) => cell),
      ...ifScored([...sheet.marks.map(({ points }) => points), sheet.total, sheet.outOf, sheet.undecided]),
    ]),
  ]
    .map((row) => `${row.map(csvField).join(',')}\n`)
    .join('');
}

/** Points that a teacher has filled in or changed no longer agree with the verdicts or the total. */
function arePointsOurs(verdicts: string[], numbers: string[]): boolean {
  const points = numbers.slice(0, verdicts.length);
  const fits = (each: string, index: number): boolean =>
    ({ 'not checked': each === '', missing: each === '0', 'did not build': each === '0' })[verdicts[index]] ?? true;
  const total = rounded(points.reduce((sum, each) => sum + Number(each), 0));
  return (
    numbers.every((each) => /^[\d.]*$/.test(each)) && points.every(fits) && `${total}` === numbers[verdicts.length]
  );
}

/** Whether `csvText` could have written all of this. A table with no cells is told by its names being folders'. */
export function isCsvText(text: string, exists: (folder: string) => boolean): boolean {
  const [heading, ...rows] = text.split('\n').map((line) => line.replace(/"[^"]*"/g, '').split(','));
  const isScored = heading.slice(-TOTALS.length).join() === TOTALS.join();
  const count = isScored ? (heading.length - 1 - TOTALS.length) / 2 : heading.length - 1;
  const isRow = ([name, ...cells]: string[]): boolean => {
    if (cells.length !== heading.length - 1) return false;
    if (cells.length === 0) return name === NAMED_TARGETS || exists(name);
    const verdicts = cells.slice(0, count);
    return (
      verdicts.every((cell) => CELLS.includes(cell as Cell)) &&
      (!isScored || arePointsOurs(verdicts, cells.slice(count)))
    );
  };
  return heading[0] === 'project' && text.endsWith('\n') && rows.length > 1 && rows.slice(0, -1).every(isRow);
}
