/** The words for warnings and notes. */

import { explore } from '../flow/explore.ts';
import { type Remarks, WARNING_KINDS, type WarningKind } from '../harness/remarks.ts';
import type { Subject } from '../harness/subject.ts';
import { lineAt } from '../objects/locate.ts';
import type { Warning } from './finding.ts';
import { siteOf } from './site.ts';

const MESSAGES: Record<WarningKind, (subject: Subject) => string> = {
  'missing-vzeroupper': () => "returns without vzeroupper, which can slow the caller's SSE code",
  'below-red-zone': ({ abi }) =>
    `keeps data below ${abi.redZone > 0 ? `the ${abi.redZone}-byte red zone` : 'the stack pointer'}, where a signal handler would overwrite it`,
  'unfenced-store': () =>
    'makes a non-temporal store with no sfence before the return, so another thread may see later stores first',
  'misaligned-call': ({ abi }) =>
    `calls other code with a stack pointer that is not a multiple of ${abi.callAlignment}, which crashes a callee that keeps vectors on the stack`,
  'null-changes-result': () =>
    'gives another result for NULL with a length of 0. C17 leaves that call undefined, but C2y allows it',
  'outside-own-data': () => "reads beyond the routine's own data, into whatever the linker puts beside it",
};

/** The code is right as it was compiled here, so no call can show this. */
function warningsOfSource({ routine: { program, entry } }: Subject): Warning[] {
  if (!program.lines.some((line) => line.hidesMemory)) return [];
  const visit = [...explore(program, entry)].find(
    ({ instruction }) => lineAt(program, instruction.address)?.hidesMemory,
  );
  const message =
    'inline assembly touches memory that it does not declare, so once it is inlined the compiler may move or drop the loads and stores around it; add a "memory" clobber';
  return visit ? [{ kind: 'undeclared-memory', ...siteOf(program, visit.instruction.address), message }] : [];
}

export const warningsOf = (subject: Subject, { warnings }: Remarks): Warning[] => [
  ...WARNING_KINDS.flatMap((kind) => {
    const at = warnings[kind];
    return at === undefined ? [] : { kind, ...siteOf(subject.routine.program, at), message: MESSAGES[kind](subject) };
  }),
  ...warningsOfSource(subject),
];

/** What was inferred when the routine was loaded, and then what its calls relied on. */
export const notesOf = ({ routine }: Subject, { notes }: Remarks): string[] => [
  ...new Set([...routine.notes, ...notes]),
];
