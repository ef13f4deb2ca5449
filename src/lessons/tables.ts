import { formatText } from '../arguments/text.ts';
import { expectedText, resultText } from '../findings/accounts/values.ts';
import { kindsIn, verdictOf } from '../harness/kinds.ts';
import { type Observation, observe, TOUCHED } from '../harness/observe.ts';
import type { Subject } from '../harness/subject.ts';
import { destinationOf } from '../report/call/call-text.ts';
import { callText } from '../report/call/finding-text.ts';
import type { Recording } from '../trace/recording.ts';
import { grouped } from '../words.ts';
import { prepareCall } from './call.ts';
import type { BitRow, CallColumn, CallRow, PlayedBitRow, PlayedCallRow, Shelf } from './lesson.ts';

/** As many as fit on a line in binary. */
const BYTES_SHOWN = 6;
const LONGEST_DESTINATION = 16;

/** The first step, from `start` on, that runs an instruction. A lesson that names none is out of date. */
export function stepOf({ steps }: Recording, instruction: string, start = 0): number {
  const index = steps.findIndex(({ site }, at) => at >= start && site.instruction === instruction);
  if (index < 0) throw new Error(`the lesson expects its routine to run "${instruction}"`);
  return index;
}

export const bitRows = (recording: Recording, rows: readonly BitRow[]): PlayedBitRow[] =>
  rows.map((row) => {
    const index = stepOf(recording, row.instruction);
    return { ...row, bytes: [...recording.steps[index].registers[0].after.subarray(0, BYTES_SHOWN)], step: index + 1 };
  });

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

export async function callRows(
  columns: readonly CallColumn[],
  rows: readonly CallRow[],
  shelf: Shelf,
): Promise<PlayedCallRow[]> {
  const played: PlayedCallRow[] = [];
  for (const { label, calls } of rows) {
    const made: Made[] = [];
    for (const each of calls) {
      const { subject, call } = await prepareCall(each, shelf);
      made.push({ subject, seen: observe(subject, call) });
    }
    const last = made[made.length - 1];
    played.push({
      label: label ?? callText(last.subject, last.seen),
      cells: columns.map((column) => CELLS[column](last, made)),
      call: calls[calls.length - 1],
    });
  }
  return played;
}
