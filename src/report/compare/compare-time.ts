/** The part of `fencepost compare --time` that has the times. */

import type { Measurement, Plan } from '../../compare/measure.ts';
import type { Timings } from '../../compare/timing.ts';
import type { Time, Timing } from '../../native/timer/time.ts';
import { grouped } from '../../words.ts';
import { paragraphs, type Style, wrap } from '../parts/style.ts';
import { tableLines } from '../parts/table.ts';
import { barChart, lengthWord, namesOf } from './compare-parts.ts';

const nanosecondsText = (value: number): string => (value < 100 ? value.toFixed(1) : grouped(Math.round(value)));

const timeText = ({ nanoseconds, low, high }: Time): string =>
  `${nanosecondsText(nanoseconds)} ±${Math.round((50 * (high - low)) / nanoseconds)}%`;

const method = (cpu: string): string =>
  `Measured on ${cpu}. A time is the median of several rounds, and ± is half their range. One call is ` +
  'repeated, so caches are warm and branches predicted. Each routine passed "fencepost check" first.';

export function timesText(all: readonly Measurement[], { lengths }: Plan, timings: Timings, style: Style): string[] {
  const libcNames = timings.libc.map(({ bits }) => (timings.libc.length > 1 ? `libc, ${bits}-bit` : 'libc'));
  const results: Timing[] = [...timings.routines, ...timings.libc];
  const rows = [...namesOf(all), ...libcNames].map((name, row) => ({ name, ...results[row] }));
  const timed = rows.filter((row) => 'times' in row);
  const omissions = rows.flatMap((row) =>
    'reason' in row ? wrap(`${row.name} is not timed: ${row.reason}`, '', '  ') : [],
  );
  if (timed.length === 0) return omissions.map(style.caution);

  const heading = [lengthWord(all), ...lengths.map(grouped)];
  const bars = timed
    .map(({ name, times }) => ({ name, value: times[times.length - 1].nanoseconds }))
    .sort((a, b) => a.value - b.value);
  return paragraphs(
    [
      style.bold(`Nanoseconds a call, by ${lengthWord(all)}`),
      ...tableLines([heading, ...timed.map(({ name, times }) => [name, ...times.map(timeText)])], style),
    ],
    [
      style.bold(`Nanoseconds at ${lengthWord(all)} ${grouped(lengths[lengths.length - 1])}, fastest first`),
      ...barChart(bars, nanosecondsText, style),
    ],
    wrap(method(timings.cpu)),
    omissions.map(style.caution),
  );
}
