/** A routine that reaches what the assignment forbids stops there, as at any unlinked symbol. That is a failure. */
import type { Doubt } from '../../findings/finding.ts';
import type { Subject } from '../../harness/subject.ts';
import { headline, nameOf } from '../call/finding-text.ts';
import { paragraphs, type Style, safe, wrap } from '../parts/style.ts';
import type { Judged } from '../survey/survey.ts';

export type ForbiddenCall = Pick<Doubt, 'file' | 'line' | 'location' | 'instruction' | 'message'>;

/** The report with such a call taken from among its doubts. */
export function withForbiddenCall<Report extends Judged>(report: Report): Report {
  const { gaps } = report.subject.routine.program;
  const isForbidden = ({ message }: Doubt): boolean =>
    gaps.some(({ kind, reason }) => kind === 'forbidden' && message.includes(reason));
  const found = report.doubts.find(isForbidden);
  if (!found) return report;
  const { file, line, location, instruction, message } = found;
  const forbiddenCall = { file, line, location, instruction, message };
  return { ...report, verdict: 'fail', doubts: report.doubts.filter((each) => !isForbidden(each)), forbiddenCall };
}

export function forbiddenCallText(subject: Subject, call: ForbiddenCall | undefined, style: Style): string[] {
  if (!call) return [];
  const { location = '', instruction = '', message } = call;
  return paragraphs(
    headline(style.bad('✗'), `${nameOf(subject)}: calls what it may not`, style),
    location ? [`  ${style.accent(safe(location))}    ${safe(instruction)}`] : [],
    wrap(`forbidden-call: ${message}`, '  '),
  );
}
