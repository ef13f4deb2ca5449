import { reportCall } from '../../findings/call-report.ts';
import { observe } from '../../harness/observe.ts';
import { callReportText } from '../../report/call-text.ts';
import { byLengthText, chartText } from '../../report/compare-text.ts';
import { STEP_HEADING, StepWriter } from '../../report/step-text.ts';
import { PLAIN, type Style } from '../../report/style.ts';
import { type Measurement, measure } from '../compare/measure.ts';
import { recordTrace } from '../trace/record.ts';
import { commandFor, prepareCall } from './call.ts';
import type { Lesson, LoadRoutine, Part, Passage } from './lesson.ts';
import { bitTable, callTable, stepOf } from './tables.ts';

type PartOf<Kind> = Extract<Part, { kind: Kind }>;

async function playRun(part: PartOf<'run' | 'trace'>, load: LoadRoutine, style: Style): Promise<Passage> {
  const { subject, call } = await prepareCall(part.call, load);
  const recording = part.kind === 'trace' ? recordTrace(subject, call) : undefined;
  const report = reportCall(subject, recording?.observation ?? observe(subject, call));
  const block = {
    kind: 'run',
    call: part.call,
    command: commandFor(part.kind, part.call),
    verdict: report.verdict,
  } as const;
  if (!recording || part.kind === 'run') return { ...block, lines: callReportText(report, style) };
  const first = stepOf(recording, part.from);
  const steps = new StepWriter(subject, recording, style).steps(first, stepOf(recording, part.to, first) + 1);
  return { ...block, lines: [style.dim(STEP_HEADING), ...steps] };
}

async function playComparison(part: PartOf<'compare'>, load: LoadRoutine, style: Style): Promise<string[]> {
  const { routines, lengths, overlap, count = 'instructions' } = part;
  const plan = { lengths, align: 0, overlap };
  const all: Measurement[] = [];
  for (const routine of routines) all.push(measure(await load(routine, {}), plan, false));
  return [...byLengthText(all, plan, count, style), ...(part.chart ? ['', ...chartText(all, plan, count, style)] : [])];
}

async function playPart(part: Part, load: LoadRoutine, style: Style): Promise<Passage> {
  switch (part.kind) {
    case 'text':
      return { kind: 'paragraph', text: part.text };
    case 'code':
      return { kind: 'lines', lines: part.lines.map((line) => `    ${line}`) };
    case 'run':
    case 'trace':
      return playRun(part, load, style);
    case 'bits': {
      const { subject, call } = await prepareCall(part.call, load);
      return { kind: 'lines', lines: bitTable(recordTrace(subject, call), part.rows, style) };
    }
    case 'calls':
      return { kind: 'lines', lines: await callTable(part.columns, part.rows, load, style) };
    case 'compare':
      return { kind: 'lines', lines: await playComparison(part, load, style) };
  }
}

/** Makes every run of a lesson, in order. */
export async function playLesson(lesson: Lesson, load: LoadRoutine, style: Style = PLAIN): Promise<Passage[]> {
  const blocks: Passage[] = [];
  for (const part of lesson.parts) blocks.push(await playPart(part, load, style));
  return [...blocks, { kind: 'exercise', ...lesson.exercise, command: commandFor('trace', lesson.exercise.call) }];
}
