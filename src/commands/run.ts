import { parseCase } from '../arguments/parse-case.ts';
import { reportCall } from '../findings/call-report.ts';
import { observe } from '../harness/observe.ts';
import { FILE_SOURCES } from '../load/catalogue/samples.ts';
import { loadSubject } from '../load/subjects.ts';
import { callReportText } from '../report/call-text.ts';
import { callJson } from '../report/json.ts';
import { type CallFlags, subjectOptions } from './options.ts';
import { print, printJson, statusOf, styleFor } from './terminal.ts';

export async function run(target: string, values: string[], flags: CallFlags): Promise<number> {
  const subject = await loadSubject(target, subjectOptions(flags));
  const report = reportCall(subject, observe(subject, parseCase(subject, values, flags, FILE_SOURCES)));
  if (flags.json) printJson(callJson(report));
  else print(callReportText(report, styleFor(process.stdout)));
  return statusOf([report]);
}
