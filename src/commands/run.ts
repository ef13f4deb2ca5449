import { parseCase } from '../arguments/parse-case.ts';
import { reportCall } from '../findings/call-report.ts';
import { observe } from '../harness/observe.ts';
import { FILE_SOURCES } from '../load/catalogue/samples.ts';
import { loadSubject } from '../load/subjects.ts';
import { callReportText } from '../report/call/call-text.ts';
import { EMIT_HINT } from '../report/call/finding-text.ts';
import { callJson } from '../report/json.ts';
import { paragraphs, type Style, safe, wrap } from '../report/parts/style.ts';
import type { Emitted } from './emit-c.ts';
import { type CallFlags, subjectOptions } from './options.ts';
import { print, printJson, statusOf, styleFor } from './terminal.ts';

export type RunFlags = CallFlags & { emitC?: string };

const emittedText = ({ file, command, limits }: Emitted, style: Style): string[] => [
  `Wrote ${safe(file)}. To make this call on a real CPU:`,
  `  ${safe(command)}`,
  ...limits.flatMap((each) => wrap(each).map(style.caution)),
];

export async function run(target: string, values: string[], flags: RunFlags): Promise<number> {
  const options = subjectOptions(flags);
  const emit = flags.emitC === undefined ? undefined : (await import('./emit-c.ts')).emitterTo(flags.emitC, options);
  const subject = await loadSubject(target, options);
  const report = reportCall(subject, observe(subject, parseCase(subject, values, flags, FILE_SOURCES)));
  const emitted = await emit?.(report);
  const style = styleFor(process.stdout);
  const hint = report.verdict === 'fail' ? wrap(EMIT_HINT).map(style.dim) : [];
  if (flags.json) printJson({ ...callJson(report), reproducer: emitted });
  else print(paragraphs(callReportText(report, style), emitted ? emittedText(emitted, style) : hint));
  return statusOf([report]);
}
