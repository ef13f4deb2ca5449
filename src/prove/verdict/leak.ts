/** Shows that a routine is not constant-time, by running two calls on the harness and finding where they part. */
import type { Case } from '../../contracts/case.ts';
import { replayOf } from '../../findings/explain.ts';
import { type Site, siteOf } from '../../findings/site.ts';
import type { Observation } from '../../harness/observe.ts';
import type { Subject } from '../../harness/subject.ts';
import { traceCall } from '../../harness/trace.ts';

export interface TimingLeak extends Site {
  /** What differs between the calls at that instruction. */
  through: 'branch' | 'address';
  /** They differ only in what the buffers hold. `reproduce` is a `trace` command. */
  calls: { observation: Observation; reproduce: string[] }[];
}

const MOST_STEPS = 1_000_000;

function follow(subject: Subject, call: Case) {
  const steps: { address: number; accesses: string }[] = [];
  const observation = traceCall(subject, call, MOST_STEPS, ({ address, accesses }) => {
    steps.push({ address, accesses: accesses.map((each) => `${each.address} ${each.size}`).join() });
  });
  return { steps, observation };
}

/** Undefined if they do not part. */
export function leakBetween(subject: Subject, calls: [Case, Case]): TimingLeak | undefined {
  const runs = calls.map((call) => follow(subject, call));
  const [longer, other] = runs.map(({ steps }) => steps).sort((a, b) => b.length - a.length);
  const index = longer.findIndex(
    ({ address, accesses }, at) => address !== other[at]?.address || accesses !== other[at].accesses,
  );
  if (index < 0) return undefined;
  const through = longer[index].address === other[index]?.address ? 'address' : 'branch';
  return {
    ...siteOf(subject.routine.program, longer[through === 'branch' ? index - 1 : index].address),
    through,
    calls: runs.map(({ observation }) => ({ observation, reproduce: replayOf(subject, observation).with(0, 'trace') })),
  };
}
