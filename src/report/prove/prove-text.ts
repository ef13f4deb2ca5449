import { strategyOf } from '../../contracts/strategies/choose.ts';
import type { Doubt } from '../../findings/finding.ts';
import type { Subject } from '../../harness/subject.ts';
import type { Lengths } from '../../prove/lengths.ts';
import type { ProofReport } from '../../prove/prove.ts';
import type { Unproved } from '../../prove/verdict/unreached.ts';
import { grouped, joined } from '../../words.ts';
import { doubtText, findingText, headline, nameOf, noteText, warningText } from '../call/finding-text.ts';
import { coverageText, unreachedLines } from '../check/coverage-text.ts';
import { paragraphs, type Style, wrap } from '../parts/style.ts';
import type { ProofJson } from './prove-json.ts';

const INDENT = '  ';

const lengthsText = ({ from, to }: Lengths): string =>
  from === to ? `length ${grouped(from)}` : `lengths ${grouped(from)} to ${grouped(to)}`;

/** What may be anything in the calls that a proof covers. */
export function freedomsOf({ roles, contract }: Subject): string[] {
  const { freeIntegers } = strategyOf({ roles, contract });
  const buffers =
    roles.buffers.length > 1 ? 'the buffers and the memory around them' : 'the buffer and the memory around it';
  const values = roles.scalars
    .filter(({ type, isLimit }, index) => type === 'char' || isLimit || freeIntegers.includes(index))
    .map(({ name }) => name);
  return [
    `every content of ${buffers}`,
    `every address${contract.overlap ? ', alignment and permitted overlap' : ' and alignment'}`,
    ...(values.length > 0 ? [`every value of ${joined(values)}`] : []),
    'every starting value of the other registers, the flags and the stack',
  ];
}

const reachText = ({ reachedAtLength }: Unproved): string =>
  reachedAtLength === null ? '' : `; length ${grouped(reachedAtLength)} reaches it`;

const stopText = ({ location, message }: Doubt): string =>
  `longer calls are not proved: ${location ? `at ${location}, ` : ''}${message}`;

function provedText({ subject, claim, coverage, everyLength, loops, stop }: ProofReport, style: Style): string[] {
  const { twin } = subject.routine;
  const as = twin
    ? `${claim.constantTime ? 'constant-time, and ' : ''}against ${twin.routine.symbol}`
    : `as ${claim.constantTime ? 'constant-time ' : ''}${subject.contract.name}`;
  const extent = everyLength ? 'every length' : lengthsText(claim.lengths);
  return [
    ...headline(style.good('✓'), `${nameOf(subject)}: proved ${as} for ${extent}`, style),
    ...wrap(`no valid call has a finding under --reads ${subject.reads}, for`, INDENT),
    ...freedomsOf(subject).flatMap((each) => wrap(each, `${INDENT}- `, `${INDENT}  `)),
    ...(claim.constantTime ? wrap('no branch and no address depends on what the buffers hold', INDENT) : []),
    ...loops.flatMap(({ text }) => wrap(text, INDENT, `${INDENT}  `)),
    ...(stop ? wrap(stopText(stop), INDENT, `${INDENT}  `) : []),
    ...wrap(coverageText(coverage), INDENT),
    ...unreachedLines(coverage.unreached, style, reachText),
  ];
}

/** One routine's part of what `fencepost prove` prints. */
export function proofText(report: ProofReport, style: Style): string[] {
  const { subject, verdict, findings, doubts, proved, warnings, notes } = report;
  const asides = [
    ...warnings.flatMap((each) => warningText(each, style)),
    ...notes.flatMap((each) => noteText(each, style)),
  ];
  if (verdict === 'pass') return [...provedText(report, style), ...asides];
  const extent = proved ? `proved only for ${lengthsText(proved)}` : 'no length was proved';
  return paragraphs(
    ...findings.map((each) => findingText(subject, each, style)),
    ...doubts.map((each) => doubtText(subject, each, style)),
    [...(verdict === 'inconclusive' ? wrap(extent, INDENT) : []), ...asides],
  );
}

export function proofSummary(results: readonly ProofJson[], style: Style): string[] {
  const [{ reads, cpu }] = results;
  const counts = Object.entries({ proved: 'proved', fail: 'failed', inconclusive: 'inconclusive' }).flatMap(
    ([verdict, word]) => {
      const count = results.filter((each) => each.verdict === verdict).length;
      return count > 0 ? `${grouped(count)} ${word}` : [];
    },
  );
  const isAnyProved = results.some((each) => each.lengths !== null && !each.everyLength && each.verdict !== 'fail');
  return [
    ...wrap(`${joined(counts)} (${cpu ? `--cpu ${cpu}, ` : ''}--reads ${reads}).`).map(style.bold),
    ...(isAnyProved
      ? wrap('A proof to some length says nothing of others; fencepost check tests long ones.').map(style.dim)
      : []),
  ];
}
