import { type Count, type Counts, shownCount } from '../../compare/counts.ts';
import type { Measurement, Plan } from '../../compare/measure.ts';
import type { Timings } from '../../compare/timing.ts';
import { counted, grouped } from '../../words.ts';
import { commandLine, paragraphs, type Style, safe, WIDTH, wrap } from '../parts/style.ts';
import { clip, tableLines } from '../parts/table.ts';
import { barChart, lengthWord, namesOf } from './compare-parts.ts';
import { timesText } from './compare-time.ts';

const TITLES: Record<Count, string> = {
  instructions: 'Instructions',
  loads: 'Loads',
  stores: 'Stores',
  branches: 'Branches taken',
};

const NOT_CYCLES =
  'These are counts, not cycles; --time says which routine is fastest. Each repetition of a rep instruction ' +
  'counts as an instruction. Only "fencepost check" tests a routine thoroughly.';

const countOf = (counts: Counts | null | undefined, count: Count): number | undefined =>
  counts ? shownCount(counts, count) : undefined;

const countText = (value: number | undefined): string => (value === undefined ? '-' : grouped(value));

export function byLengthText(all: readonly Measurement[], { lengths }: Plan, count: Count, style: Style): string[] {
  const rows = namesOf(all).map((name, row) => [
    name,
    ...all[row].counts.map((each) => countText(countOf(each, count))),
  ]);
  const width = Math.max(...rows.flatMap((row) => row.slice(1).map((cell) => cell.length)), 4);
  const heading = [lengthWord(all), ...lengths.map((length) => grouped(length).padStart(width))];
  return [style.bold(`${TITLES[count]}, by ${lengthWord(all)}`), ...tableLines([heading, ...rows], style)];
}

function detailText(all: readonly Measurement[], { lengths }: Plan, style: Style): string[] {
  const heading = ['', 'instrs', 'loads', 'stores', 'taken', 'code', 'over-read'];
  const rows = namesOf(all).map((name, row) => {
    const { counts, codeSize, reach } = all[row];
    const last = counts.at(-1);
    const sides = [reach.before > 0 ? `-${reach.before}` : '', reach.after > 0 ? `+${reach.after}` : ''];
    const numbers = [countOf(last, 'instructions'), last?.loads, last?.stores, last?.branches, codeSize];
    return [name, ...numbers.map(countText), sides.filter(Boolean).join(' ') || 'none'];
  });
  const key =
    'taken: branches taken, and jumps. code: bytes, with what it calls. over-read: the most bytes read before (-) ' +
    'and after (+) a buffer, at any length and alignment tried.';
  const gaps = all.some(({ counts }) => counts.includes(null)) ? ' A lone - is a call that did not pass.' : '';
  return [
    style.bold(`At ${lengthWord(all)} ${grouped(lengths[lengths.length - 1])}`),
    ...tableLines([heading, ...rows], style),
    '',
    ...wrap(key + gaps, '  ').map(style.dim),
  ];
}

export function chartText(all: readonly Measurement[], { lengths }: Plan, count: Count, style: Style): string[] {
  const bars = namesOf(all).map((name, row) => ({ name, value: countOf(all[row].counts.at(-1), count) }));
  const rows = barChart(bars, grouped, style);
  return [style.bold(`${TITLES[count]} at ${lengthWord(all)} ${grouped(lengths[lengths.length - 1])}`), ...rows];
}

function troubleText({ trouble, subject }: Measurement, style: Style): string[] {
  if (!trouble) return [];
  const [finding, doubt] = [trouble.findings[0], trouble.doubts[0]];
  const name = `${subject.routine.name}${subject.routine.replay.includes('--symbol') ? `, ${subject.routine.symbol}` : ''}`;
  const { reproduce } = finding ?? doubt;
  const text = finding ? `✗ ${name}: ${finding.title}` : `? ${name}: ${doubt.message}`;
  return [
    ...wrap(text, '', '  ').map(finding ? style.bad : style.caution),
    ...(reproduce ? [`  ${style.dim('again:')} ${commandLine(reproduce)}`] : []),
  ];
}

function conditionsText([{ subject }]: readonly Measurement[], { align, overlap }: Plan): string {
  const { roles, contract } = subject;
  const [output, input] = [true, false].map((wanted) =>
    roles.buffers.find(({ type }) => (type === 'output') === wanted),
  );
  const start = align === 0 ? 'at a multiple of 64' : `${counted(align, 'byte')} past a multiple of 64`;
  const distance = overlap ? ` ${overlap > 0 ? '+' : '-'} ${Math.abs(overlap)}` : '';
  const placed =
    overlap === undefined
      ? `Buffers start ${start}`
      : `${output?.name} = ${input?.name}${distance}, and ${input?.name} starts ${start}`;
  return `Each call runs its whole length${contract.wide ? ', in wide characters' : ''}. ${placed}.`;
}

const countsText = (all: readonly Measurement[], plan: Plan, count: Count, style: Style): string[] =>
  paragraphs(
    plan.lengths.length > 1 ? byLengthText(all, plan, count, style) : [],
    detailText(all, plan, style),
    chartText(all, plan, count, style),
    wrap(NOT_CYCLES),
  );

/** What `fencepost compare` prints. */
export function compareText(
  all: readonly Measurement[],
  plan: Plan,
  count: Count,
  style: Style,
  timings?: Timings,
): string[] {
  const abis = [...new Set(all.map(({ subject }) => subject.abi.title))].join(', ');
  const title = `${safe(all[0].subject.routine.function)} (${abis}): ${counted(all.length, 'routine')}`;
  return paragraphs(
    [style.bold(clip(title, WIDTH)), ...wrap(conditionsText(all, plan))],
    timings ? timesText(all, plan, timings, style) : countsText(all, plan, count, style),
    ...all.map((each) => troubleText(each, style)),
  );
}
