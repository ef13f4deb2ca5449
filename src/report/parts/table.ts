import { type Style, WIDTH } from './style.ts';

const GAP = '  ';

export const clip = (text: string, width: number): string =>
  text.length > width ? `${text.slice(0, width - 1).replace(/\p{Cs}$/u, '')}…` : text;

/**
 * The first row is the heading, and the first column names the rows. Columns that do not fit go into a further
 * table. Cells are plain, safe text.
 */
export function tableLines(rows: readonly string[][], style: Style, leftAligned: readonly number[] = []): string[] {
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  const groups: number[][] = [];
  let used = WIDTH;
  for (let column = 1; column < widths.length; column++) {
    if (used + GAP.length + widths[column] > WIDTH) {
      groups.push([0]);
      used = GAP.length + widths[0];
    }
    groups[groups.length - 1].push(column);
    used += GAP.length + widths[column];
  }
  const cell = (row: string[], column: number): string =>
    GAP + row[column][column === 0 || leftAligned.includes(column) ? 'padEnd' : 'padStart'](widths[column]);
  return groups.flatMap((columns, index) => {
    const [heading, ...body] = rows.map((row) =>
      columns
        .map((column) => cell(row, column))
        .join('')
        .trimEnd(),
    );
    return [...(index > 0 ? [''] : []), style.dim(heading), ...body];
  });
}
