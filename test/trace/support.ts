import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseCase } from '../../src/arguments/parse-case.ts';
import { reportCall } from '../../src/findings/call-report.ts';
import { loadSubject } from '../../src/load/subjects.ts';
import { PLAIN } from '../../src/report/parts/style.ts';
import { traceText } from '../../src/report/trace/trace-text.ts';
import { recordTrace } from '../../src/trace/record.ts';

/** `options` holds the placement, the load options and the limit together, as the command's flags do. */
export async function traced(target, values, options = {}) {
  const subject = await loadSubject(target, options);
  const recording = recordTrace(subject, parseCase(subject, values, options), options.limit);
  const report = reportCall(subject, recording.observation);
  const lines = (folds = true) => traceText(report, recording, PLAIN, folds);
  return { subject, recording, report, lines, text: (folds = true) => lines(folds).join('\n') };
}

export function strlenFile(folder, name, ...instructions) {
  const path = join(folder, name);
  writeFileSync(path, ['.intel_syntax noprefix', '.globl strlen', 'strlen:', ...instructions, ''].join('\n'));
  return path;
}

/** What `run` printed, without the advice on --emit-c that ends a failure. */
export const reportOf = ({ stdout }) => stdout.replace(/\n(.+\n)*.*--emit-c.*\n(.+\n)*$/, '');
