import { formatCase } from '../arguments/format-case.ts';
import { ABI_VIOLATION, bitOf, type Kind, kindsIn, UNSURE } from '../harness/kinds.ts';
import type { Observation } from '../harness/observe.ts';
import type { Subject } from '../harness/subject.ts';
import { accountOfAccess } from './accesses.ts';
import type { Account, Doubt, Finding, Warning } from './finding.ts';
import { accountOfHarm } from './harm.ts';
import { accountOfResult } from './results.ts';
import { siteOf } from './site.ts';
import { accountOfEndlessness, accountOfException, reasonForDoubt } from './stops.ts';

function accountOf(subject: Subject, seen: Observation, kind: Kind): Account {
  const access = seen.faults.find((each) => each.outcome === bitOf(kind));
  if (access) return accountOfAccess(subject, seen, access, kind === 'read-fault');
  if (bitOf(kind) === ABI_VIOLATION) return accountOfHarm(subject, seen);
  if (kind === 'wrong-result') return accountOfResult(subject, seen);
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

/** Each address is that of an instruction to warn of, if there is one. */
export function warningsOf(
  { routine, abi }: Subject,
  dirtyReturn: number | undefined,
  belowRedZone: number | undefined,
): Warning[] {
  const zone = abi.redZone > 0 ? `the ${abi.redZone}-byte red zone` : 'the stack pointer';
  const warnings: [number | undefined, Warning['kind'], string][] = [
    [dirtyReturn, 'missing-vzeroupper', "returns without vzeroupper, which can slow the caller's SSE code"],
    [belowRedZone, 'below-red-zone', `keeps data below ${zone}, where a signal handler would overwrite it`],
  ];
  return warnings.flatMap(([at, kind, message]) => (at ? { kind, ...siteOf(routine.program, at), message } : []));
}
