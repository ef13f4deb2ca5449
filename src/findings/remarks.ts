/** The words for warnings and notes. */
import { type Remarks, WARNING_KINDS, type WarningKind } from '../harness/remarks.ts';
import type { Subject } from '../harness/subject.ts';
import type { Warning } from './finding.ts';
import { siteOf } from './site.ts';

const MESSAGES: Record<WarningKind, (subject: Subject, at: number) => string> = {
  'missing-vzeroupper': () => "returns without vzeroupper, which can slow the caller's SSE code",
  'below-red-zone': ({ abi }) =>
    `keeps data below ${abi.redZone > 0 ? `the ${abi.redZone}-byte red zone` : 'the stack pointer'}, where a signal handler would overwrite it`,
};

export const warningsOf = (subject: Subject, { warnings }: Remarks): Warning[] =>
  WARNING_KINDS.flatMap((kind) => {
    const at = warnings[kind];
    return at === undefined
      ? []
      : { kind, ...siteOf(subject.routine.program, at), message: MESSAGES[kind](subject, at) };
  });

/** What was inferred when the routine was loaded, and then what its calls relied on. */
export const notesOf = ({ routine }: Subject, { notes }: Remarks): string[] => [
  ...new Set([...routine.notes, ...notes]),
];
