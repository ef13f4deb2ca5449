import { parseCase } from '../arguments/parse-case.ts';
import { reportCall } from '../findings/call-report.ts';
import { observe } from '../harness/observe.ts';
import { callReportText } from '../report/call-text.ts';
import { commandLine, PLAIN, type Style } from '../report/style.ts';
import type { Block, Lesson, LoadRoutine } from './lesson.ts';

export async function playLesson(lesson: Lesson, load: LoadRoutine, style: Style = PLAIN): Promise<Block[]> {
  const blocks: Block[] = [];
  for (const part of lesson.parts) {
    if (part.kind === 'text') blocks.push({ kind: 'paragraph', text: part.text });
    if (part.kind !== 'run') continue;
    const { call } = part;
    const subject = await load(call.routine, { reads: call.reads, as: call.as });
    const report = reportCall(subject, observe(subject, parseCase(subject, call.arguments, call.placement)));
    const command = commandLine(['run', call.routine, ...call.arguments]);
    blocks.push({ kind: 'run', call, command, verdict: report.verdict, lines: callReportText(report, style) });
  }
  const { call } = lesson.exercise;
  return [
    ...blocks,
    { kind: 'exercise', ...lesson.exercise, command: commandLine(['trace', call.routine, ...call.arguments]) },
  ];
}
