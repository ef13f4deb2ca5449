import type { SweepReport } from '../sweep/conclude.ts';
import type { Coverage, Unreached } from '../sweep/coverage.ts';
import type { Variable } from '../sweep/coverage-variables.ts';
import { counted, grouped, joined } from '../words.ts';
import { reachText } from './call-text.ts';
import { doubtText, findingText, headline, nameOf, noteText, warningText } from './finding-text.ts';
import type { SweepJson } from './json.ts';
import { paragraphs, type Style, safe, wrap } from './style.ts';

const MOST_UNREACHED = 12;

const COVERS = {
  quick: 'a sample of lengths, alignments, page edges, limits, data and overlaps',
  normal:
    'every length to 288 at all 64 alignments, longer ones to 32 MiB, every gap to 256 from both page edges, and hostile limits, data and neighbours',
  deep: 'the plan of normal 32 times over, all 4,096 page offsets, and for 64-bit code, calls past 4 GiB',
};

export function coverageText({ instructions, directions }: Coverage): string {
  const part = ({ reached, total }: Coverage['directions'], noun: string): string =>
    reached === total ? `all ${counted(total, noun)}` : `${grouped(reached)} of ${counted(total, noun)}`;
  return `reached ${part(instructions, 'instruction')}${directions.total > 0 ? ` and ${part(directions, 'branch direction')}` : ''}`;
}

function unreachedText({ location, instruction, what, count, line, lastLine }: Unreached): string {
  const lines = lastLine !== null && line !== null && lastLine > line ? `${location}-${lastLine}` : location;
  if (what !== 'instructions')
    return `${location}  ${instruction}: ${what === 'taken' ? 'never taken' : 'always taken'}`;
  return `${lines}  ${instruction}${count > 1 ? ` and ${grouped(count - 1)} more` : ''}: never run`;
}

function variableText({ name, value, definable }: Variable): string {
  const advice = definable ? `; try --define ${name}=${value === '0' ? 1 : 'VALUE'}` : '';
  return `it tests ${name}, which starts as ${value}${advice}`;
}

function passText(report: SweepReport, style: Style): string[] {
  const { subject, cases, longest, coverage, reach, shard } = report;
  const reaches = reach.map((each) => reachText(each.name, each)).filter(Boolean);
  const { unreached } = coverage;
  const isFirstToTest = (place: Unreached) =>
    place.variable && place === unreached.find((each) => each.variable?.name === place.variable?.name);
  const more = unreached.slice(MOST_UNREACHED).filter((each) => !isFirstToTest(each)).length;
  const part = shard.count > 1 ? ` in shard ${shard.index + 1} of ${shard.count}` : '';
  return [
    ...headline(style.good('✓'), `${nameOf(subject)}: passes as ${subject.contract.name}`, style),
    ...wrap(`${counted(cases, 'case')}${part}, of up to ${counted(longest, 'byte')}`, '  '),
    ...wrap(reaches.length > 0 ? `reads up to ${reaches.join('; ')}` : 'reads nothing outside its buffers', '  '),
    ...wrap(coverageText(coverage), '  '),
    ...unreached
      .filter((each, index) => index < MOST_UNREACHED || isFirstToTest(each))
      .flatMap((each) => [
        `    ${safe(unreachedText(each))}`,
        ...(each.variable && isFirstToTest(each) ? wrap(variableText(each.variable), '      ') : []),
      ])
      .map(style.caution),
    ...(more > 0 ? [`    and ${counted(more, 'more place')}, which --json lists`] : []),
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
  ];
}
