import { type Measurement, measure } from '../compare/measure.ts';
import { reportCall } from '../findings/call-report.ts';
import { recordTrace } from '../trace/record.ts';
import { prepareCall } from './call.ts';
import type { Lesson, Part, Passage, Shelf } from './lesson.ts';
import { bitRows, callRows, stepOf } from './tables.ts';

type PartOf<Kind> = Extract<Part, { kind: Kind }>;

async function playCall(part: PartOf<'run' | 'trace' | 'bits'>, shelf: Shelf): Promise<Passage> {
  const { subject, call } = await prepareCall(part.call, shelf);
  const recording = recordTrace(subject, call);
  if (part.kind === 'bits') return { ...part, rows: bitRows(recording, part.rows) };
  const made = { call: part.call, recording, report: reportCall(subject, recording.observation) };
  if (part.kind === 'run') return { kind: 'run', ...made };
  const start = stepOf(recording, part.from);
  return { kind: 'trace', ...made, start, end: stepOf(recording, part.to, start) + 1 };
}

async function playComparison(part: PartOf<'compare'>, shelf: Shelf): Promise<Passage> {
  const { routines, lengths, overlap, count = 'instructions', chart = false } = part;
  const plan = { lengths, align: 0, overlap };
  const measurements: Measurement[] = [];
  for (const routine of routines) measurements.push(measure(await shelf.load(routine, {}), plan, false));
  return { kind: 'compare', measurements, plan, count, chart };
}

/** Comments move up to their statements, so that the lines fit a phone. */
function excerpt({ routine, from, to }: PartOf<'source'>, shelf: Shelf): string[] {
  const lines = shelf.sourceOf(routine).split('\n');
  const statements = lines.map((line) => line.replace(/#.*/, '').trim().replace(/\s+/g, ' '));
  const first = statements.indexOf(from);
  const last = statements.indexOf(to, first);
  if (first < 0 || last < 0) throw new Error(`the lesson expects ${routine} to have "${from}" and then "${to}"`);
  return lines.slice(first, last + 1).map((line) => line.replace(/(?<=\S) +#/, '  #'));
}

async function playPart(part: Part, shelf: Shelf): Promise<Passage> {
  switch (part.kind) {
    case 'source':
      return { kind: 'code', lines: excerpt(part, shelf) };
    case 'run':
    case 'trace':
    case 'bits':
      return playCall(part, shelf);
    case 'calls':
      return { ...part, rows: await callRows(part.columns, part.rows, shelf) };
    case 'compare':
      return playComparison(part, shelf);
    default:
      return part;
  }
}

/** Makes every run of a lesson, in order. */
export async function playLesson(lesson: Lesson, shelf: Shelf): Promise<Passage[]> {
  const passages: Passage[] = [];
  for (const part of lesson.parts) passages.push(await playPart(part, shelf));
  return passages;
}
