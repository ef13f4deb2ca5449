/** What the counts and the times of `fencepost compare` share. */

import type { Measurement } from '../../compare/measure.ts';
import { strategyOf } from '../../contracts/strategies/choose.ts';
import { type Style, safe, WIDTH } from '../parts/style.ts';

const LONGEST_NAME = 28;
const MARKS = { pass: '', fail: ' ✗', inconclusive: ' ?' } as const;
const EIGHTHS = ' ▏▎▍▌▋▊▉';

/** A file is named by its symbol too where the name alone would not tell two rows apart. */
export function namesOf(all: readonly Measurement[]): string[] {
  return all.map(({ subject: { routine }, verdict }) => {
    const isShared = all.filter(({ subject }) => subject.routine.name === routine.name).length > 1;
    const name = safe(isShared ? routine.symbol : routine.name.replace(/^pitfalls\//, ''));
    return (name.length > LONGEST_NAME ? `…${name.slice(1 - LONGEST_NAME)}` : name) + MARKS[verdict];
  });
}

export const lengthWord = ([{ subject }]: readonly Measurement[]): string =>
  Number.isFinite(strategyOf(subject).lengthBound) ? 'index' : 'length';

function bar(share: number, width: number): string {
  const eighths = share > 0 ? Math.max(1, Math.round(share * width * 8)) : 0;
  return ('█'.repeat(eighths >> 3) + EIGHTHS[eighths & 7]).trimEnd();
}

/** A row with no value shows a dash. */
export function barChart(
  rows: readonly { name: string; value: number | undefined }[],
  textOf: (value: number) => string,
  style: Style,
): string[] {
  const most = Math.max(1, ...rows.map(({ value }) => value ?? 0));
  const texts = rows.map(({ value }) => (value === undefined ? '-' : textOf(value)));
  const [nameWidth, numberWidth] = [rows.map(({ name }) => name), texts].map((each) =>
    Math.max(...each.map(({ length }) => length)),
  );
  const room = Math.min(40, WIDTH - nameWidth - numberWidth - 6);
  return rows.map(({ name, value = 0 }, row) =>
    `  ${name.padEnd(nameWidth)}  ${texts[row].padStart(numberWidth)} ${style.accent(bar(value / most, room))}`.trimEnd(),
  );
}
