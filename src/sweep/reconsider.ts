/** No routine fails on a guess: a failure that may come of how fencepost read the routine becomes a doubt. */
import type { AnyFinding, Doubt } from '../findings/finding.ts';
import type { Verdict } from '../harness/kinds.ts';
import type { Subject } from '../harness/subject.ts';
import { joined } from '../words.ts';
import { otherReadingOf } from './readings.ts';

interface Report {
  subject: Subject;
  verdict: Verdict;
  findings: AnyFinding[];
  doubts: Doubt[];
  notes?: string[];
}

/** Why the finding's call is one that the routine's own prototype rules out, if it is. */
function beyondPrototype({ routine, roles }: Subject, { observation: { call } }: AnyFinding): string | undefined {
  const index = roles.scalars.findIndex(({ name }, at) => {
    const value = (call.scalars[2 * at] >>> 0) + 2 ** 32 * (call.scalars[2 * at + 1] >>> 0);
    return value > (routine.guess?.narrow?.[name]?.most ?? Number.POSITIVE_INFINITY);
  });
  if (index < 0) return undefined;
  const { name } = roles.scalars[index];
  return `it declares ${name} as ${routine.guess?.narrow?.[name].type}, and fails for a value that only size_t holds; make it a size_t, or give --as ${routine.function} to see that failure`;
}

const isOnlyResult = ({ kind, observation }: AnyFinding): boolean => kind === 'wrong-result' && !observation.wrongByte;

/** Why the findings may say nothing about the routine. */
function misreading({ subject, findings }: Report): string | undefined {
  const { routine, abi, contract } = subject;
  const { reading, inputs } = otherReadingOf(subject);
  const start = `it fails as ${contract.name} under ${abi.title}, but`;
  if (reading) {
    const how = reading.passes ? 'passes a quick check' : 'gets plain calls right';
    return `${start} ${how} with ${reading.options.join(' ')}`;
  }
  if (inputs.length > 0)
    return `${start} it takes values from ${joined(inputs)}, so it may need --arguments, --result or another --as`;
  // A length can mean only one thing, but a comparison or a search may give its answer in many ways.
  return routine.guess?.isLoose && contract.returns !== 'size' && findings.every(isOnlyResult)
    ? `${start} only in its result, which nothing says must be the same as in C`
    : undefined;
}

function withDoubts<R extends Report>(report: R, findings: AnyFinding[], doubts: Doubt[]): R {
  const verdict = findings.length > 0 ? 'fail' : 'inconclusive';
  return { ...report, verdict, findings, doubts: [...doubts, ...report.doubts] };
}

/** Where the user has said what the routine is, the findings stand, and a note gives the other reading. */
export function reconsidered<R extends Report>(report: R): R {
  const { subject, findings, notes = [] } = report;
  if (findings.length === 0 || subject.routine.twin) return report;
  const why = misreading(report);
  const { guess, function: name, expectedFailure } = subject.routine;
  if (!guess || expectedFailure !== undefined)
    return why ? { ...report, notes: [`I${why.slice(1)}.`, ...notes] } : report;
  if (why) {
    const message = `${why}. If it is meant to be the usual ${name}, give --as ${name} to see the failure`;
    return withDoubts(report, [], [{ message }]);
  }
  const reasons = findings.map((each) => beyondPrototype(subject, each));
  const doubts = [...new Set(reasons)].flatMap((message) => (message ? { message } : []));
  return withDoubts(
    report,
    findings.filter((_, index) => !reasons[index]),
    doubts,
  );
}
