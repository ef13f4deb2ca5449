/** What the host cannot be relied on to show. */
import { STATE } from '../../engines/state.ts';
import { skipsPage } from '../../findings/accounts/harm.ts';
import type { CallReport } from '../../findings/call-report.ts';
import type { Finding } from '../../findings/finding.ts';
import { causeInSurroundings } from '../../findings/surroundings.ts';
import { withHarness } from '../../harness/harness.ts';
import { bitOf } from '../../harness/kinds.ts';
import type { Subject } from '../../harness/subject.ts';
import { contains } from '../../objects/locate.ts';
import { joined } from '../../words.ts';
import { asksProcessor } from '../../x86/levels.ts';
import { FLAGS, flagMask } from '../../x86/registers.ts';
import type { Start } from './start.ts';

function whyHidden(
  { routine }: Subject,
  { kind, observation: seen }: Finding,
  storesAreVisible: boolean,
): string | undefined {
  const access = seen.faults.find(({ outcome }) => outcome === bitOf(kind));
  if (kind === 'over-read') return 'the load stays inside a page that exists, and leaves no trace';
  if (kind === 'abi-violation' && access && access.address < seen.stack.entry) {
    return skipsPage(seen, access)
      ? 'only Windows needs the pages of the stack to be touched in order'
      : 'it takes a signal at just the wrong time';
  }
  if (kind === 'abi-violation' && seen.library.misuse?.what === 'leak') return 'a leak leaves no trace in one call';
  if (kind !== 'write-out-of-bounds' || !access) return undefined;
  if (routine.program.sections.some((each) => each.kind === 'data' && contains(each, access.address)))
    return 'a store to static memory does harm only when two threads make it at once';
  return storesAreVisible
    ? undefined
    : 'the bytes end with the values that they had, and only another thread would notice';
}

function needsUndefinedFlags(
  subject: Subject,
  { kind, observation: { call } }: Finding,
  { registers }: Start,
): boolean {
  const flags = registers.getUint32(STATE.undefinedFlags, true);
  const flipped = FLAGS.filter((flag) => flag !== 'df').map((flag) => [
    `undefined-${flag}`,
    flags & flagMask(flag) ? 0n : 1n,
  ]);
  const start = { ...call.start, ...Object.fromEntries(flipped) };
  return (
    kind !== 'no-return' && (withHarness(subject, (harness) => harness.call({ ...call, start })) & bitOf(kind)) === 0
  );
}

function whyUnsure(subject: Subject, finding: Finding, start: Start): string | undefined {
  const { kind, observation: seen } = finding;
  const { called } = seen.library;
  if (called.length > 0) return `the emulator's ${joined(called)} may be stricter and more hostile than the host's`;
  if (seen.stop === 'absent') return 'it takes a CPU that lacks the instruction';
  if (start.executed.some(asksProcessor)) return 'the routine asks what the CPU supports, and may take another path';
  if (needsUndefinedFlags(subject, finding, start))
    return 'it depends on a flag that is undefined, and processors differ there';
  return (
    causeInSurroundings(subject, seen, kind) && "it depends on the routine's static data, or on what lies beside that"
  );
}

/** A sentence for each finding that the program may miss. */
export const limitsOf = ({ subject, findings }: CallReport, start: Start, storesAreVisible: boolean): string[] =>
  findings.flatMap((finding) => {
    const hidden = whyHidden(subject, finding, storesAreVisible);
    if (hidden) return `Hardware cannot show this ${finding.kind}: ${hidden}.`;
    const unsure = whyUnsure(subject, finding, start);
    return unsure ? `Hardware may not show this ${finding.kind}: ${unsure}.` : [];
  });
