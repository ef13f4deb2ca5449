/** A reference that gives two answers to one call would have a right routine blamed. */
import { formatValues } from '../arguments/format-case.ts';
import { copyCase } from '../contracts/case.ts';
import { InputError } from '../errors.ts';
import type { Harness } from '../harness/harness.ts';
import type { Example } from './tally.ts';

const REPEATS = 3;

/** The reference's result for the call in hand, and a checksum of what it wrote. */
export function answerOf({ expectation, layout }: Harness): string {
  const written = layout.block ? [...layout.regions, layout.block] : layout.regions;
  return [expectation.result, ...written.map((region) => region.checksum())].join();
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
