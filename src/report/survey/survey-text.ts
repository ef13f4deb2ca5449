import type { LeftOut } from '../../load/find/project.ts';
import type { Skipped } from '../../load/select/selection.ts';
import { counted, grouped, joined } from '../../words.ts';
import { tableText } from '../marks/table.ts';
import { paragraphs, type Style, wrap } from '../parts/style.ts';
import { allOf, objectionToSkips, type ProjectReport, type Standing, type Survey } from './survey.ts';

/** Beyond this many skipped routines, only those that look like string routines are named. */
const FEW = 20;
const MOST_NAMED = { routines: 200, files: 5 };

/** What a routine's own report does not say about how it counts. */
export function standingText({ verdict, type = '', message }: Standing, style: Style): string[] {
  if (!['strict', 'expected-failure', 'unexpected-pass'].includes(type)) return [];
  return verdict === 'fail'
    ? wrap(`✗ ${message}`, '  ', '    ').map(style.bad)
    : wrap(`${message}`, '  ').map(style.caution);
}

/** A line or more for each reason, with the names that it holds for. */
function byReason<T extends { reason: string }>(items: T[], nameOf: (item: T) => string, most: number): string[] {
  return [...new Set(items.map(({ reason }) => reason))].flatMap((reason) => {
    const names = items.filter((item) => item.reason === reason).map(nameOf);
    const more = names.length > most ? ` and ${grouped(names.length - most)} more` : '';
    return wrap(`${names.slice(0, most).join(', ')}${more}: ${reason}`, '  ', '    ');
  });
}

function skippedText(skipped: Skipped[], style: Style): string[] {
  if (skipped.length === 0) return [];
  const heading = `Not checked: ${counted(skipped.length, 'routine')}`;
  if (skipped.length <= FEW)
    return [style.bold(`- ${heading}`), ...byReason(skipped, ({ symbol, routine }) => `${symbol} (${routine})`, FEW)];
  const notable = skipped.filter((each) => each.looksLikeStringRoutine);
  const which = notable.length > 0 ? 'These look like string routines:' : 'None looks like a string routine.';
  return [
    ...wrap(`- ${heading}, which --json lists. ${which}`, '', '  ').map(style.bold),
    ...byReason(notable, ({ symbol }) => symbol, MOST_NAMED.routines),
  ];
}

export const leftOutText = (leftOut: LeftOut[], style: Style, most = MOST_NAMED.files): string[] =>
  leftOut.length > 0 ? ['- Left out', ...byReason(leftOut, ({ file }) => file, most)].map(style.dim) : [];

/** What follows a project's results: all that has none. */
export function omissionsText({ folder, missing, skipped, leftOut }: ProjectReport<unknown>, style: Style): string[] {
  const place = folder === undefined ? '' : ` from ${folder}`;
  return paragraphs(
    missing.flatMap(({ symbol, reason }) => wrap(`✗ ${symbol} is missing${place}: ${reason}`, '', '  ').map(style.bad)),
    skippedText(skipped, style),
    leftOutText(leftOut, style),
  );
}

/** What the count of verdicts leaves unsaid. */
function remainderText(survey: Survey<unknown>, style: Style): string[] {
  const part = (count: number, ...nouns: [string, string?]) => (count > 0 ? [counted(count, ...nouns)] : []);
  const typed = (type: string) => allOf(survey, 'results').filter(({ standing }) => standing.type === type).length;
  const parts = [
    ...part(typed('expected-failure'), 'failure was expected', 'failures were expected'),
    ...part(typed('unexpected-pass'), 'pass was expected to fail', 'passes were expected to fail'),
    ...part(typed('strict'), 'pass fails --strict', 'passes fail --strict'),
    ...part(allOf(survey, 'missing').length, 'required symbol is missing', 'required symbols are missing'),
    ...part(allOf(survey, 'skipped').length, 'routine was not checked', 'routines were not checked'),
    ...part(allOf(survey, 'errors').length, 'input had an error', 'inputs had errors'),
  ];
  const objection = objectionToSkips(survey);
  return [
    ...(parts.length > 0 ? wrap(`${joined(parts)}.`).map(style.bold) : []),
    ...(objection ? wrap(`${objection}.`).map(style.bad) : []),
  ];
}

/** The end of the report. `summarize` gives the method's own lines. */
export function closingText<Json>(
  survey: Survey<Json>,
  summarize: (results: Json[], style: Style) => string[],
  style: Style,
  configFile?: string,
): string[] {
  const results = allOf(survey, 'results').map(({ json }) => json);
  const configured = configFile === undefined ? [] : wrap(`Settings were read from ${configFile}.`).map(style.dim);
  return paragraphs(
    results.length > 0 ? [...summarize(results, style), ...configured, ...remainderText(survey, style)] : [],
    survey.assignment.isMarking ? tableText(survey, style) : [],
  );
}
