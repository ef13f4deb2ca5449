/** A submission's report in Markdown. Users' text appears only in fenced blocks and code spans. */
import { safe } from '../parts/style.ts';
import { checksumOf, reasonsText, remarksText } from './hand-back.ts';
import { type Mark, markText, type Sheet, totalText } from './marks.ts';

/** Longer than any run of backticks in the text. */
function fenceFor(text: string, least: number): string {
  const longest = (text.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 0);
  return '`'.repeat(Math.max(least, longest + 1));
}

function code(given: string): string {
  const text = safe(given);
  const [fence, space] = [fenceFor(text, 1), text.includes('`') ? ' ' : ''];
  return [fence, text, fence].join(space);
}

function block(lines: string[]): string {
  const fence = fenceFor(lines.join('\n'), 3);
  return [`${fence}text`, ...lines, fence].join('\n');
}

const pointsText = ({ points, outOf }: Mark): string =>
  points === null ? `undecided, of ${outOf}` : `${points}/${outOf}`;

function marksTable(sheet: Sheet, hasPoints: boolean): string {
  const rows = [
    ['Routine', 'Mark', 'Points'],
    ['---', '---', '---'],
    ...sheet.marks.map((mark) => [code(mark.name).replaceAll('|', '\\|'), markText(mark), pointsText(mark)]),
    ...(hasPoints ? [['**Total**', '', `**${totalText(sheet)}**`]] : []),
  ];
  return rows.map((row) => `| ${row.slice(0, hasPoints ? 3 : 2).join(' | ')} |`).join('\n');
}

const signed = (body: string): string => `${body}<!-- fencepost feedback ${checksumOf(body)} -->\n`;

export const isFeedbackText = (text: string): boolean => signed(text.slice(0, text.lastIndexOf('<!--'))) === text;

export function feedbackText(sheet: Sheet, name: string): string {
  const { project, marks } = sheet;
  const remarks = remarksText(project);
  const hasReplay = marks.some(({ results }) => results.some(({ ownText }) => ownText?.includes('again: ')));
  const parts = [
    `# Feedback for ${code(name)}`,
    marks.length > 0 ? marksTable(sheet, project.assignment.hasPoints) : 'No routine was found.',
    ...(hasReplay ? ['To make a failing call again, run the command after `again:` from inside your folder.'] : []),
    ...marks.flatMap((mark) => [`## ${code(mark.name)}: ${markText(mark)}`, block(reasonsText(mark, project))]),
    ...(remarks.length > 0 ? ['## Errors, and what was left out', block(remarks)] : []),
  ];
  return signed(parts.map((part) => `${part}\n\n`).join(''));
}
