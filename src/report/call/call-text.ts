import { formatText } from '../../arguments/text.ts';
import { expectedText, resultText } from '../../findings/accounts/values.ts';
import type { CallReport } from '../../findings/call-report.ts';
import { type BufferView, type Observation, reachOf } from '../../harness/observe.ts';
import { hex } from '../../objects/locate.ts';
import { counted, grouped } from '../../words.ts';
import { legendOf, pictureOf } from '../parts/picture.ts';
import { paragraphs, type Style, wrap } from '../parts/style.ts';
import { callText, doubtText, findingText, nameOf, noteText, warningText } from './finding-text.ts';

const LONGEST_SHOWN = 52;

/** A writable buffer after the call: the whole object that it is part of, if it lies inside another buffer. */
export function destinationOf(view: BufferView, { buffers }: Observation): { name: string; bytes: Uint8Array } {
  const holds = (each: BufferView): boolean =>
    each.address <= view.address && view.address + view.size <= each.address + each.size;
  const { name, address, size } = buffers.filter(holds).reduce((a, b) => (b.size > a.size ? b : a), view);
  return { name, bytes: view.after.subarray(Math.max(0, address - view.low), address - view.low + size) };
}

export function reachText(name: string, { before, after }: { before: number; after: number }): string {
  const parts = [
    before > 0 ? `${counted(before, 'byte')} before` : '',
    after > 0 ? `${counted(after, 'byte')} after` : '',
  ].filter(Boolean);
  return parts.length > 0 ? `${parts.join(' and ')} ${name}` : '';
}

function facts({ subject, observation: seen }: CallReport): [string, string][] {
  const { roles, unit, returns } = subject;
  const result = `${seen.returned ? resultText(subject, seen) : 'none'} (expected ${expectedText(subject, seen)})`;
  const accesses = `, with ${counted(seen.loads, 'load')} and ${counted(seen.stores, 'store')}`;
  const destinations = seen.buffers
    .filter((view, index) => roles.buffers[index].writable && view.address !== 0 && seen.isRecorded)
    .map((view): [string, string] => {
      const { name, bytes } = destinationOf(view, seen);
      const shown = formatText(bytes.subarray(0, LONGEST_SHOWN * unit), unit);
      const isCut = shown.length > LONGEST_SHOWN || bytes.length > LONGEST_SHOWN * unit;
      return [
        'destination',
        `${name} = "${isCut ? `${shown.slice(0, LONGEST_SHOWN).replace(/\\[^\\]{0,9}$/, '')}…` : shown}"`,
      ];
    });
  return [
    ...(returns === 'void' ? [] : [['result', result] as [string, string]]),
    ...destinations,
    ['instructions', grouped(seen.instructions) + (seen.stop === 'budget' || !seen.isRecorded ? '' : accesses)],
  ];
}

function bufferText(
  view: BufferView,
  { subject, observation: { buffers, returned } }: CallReport,
  deciding: readonly number[],
  style: Style,
): string[] {
  const reach = reachText('it', reachOf(view, buffers));
  const heading = `${view.name}: ${counted(view.extent, 'byte')} at ${hex(view.address)}${view.writable > 0 ? ', after the call' : ''}${reach && `; read ${reach}`}`;
  const picture = pictureOf(
    view,
    { unit: subject.unit, buffers, deciding, showsAccesses: true, showsWanted: returned, indent: '       ' },
    style,
  );
  return view.address === 0
    ? [`  ${view.name}: NULL`]
    : [...wrap(heading, '  '), ...(view.extent > 0 || reach ? picture : [])];
}

/** What `fencepost run` prints. */
export function callReportText(report: CallReport, style: Style): string[] {
  const { subject, observation: seen, verdict, findings, doubts, warnings } = report;
  const deciding = findings.flatMap((each) => each.deciding);
  return paragraphs(
    [
      `${style.bold(nameOf(subject))}: ${callText(subject, seen)}`,
      ...report.notes.flatMap((note) => noteText(note, style)),
    ],
    facts(report).map(([name, value]) => `  ${name.padEnd(14)}${value}`),
    ...seen.buffers.map((view) => bufferText(view, report, deciding, style)),
    deciding.length > 0 || seen.buffers.some(({ touched }) => touched.some(Boolean))
      ? [`       ${style.dim(legendOf(deciding))}`]
      : [],
    warnings.flatMap((warning) => warningText(warning, style)),
    ...findings.map((finding) => findingText(subject, finding, style, true)),
    ...doubts.map((doubt) => doubtText(subject, doubt, style, true)),
    verdict === 'pass' ? [`${style.good('✓')} this call passes under --reads ${subject.reads}`] : [],
  );
}
