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

const COVERS_WITH_TWIN =
  'a sample of lengths, alignments and page edges, with data learnt from the code and long runs of extreme values';

function passText(report: SweepReport, style: Style): string[] {
  const { subject, cases, longest, coverage, twinCoverage, reach, shard } = report;
  const { twin } = subject.routine;
  const reaches = reach.map((each) => reachText(each.name, each)).filter(Boolean);
  const part = shard.count > 1 ? ` in shard ${shard.index + 1} of ${shard.count}` : '';
  return [
    ...headline(
      style.good('✓'),
      `${nameOf(subject)}: passes ${twin ? `against ${twin.routine.symbol}` : `as ${subject.contract.name}`}`,
      style,
    ),
    ...wrap(`${counted(cases, 'case')}${part}, of up to ${counted(longest, 'byte')}`, '  '),
    ...wrap(reaches.length > 0 ? `reads up to ${reaches.join('; ')}` : 'reads nothing outside its buffers', '  '),
    ...wrap(coverageText(coverage), '  '),
    ...unreachedLines(coverage.unreached, style),
    ...(twinCoverage
      ? [...wrap(`in the twin, ${coverageText(twinCoverage)}`, '  '), ...unreachedLines(twinCoverage.unreached, style)]
      : []),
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
  const passes = reports.filter((each) => each.verdict === 'pass');
  const covers = [
    ...(passes.some(({ twin }) => !twin) ? [COVERS[depth]] : []),
    ...(passes.some(({ twin }) => twin) ? [COVERS_WITH_TWIN] : []),
  ];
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
      ? wrap(`--depth ${depth} tries ${covers.join('; and against a twin, ')}.`).map(style.dim)
      : []),
    ...(reports.some((each) => each.verdict === 'fail') ? wrap(EMIT_HINT).map(style.dim) : []),
  ];
}
