import { parseCase } from '../arguments/parse-case.ts';
import { InputError } from '../errors.ts';
import { reportCall } from '../findings/call-report.ts';
import { FILE_SOURCES } from '../load/catalogue/samples.ts';
import { loadSubject } from '../load/subjects.ts';
import { callReportText } from '../report/call/call-text.ts';
import { StepScreen } from '../report/trace/step-screen.ts';
import { traceJson } from '../report/trace/trace-json.ts';
import { traceText } from '../report/trace/trace-text.ts';
import { recordTrace } from '../trace/record.ts';
import { type CallFlags, subjectOptions } from './options.ts';
import { print, printJson, statusOf, styleFor } from './terminal.ts';
import { stepByKey } from './trace-step.ts';

export interface TraceFlags extends CallFlags {
  step?: boolean;
  all?: boolean;
  limit?: number;
}

function checkSteppable({ json }: TraceFlags): void {
  if (json) throw new InputError('--step and --json cannot be used together');
  if (!process.stdin.isTTY || !process.stdout.isTTY || process.env.TERM === 'dumb')
    throw new InputError('--step needs a terminal to read keys from and draw on; leave it out to print the trace');
}

export async function trace(target: string, values: string[], flags: TraceFlags): Promise<number> {
  if (flags.step) checkSteppable(flags);
  const subject = await loadSubject(target, subjectOptions(flags));
  const recording = recordTrace(subject, parseCase(subject, values, flags, FILE_SOURCES), flags.limit);
  const report = reportCall(subject, recording.observation);
  const style = styleFor(process.stdout);
  if (flags.step) await stepByKey(new StepScreen(report, recording, style), recording.steps.length);
  if (flags.json) printJson(traceJson(report, recording));
  else print(flags.step ? callReportText(report, style) : traceText(report, recording, style, !flags.all));
  return statusOf([report]);
}
