/** The code that a proof's lengths never reach, and for each place a longer call that does, if one is easily found. */
import { withHarness } from '../../harness/harness.ts';
import { typicalCase } from '../../harness/reference/measure.ts';
import type { Subject } from '../../harness/subject.ts';
import { type Coverage, coverageOf, type Unreached } from '../../sweep/coverage/coverage.ts';

export interface Unproved extends Unreached {
  /** Not always the least length that reaches it. */
  reachedAtLength: number | null;
}

export interface ProofCoverage extends Coverage {
  unreached: Unproved[];
}

const LONGEST_TRIAL = 2 ** 20 + 1;

/** Each multiple of a quarter of the last power of two, and one more than it. */
function trialLengths(after: number): number[] {
  const lengths = [after + 1];
  for (let length = 4; length < LONGEST_TRIAL; length += 2 ** (Math.floor(Math.log2(length)) - 2)) {
    lengths.push(...[length, length + 1].filter((each) => each > (lengths.at(-1) as number)));
  }
  return lengths;
}

const keyOf = ({ location, instruction, what }: Unreached): string => `${location} ${instruction} ${what}`;

/** With `longest`, it tries typical calls that are longer. */
export function proofCoverage(subject: Subject, covered: number[], longest?: number): ProofCoverage {
  const { routine, contract } = subject;
  const seen = new Set(covered);
  const coverage = coverageOf(routine, seen);
  const unreached = coverage.unreached.map((place): Unproved => ({ ...place, reachedAtLength: null }));
  if (longest === undefined || unreached.length === 0) return { ...coverage, unreached };
  withHarness(subject, (harness) => {
    harness.machine.takeCoverage();
    for (const length of trialLengths(longest)) {
      const open = unreached.filter((place) => place.reachedAtLength === null);
      if (open.length === 0) return;
      const call = typicalCase(subject, { length });
      let outcome = harness.call(call);
      if (contract.overlap === 'any') {
        call.buffers[0].address = call.buffers[1].address + subject.unit;
        outcome |= harness.call(call);
      }
      // Such a length is for `check` to judge, and longer ones might never end.
      if (outcome !== 0) return;
      const before = seen.size;
      for (const key of harness.machine.takeCoverage()) seen.add(key);
      if (seen.size === before) continue;
      const left = new Set(coverageOf(routine, seen).unreached.map(keyOf));
      for (const place of open) if (!left.has(keyOf(place))) place.reachedAtLength = length;
    }
  });
  return { ...coverage, unreached };
}
