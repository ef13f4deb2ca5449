import { formatText, hexOf, isPrintable } from '../../arguments/text.ts';
import { expectedText, resultText } from '../../findings/values.ts';
import { kindsIn, verdictOf } from '../../harness/kinds.ts';
import { type Observation, observe, TOUCHED } from '../../harness/observe.ts';
import type { Subject } from '../../harness/subject.ts';
import { destinationOf } from '../../report/call-text.ts';
import { callText } from '../../report/finding-text.ts';
import type { Style } from '../../report/style.ts';
import { tableLines } from '../../report/table.ts';
import { grouped } from '../../words.ts';
import type { Recording } from '../trace/recording.ts';
import { prepareCall } from './call.ts';
import type { BitRow, CallColumn, CallRow, LoadRoutine } from './lesson.ts';

/** As many as fit on a line in binary. */
const BYTES_SHOWN = 6;
const LABEL_WIDTH = 22;
const LONGEST_DESTINATION = 16;

/** The first step, from `start` on, that runs an instruction. A lesson that names none is out of date. */
export function stepOf({ steps }: Recording, instruction: string, start = 0): number {
  const index = steps.findIndex(({ site }, at) => at >= start && site.instruction === instruction);
  if (index < 0) throw new Error(`the lesson expects its routine to run "${instruction}"`);
  return index;
}

/** The first row's bytes head the columns, and the last row's set bits are pointed out. */
export function bitTable(recording: Recording, rows: readonly BitRow[], style: Style): string[] {
  const words = rows.map(({ instruction }) => [
    ...recording.steps[stepOf(recording, instruction)].registers[0].after.subarray(0, BYTES_SHOWN),
  ]);
  const line = (label: string, cells: string[]): string =>
    `  ${label.padEnd(LABEL_WIDTH)}${cells.map((cell) => cell.padEnd(8)).join(' ')}`.trimEnd();
  const binary = (byte: number): string => byte.toString(2).padStart(8, '0');
  const named = (byte: number): string =>
    isPrintable(byte) ? `'${String.fromCharCode(byte)}'` : `0x${hexOf(byte, 2)}`;
  const pointers = words[words.length - 1].map((byte) => binary(byte).replaceAll('0', ' ').replaceAll('1', '^'));
  return [
    style.dim(line('', words[0].map(named))),
    ...rows.map(({ label }, index) => line(label, words[index].map(binary))),
    style.caution(line('', pointers)),
  ];
}

interface Made {
  subject: Subject;
  seen: Observation;
}

function destinationText({ subject, seen }: Made): string {
  const view = seen.buffers[subject.roles.buffers.findIndex(({ writable }) => writable)];
  const { bytes } = destinationOf(view, seen);
  const rest = bytes.length > LONGEST_DESTINATION ? '…' : '';
  return `"${formatText(bytes.subarray(0, LONGEST_DESTINATION), subject.unit)}${rest}"`;
}

const total = (made: Made[], count: (seen: Observation) => number): string =>
  grouped(made.reduce((sum, { seen }) => sum + count(seen), 0));

const bytesRead = ({ buffers }: Observation): number =>
  buffers.reduce((sum, { touched }) => sum + touched.filter((bits) => bits & TOUCHED.read).length, 0);

const CELLS: Record<CallColumn, (last: Made, all: Made[]) => string> = {
  result: ({ subject, seen }) => (seen.returned ? resultText(subject, seen) : 'none'),
  expected: ({ subject, seen }) => expectedText(subject, seen),
  destination: destinationText,
  instructions: (_, all) => total(all, ({ instructions }) => instructions),
  'bytes read': (_, all) => total(all, bytesRead),
  verdict: ({ seen: { outcome } }) => (outcome === 0 ? '✓ pass' : `✗ ${kindsIn(outcome)[0] ?? verdictOf(outcome)}`),
};
const NUMBERS: CallColumn[] = ['instructions', 'bytes read'];

export async function callTable(
  columns: readonly CallColumn[],
  rows: readonly CallRow[],
  load: LoadRoutine,
  style: Style,
): Promise<string[]> {
  const cells = [['', ...columns]];
  for (const { label, calls } of rows) {
    const made: Made[] = [];
    for (const each of calls) {
      const { subject, call } = await prepareCall(each, load);
      made.push({ subject, seen: observe(subject, call) });
    }
    const last = made[made.length - 1];
    cells.push([label ?? callText(last.subject, last.seen), ...columns.map((column) => CELLS[column](last, made))]);
  }
  const words = columns.flatMap((column, index) => (NUMBERS.includes(column) ? [] : [index + 1]));
  return tableLines(cells, style, words);
}
