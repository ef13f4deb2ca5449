import { formatCase } from '../arguments/format-case.ts';
import { ABI_VIOLATION, bitOf, type Kind, kindsIn, UNSURE } from '../harness/kinds.ts';
import type { Observation } from '../harness/observe.ts';
import type { Subject } from '../harness/subject.ts';
import { PAGE } from '../x86/image.ts';
import { accountOfAccess } from './accesses.ts';
import type { Account, Doubt, Finding } from './finding.ts';
import { accountOfHarm, accountOfSkippedPage } from './harm.ts';
import { accountOfLibraryUse } from './library-use.ts';
import { accountOfPatternedResult } from './patterned.ts';
import { accountOfResult } from './results.ts';
import { siteOf } from './site.ts';
import { accountOfEndlessness, accountOfException, reasonForDoubt } from './stops.ts';
import { causeInSurroundings } from './surroundings.ts';

function accountOf(subject: Subject, seen: Observation, kind: Kind): Account {
  const access = seen.faults.find((each) => each.outcome === bitOf(kind));
  const aboutLibrary = accountOfLibraryUse(subject, seen, kind, access);
  if (aboutLibrary) return aboutLibrary;
  if (access?.outcome === ABI_VIOLATION && access.address < seen.stack.entry - PAGE)
    return accountOfSkippedPage(seen, access);
  if (access) return accountOfAccess(subject, seen, access, kind === 'read-fault');
  if (bitOf(kind) === ABI_VIOLATION) return accountOfHarm(subject, seen);
  if (kind === 'wrong-result') return (seen.patterned ? accountOfPatternedResult : accountOfResult)(subject, seen);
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
  const { at, ...words } = accountOf(subject, observation, kind);
  return {
    kind,
    ...siteOf(subject.routine.program, at),
    ...words,
    cause: (!observation.patterned && causeInSurroundings(subject, observation, kind)) || words.cause,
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
