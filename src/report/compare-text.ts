import type { Count } from '../teaching/compare/counts.ts';
import type { Measurement, Plan } from '../teaching/compare/measure.ts';
import { lengthBound } from '../teaching/compare/workload.ts';
import { counted, grouped } from '../words.ts';
import { commandLine, paragraphs, type Style, safe, WIDTH, wrap } from './style.ts';
import { clip, tableLines } from './table.ts';

const LONGEST_NAME = 28;
const MARKS = { pass: '', fail: ' ✗', inconclusive: ' ?' } as const;
const TITLES: Record<Count, string> = {
  instructions: 'Instructions',
  loads: 'Loads',
  stores: 'Stores',
  branches: 'Branches taken',
};
const EIGHTHS = ' ▏▎▍▌▋▊▉';

const NOT_CYCLES =
  'These are counts, not cycles: they do not say which routine is fastest. Caches, mispredicted branches and ' +
  'instructions that run side by side are not modelled, and a rep instruction counts as one. Only "fencepost check" tests a routine thoroughly.';

/** A file is named by its symbol too where the name alone would not tell two rows apart. */
function namesOf(all: readonly Measurement[]): string[] {
  return all.map(({ subject: { routine }, verdict }) => {
    const isShared = all.filter(({ subject }) => subject.routine.name === routine.name).length > 1;
    const name = safe(isShared ? routine.symbol : routine.name.replace(/^pitfalls\//, ''));
    return (name.length > LONGEST_NAME ? `…${name.slice(1 - LONGEST_NAME)}` : name) + MARKS[verdict];
  });
}

const lengthWord = ([{ subject }]: readonly Measurement[]): string =>
  Number.isFinite(lengthBound(subject)) ? 'index' : 'length';

const countText = (value: number | undefined): string => (value === undefined ? '-' : grouped(value));

export function byLengthText(all: readonly Measurement[], { lengths }: Plan, count: Count, style: Style): string[] {
  const rows = namesOf(all).map((name, row) => [name, ...all[row].counts.map((each) => countText(each?.[count]))]);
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
    const numbers = [last?.instructions, last?.loads, last?.stores, last?.branches, codeSize];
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

function bar(share: number, width: number): string {
  const eighths = share > 0 ? Math.max(1, Math.round(share * width * 8)) : 0;
  return ('█'.repeat(eighths >> 3) + EIGHTHS[eighths & 7]).trimEnd();
}

export function chartText(all: readonly Measurement[], { lengths }: Plan, count: Count, style: Style): string[] {
  const names = namesOf(all);
  const values = all.map(({ counts }) => counts.at(-1)?.[count]);
  const most = Math.max(1, ...values.map((value) => value ?? 0));
  const [nameWidth, numberWidth] = [Math.max(...names.map((name) => name.length)), grouped(most).length];
  const room = Math.min(40, WIDTH - nameWidth - numberWidth - 6);
  const rows = values.map((value, row) => {
    const label = `  ${names[row].padEnd(nameWidth)}  ${countText(value).padStart(numberWidth)}`;
    return `${label} ${style.accent(bar((value ?? 0) / most, room))}`.trimEnd();
  });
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

/** What `fencepost compare` prints. */
export function compareText(all: readonly Measurement[], plan: Plan, count: Count, style: Style): string[] {
  const abis = [...new Set(all.map(({ subject }) => subject.abi.title))].join(', ');
  const title = `${safe(all[0].subject.contract.name)} (${abis}): ${counted(all.length, 'routine')}`;
  return paragraphs(
    [style.bold(clip(title, WIDTH)), ...wrap(conditionsText(all, plan))],
    plan.lengths.length > 1 ? byLengthText(all, plan, count, style) : [],
    detailText(all, plan, style),
    chartText(all, plan, count, style),
    wrap(NOT_CYCLES),
    ...all.map((each) => troubleText(each, style)),
  );
}
