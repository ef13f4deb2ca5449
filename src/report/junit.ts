import type { SweepReport } from '../sweep/conclude.ts';
import { PLAIN, safe } from './style.ts';
import { sweepReportText } from './sweep-text.ts';

/** XML has no way to write most control characters or the two non-characters, so those are spelt out. */
const xml = (text: string): string =>
  safe(text)
    .replace(/[\ufffe\uffff]/g, '\ufffd')
    .replace(/[<>&"']/g, (character) => `&#${character.charCodeAt(0)};`);

const attributes = (values: Record<string, string | number>): string =>
  Object.entries(values)
    .map(([name, value]) => ` ${name}="${xml(`${value}`)}"`)
    .join('');

const seconds = (milliseconds: number): string => (milliseconds / 1000).toFixed(3);

/** An inconclusive check is an error, so that no CI system shows it as green. */
function detail(report: SweepReport): string {
  const text = sweepReportText(report, PLAIN).map(xml).join('\n');
  const [[finding], [doubt]] = [report.findings, report.doubts];
  if (finding)
    return `<failure${attributes({ type: finding.kind, message: `${finding.location}: ${finding.message}` })}>${text}</failure>`;
  if (doubt) return `<error${attributes({ type: 'inconclusive', message: doubt.message })}>${text}</error>`;
  return `<system-out>${text}</system-out>`;
}

export function junitText(reports: readonly SweepReport[]): string {
  const totals = attributes({
    name: 'fencepost',
    tests: reports.length,
    failures: reports.filter((each) => each.verdict === 'fail').length,
    errors: reports.filter((each) => each.verdict === 'inconclusive').length,
    time: seconds(reports.reduce((sum, each) => sum + each.elapsedMs, 0)),
  });
  const cases = reports.flatMap((report) => {
    const { name, symbol, abi } = report.subject.routine;
    const heading = attributes({ classname: name, name: `${symbol} (${abi})`, time: seconds(report.elapsedMs) });
    return [`    <testcase${heading}>`, `      ${detail(report)}`, '    </testcase>'];
  });
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuites${totals}>`,
    `  <testsuite${totals}>`,
    ...cases,
    '  </testsuite>',
    '</testsuites>',
    '',
  ].join('\n');
}
