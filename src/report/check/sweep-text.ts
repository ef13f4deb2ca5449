import type { SweepReport } from '../../sweep/conclude.ts';
import { counted, grouped, joined } from '../../words.ts';
import { reachText } from '../call/call-text.ts';
import { doubtText, EMIT_HINT, findingText, headline, nameOf, noteText, warningText } from '../call/finding-text.ts';
import type { SweepJson } from '../json.ts';
import { paragraphs, type Style, wrap } from '../parts/style.ts';
import { coverageText, unreachedLines } from './coverage-text.ts';

const COVERS = {
  quick: 'a sample of lengths, alignments, page edges, limits, data and overlaps',
  normal:
    'every length to 288 at all 64 alignments, longer ones to 32 MiB, every gap to 256 from both page edges, and hostile limits, data and neighbours',
  deep: 'the plan of normal 32 times over, all 4,096 page offsets, and for 64-bit code, calls past 4 GiB',
};

function passText(report: SweepReport, style: Style): string[] {
  const { subject, cases, longest, coverage, reach, shard } = report;
  const reaches = reach.map((each) => reachText(each.name, each)).filter(Boolean);
  const part = shard.count > 1 ? ` in shard ${shard.index + 1} of ${shard.count}` : '';
  return [
    ...headline(style.good('✓'), `${nameOf(subject)}: passes as ${subject.contract.name}`, style),
    ...wrap(`${counted(cases, 'case')}${part}, of up to ${counted(longest, 'byte')}`, '  '),
    ...wrap(reaches.length > 0 ? `reads up to ${reaches.join('; ')}` : 'reads nothing outside its buffers', '  '),
    ...wrap(coverageText(coverage), '  '),
    ...unreachedLines(coverage.unreached, style),
  ];
}

/** One routine's part of what `fencepost check` prints. */
export function sweepReportText(report: SweepReport, style: Style): string[] {
  const { subject, verdict, findings, doubts, warnings, notes } = report;
  const asides = [
    ...warnings.flatMap((each) => warningText(each, style)),
    ...notes.flatMap((each) => noteText(each, style)),
  ];
  if (verdict === 'pass') return [...passText(report, style), ...asides];
  return paragraphs(
    ...findings.map((each) => findingText(subject, each, style)),
    ...doubts.map((each) => doubtText(subject, each, style)),
    asides,
  );
}

export function summaryText(reports: readonly SweepJson[], style: Style): string[] {
  const [{ depth, seed, engine, reads, cpu }] = reports;
  const count = (verdict: SweepReport['verdict'], word: string): string[] => {
    const total = reports.filter((each) => each.verdict === verdict).length;
    return total > 0 ? [`${grouped(total)} ${word}`] : [];
  };
  const cases = counted(
    reports.reduce((sum, each) => sum + each.cases, 0),
    'case',
  );
  const verdicts = joined([
    ...count('pass', 'passed'),
    ...count('fail', 'failed'),
    ...count('inconclusive', 'inconclusive'),
  ]);
  return [
    ...wrap(
      `${verdicts} in ${cases} (${engine} engine, ${cpu ? `--cpu ${cpu}, ` : ''}--reads ${reads}, --seed ${seed}).`,
    ).map(style.bold),
    ...(reports.some((each) => each.verdict === 'pass')
      ? wrap(`--depth ${depth} tries ${COVERS[depth]}.`).map(style.dim)
      : []),
    ...(reports.some((each) => each.verdict === 'fail') ? wrap(EMIT_HINT).map(style.dim) : []),
  ];
}
