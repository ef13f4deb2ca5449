/** What a sweep can find wrong with a user's contract, so that a routine is neither blamed nor passed for it. */
import { formatValues } from '../arguments/format-case.ts';
import { copyCase } from '../contracts/case.ts';
import { InputError } from '../errors.ts';
import type { Warning } from '../findings/finding.ts';
import { siteOf } from '../findings/site.ts';
import type { Harness } from '../harness/harness.ts';
import type { Subject } from '../harness/subject.ts';
import { counted, grouped } from '../words.ts';
import type { Example, Tally } from './running/tally.ts';

const REPEATS = 3;

/** The reference's result for the call in hand, and what it wrote, in brief. */
export function answerOf({ expectation, layout }: Harness): string {
  const written = layout.block ? [...layout.regions, layout.block] : layout.regions;
  return [expectation.result, expectation.register, ...written.map((region) => region.summary())].join();
}

/** Throws an InputError unless the reference says again what it said in the sweep. */
export function checkRepeatable(harness: Harness, { call, answer }: Example): void {
  const { subject, expectation } = harness;
  for (let turn = 0; turn < REPEATS; turn++) {
    if (expectation.form(copyCase(call)) && answerOf(harness) === answer) continue;
    const shown = formatValues(subject, call).join(', ');
    if (harness.twin)
      throw new InputError(
        `the twin ${harness.twin.harness.subject.routine.symbol} gave two different answers for (${shown}). It must depend on its arguments alone`,
      );
    throw new InputError(
      `contract ${subject.contract.name}: its reference is not repeatable: it gave two different answers for (${shown}). It must depend on its arguments alone`,
    );
  }
}

/** More than this share of calls with one outcome leaves the rest of the routine barely tried. */
const NEARLY_ALL = 0.99;

function warningsOfTwin({ routine }: Subject, { cases, rejected, outcomes }: Tally): Warning[] {
  const site = siteOf(routine.program, routine.entry);
  const same = Math.max(...outcomes);
  const ofSameness = `${grouped(same)} of ${counted(cases, 'call')} gave one result and changed no byte, so the pass may mean little; give real inputs with --samples`;
  const ofRejection = `${grouped(rejected)} of ${counted(rejected + cases, 'case')} could not be made to meet the assumptions, so little was tested`;
  return [
    ...(same > NEARLY_ALL * cases ? [{ kind: 'same-outcome' as const, ...site, message: ofSameness }] : []),
    ...(rejected > cases ? [{ kind: 'contract-rejects-most' as const, ...site, message: ofRejection }] : []),
  ];
}

export function warningsOfContract(subject: Subject, tally: Tally): Warning[] {
  const { contract, routine } = subject;
  const { cases, rejected } = tally;
  if (routine.twin) return warningsOfTwin(subject, tally);
  if (rejected <= cases) return [];
  const message = `the contract ${contract.name} rejects most of its cases, ${grouped(rejected)} of ${grouped(rejected + cases)}, so little was tested; its reference should give undefined only for a call that is not valid`;
  return [{ kind: 'contract-rejects-most', ...siteOf(routine.program, routine.entry), message }];
}
