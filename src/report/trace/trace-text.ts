import type { CallReport } from '../../findings/call-report.ts';
import type { Subject } from '../../harness/subject.ts';
import { foldLoops } from '../../trace/fold.ts';
import type { Places } from '../../trace/places.ts';
import type { Recording } from '../../trace/recording.ts';
import { numberIn, registerIn } from '../../trace/registers.ts';
import { counted, joined } from '../../words.ts';
import { registerName } from '../../x86/conventions.ts';
import { callReportText } from '../call/call-text.ts';
import { callText, nameOf, noteText } from '../call/finding-text.ts';
import { paragraphs, type Style, wrap } from '../parts/style.ts';
import { STEP_HEADING, StepWriter } from './step-text.ts';

const LANE_LEGEND = 'Bytes show as a character or in hex. The lowest byte or bit is on the left.';
const EDGE_LEGEND = "│ a buffer's edge   ┃·· guard page   r! read outside   ^^ refused";

function entryText({ abi, roles }: Subject, { start }: Recording, places: Places): string {
  const passed = roles.slots.slice(0, abi.arguments.length).map(({ name, isBuffer }, slot) => {
    const register = abi.arguments[slot];
    const scalar = isBuffer ? undefined : roles.scalars[roles.slots[slot].index];
    const bits = scalar?.type === 'char' ? 32 : (scalar?.integer?.bits ?? 64);
    const isChar = bits < 64;
    const whole = numberIn(registerIn(start, 'gpr', register));
    const value = places.value(isChar ? BigInt.asUintN(bits, whole) : whole);
    const holder =
      registerName(register, isChar && register < 8 ? 32 : abi.bits) + (isChar && register >= 8 ? 'd' : '');
    return [...new Set([holder, name, value])].join(' = ');
  });
  const others = roles.slots.slice(abi.arguments.length).map(({ name }) => name);
  const stacked = others.length > 0 ? [`${joined(others)} ${others.length === 1 ? 'is' : 'are'} on the stack`] : [];
  return `On entry ${[...passed, ...stacked].join(', ')}.`;
}

const cutText = ({ steps }: Recording): string =>
  `The trace stops after ${counted(steps.length, 'step')}, but the call goes on; see --limit.`;

/** What `fencepost trace` prints: the steps, between the heading and the verdict of `fencepost run`. */
export function traceText(report: CallReport, recording: Recording, style: Style, folds = true): string[] {
  const { subject } = report;
  const { steps } = recording;
  const writer = new StepWriter(subject, recording, style);
  const stretches = folds ? foldLoops(steps) : [{ start: 0, end: steps.length, rounds: 0 }];
  const verdict = callReportText(report, style);
  const heading = wrap(`${nameOf(subject)}: ${callText(subject, report.observation)}`, '', '  ').map(style.bold);
  return paragraphs(
    [...heading, ...subject.routine.notes.flatMap((note) => noteText(note, style))],
    [
      ...wrap(entryText(subject, recording, writer.places), '  '),
      ...[LANE_LEGEND, EDGE_LEGEND].map((line) => `  ${style.dim(line)}`),
    ],
    [
      style.dim(STEP_HEADING),
      ...stretches.flatMap((each) => (each.rounds > 0 ? writer.folded(each) : writer.steps(each.start, each.end))),
    ],
    recording.isCut ? wrap(cutText(recording), '  ').map(style.caution) : [],
    verdict.slice(verdict.indexOf('') + 1),
  );
}
