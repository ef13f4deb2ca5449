/** What a sweep can find wrong with a user's contract, so that a routine is neither blamed nor passed for it. */
import { formatValues } from '../arguments/format-case.ts';
import { copyCase } from '../contracts/case.ts';
import { InputError } from '../errors.ts';
import type { Warning } from '../findings/finding.ts';
import { siteOf } from '../findings/site.ts';
import type { Harness } from '../harness/harness.ts';
import type { Subject } from '../harness/subject.ts';
import { grouped } from '../words.ts';
import type { Example, Tally } from './running/tally.ts';

const REPEATS = 3;

/** The reference's result for the call in hand, and what it wrote, in brief. */
export function answerOf({ expectation, layout }: Harness): string {
  const written = layout.block ? [...layout.regions, layout.block] : layout.regions;
  return [expectation.result, ...written.map((region) => region.summary())].join();
}

/** Throws an InputError unless the reference says again what it said in the sweep. */
export function checkRepeatable(harness: Harness, { call, answer }: Example): void {
  const { subject, expectation } = harness;
  for (let turn = 0; turn < REPEATS; turn++) {
    if (expectation.form(copyCase(call)) && answerOf(harness) === answer) continue;
    const shown = formatValues(subject, call).join(', ');
    throw new InputError(
      `contract ${subject.contract.name}: its reference is not repeatable: it gave two different answers for (${shown}). It must depend on its arguments alone`,
    );
  }
}

export function warningsOfContract({ contract, routine }: Subject, { cases, rejected }: Tally): Warning[] {
  if (rejected <= cases) return [];
  const message = `the contract ${contract.name} rejects most of its cases, ${grouped(rejected)} of ${grouped(rejected + cases)}, so little was tested; its reference should give undefined only for a call that is not valid`;
  return [{ kind: 'contract-rejects-most', ...siteOf(routine.program, routine.entry), message }];
}
