/** Shows that a routine is not constant-time, by running two calls on the harness and finding where they part. */
import type { Case } from '../../contracts/case.ts';
import { gprOffset } from '../../engines/state.ts';
import { constant } from '../../engines/symbolic/terms/term.ts';
import type { State } from '../../engines/symbolic/values.ts';
import { replayOf } from '../../findings/explain.ts';
import type { AnyFinding } from '../../findings/finding.ts';
import { siteOf } from '../../findings/site.ts';
import type { Subject } from '../../harness/subject.ts';
import { traceCall } from '../../harness/trace.ts';
import { CompiledRoutine } from '../paths/code.ts';

const MOST_STEPS = 1_000_000;

/** Enough of a machine to work out an address. */
function generalRegisters(bytes: Uint8Array): State {
  const view = new DataView(bytes.buffer, bytes.byteOffset);
  return {
    // A general register's slot is its number.
    read: (slot) => constant(view.getBigUint64(gprOffset(slot), true), 64),
    undefinedFlag: () => constant(0, 1),
  };
}

function follow(subject: Subject, call: Case) {
  const code = new CompiledRoutine(subject.routine.program);
  const steps: { address: number; accesses: string }[] = [];
  const observation = traceCall(subject, call, MOST_STEPS, ({ address, accesses, before }) => {
    const prefetched = code.stepAt(address)?.prefetched?.(generalRegisters(before), []).value;
    steps.push({ address, accesses: [prefetched, ...accesses.map((each) => `${each.address} ${each.size}`)].join() });
  });
  return { steps, observation };
}

/** Undefined if they do not part. */
export function leakBetween(subject: Subject, calls: [Case, Case]): AnyFinding | undefined {
  const runs = calls.map((call) => follow(subject, call));
  const [longer, other] = runs.map(({ steps }) => steps).sort((a, b) => b.length - a.length);
  const index = longer.findIndex(
    ({ address, accesses }, at) => address !== other[at]?.address || accesses !== other[at].accesses,
  );
  if (index < 0) return undefined;
  const isBranch = longer[index].address !== other[index]?.address;
  const [reproduce, reproduceOther] = runs.map(({ observation }) => replayOf(subject, observation).with(0, 'trace'));
  return {
    kind: 'not-constant-time',
    ...siteOf(subject.routine.program, longer[isBranch ? index - 1 : index].address),
    title: 'is not constant-time',
    message: `this call and another ${isBranch ? 'go different ways' : 'touch different addresses'} here`,
    cause: 'The two calls differ only in what memory holds, so the time that one takes can give that away.',
    deciding: [],
    observation: runs[0].observation,
    reproduce,
    reproduceOther,
  };
}
