import { formatCase } from '../arguments/format-case.ts';
import { ABI_VIOLATION, bitOf, type Kind, kindsIn, UNSURE } from '../harness/kinds.ts';
import type { Access } from '../harness/memory/fence.ts';
import type { Observation } from '../harness/observe.ts';
import type { Subject } from '../harness/subject.ts';
import { accountOfAccess } from './accounts/accesses.ts';
import { accountOfHarm, accountOfLostData, accountOfSkippedPage, skipsPage, withOtherHarm } from './accounts/harm.ts';
import { accountOfLibraryUse } from './accounts/library-use.ts';
import { accountOfResult } from './accounts/results.ts';
import { accountOfEndlessness, accountOfException, reasonForDoubt } from './accounts/stops.ts';
import { accountOfUnrecordedResult } from './accounts/unrecorded.ts';
import { causeOf } from './causes/cause.ts';
import { decidingByContract } from './causes/deciding.ts';
import type { Account, Doubt, Finding } from './finding.ts';
import { promiseBehind } from './promises.ts';
import { siteOf } from './site.ts';

const NO_CAUSE =
  'The trace and the experiments show no cause. With trace in place of run, the command shows each step.';

function accountOf(subject: Subject, seen: Observation, kind: Kind, access: Access | undefined): Account {
  if (access?.outcome === ABI_VIOLATION && access.address < seen.stack.entry)
    return skipsPage(seen, access) ? accountOfSkippedPage(seen, access) : accountOfLostData(subject, access);
  if (access) return accountOfAccess(subject, seen, access, kind === 'read-fault');
  if (bitOf(kind) === ABI_VIOLATION) return accountOfHarm(subject, seen);
  if (kind === 'wrong-result') return (seen.isRecorded ? accountOfResult : accountOfUnrecordedResult)(subject, seen);
  return kind === 'no-return' ? accountOfEndlessness(seen) : accountOfException(subject, seen);
}

/** The arguments of the `fencepost run` that makes the same call under the same conditions. */
export function replayOf(subject: Subject, { call }: Observation): string[] {
  const { routine, engineName, reads, budget } = subject;
  const [target, ...loading] = routine.replay;
  return [
    'run',
    target,
    ...formatCase(subject, call),
    ...loading,
    ...(reads === 'page' ? [] : ['--reads', reads]),
    ...(engineName === 'builtin' ? [] : ['--engine', engineName]),
    ...(budget === 1 ? [] : ['--budget', `${budget}`]),
  ];
}

export function findingOf(subject: Subject, observation: Observation, kind: Kind): Finding {
  const access = observation.faults.find((each) => each.outcome === bitOf(kind));
  const aboutLibrary = accountOfLibraryUse(subject, observation, kind, access);
  const account = aboutLibrary ?? accountOf(subject, observation, kind, access);
  const { at, ...words } = kind === 'abi-violation' ? withOtherHarm(subject, observation, account) : account;
  const cause = causeOf(subject, observation, kind, aboutLibrary !== undefined);
  const promise = promiseBehind(subject, observation);
  return {
    kind,
    ...siteOf(subject.routine.program, at),
    ...words,
    cause: [cause?.text ?? words.cause ?? NO_CAUSE, ...(promise ? [promise] : [])].join(' '),
    deciding: kind === 'wrong-result' ? (cause?.deciding ?? decidingByContract(subject, observation)) : [],
    observation,
    reproduce: replayOf(subject, observation),
  };
}

export const findingsOf = (subject: Subject, seen: Observation): Finding[] =>
  kindsIn(seen.outcome).map((kind) => findingOf(subject, seen, kind));

export function doubtsOf(subject: Subject, seen: Observation): Doubt[] {
  if (!(seen.outcome & UNSURE)) return [];
  const { program } = subject.routine;
  const message = reasonForDoubt(subject, seen);
  const unresolved = program.gaps.some(({ kind, reason }) => kind === 'unresolved' && reason === message);
  return [{ ...siteOf(program, seen.stoppedAt), message, unresolved, reproduce: replayOf(subject, seen) }];
}
