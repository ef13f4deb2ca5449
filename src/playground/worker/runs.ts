/** What the harness found, as plain data for the page. */
import { spellCase } from '../../arguments/format-case.ts';
import type { Case } from '../../contracts/case.ts';
import { resultText } from '../../findings/accounts/values.ts';
import { reportCall } from '../../findings/call-report.ts';
import { isHuge } from '../../harness/memory/huge.ts';
import type { Subject } from '../../harness/subject.ts';
import type { ProofReport } from '../../prove/prove.ts';
import { callText } from '../../report/call/finding-text.ts';
import type { Recording } from '../../trace/recording.ts';
import { decode } from '../../x86/decode.ts';
import type { Judgement, Run } from '../protocol.ts';
import type { Call } from '../state.ts';

export const spell = (subject: Subject, call: Case): Call => ({
  function: subject.contract.name,
  ...spellCase(subject, call),
});

export function judgementOf(report: Pick<ProofReport, 'subject' | keyof Judgement>): Judgement {
  const { subject, verdict, findings, doubts, warnings, notes } = report;
  const shown = findings.map(({ observation, reproduce: _, ...finding }) => ({
    ...finding,
    call: isHuge(observation.call) ? undefined : spell(subject, observation.call),
    callText: callText(subject, observation),
  }));
  return { verdict, findings: shown, doubts, warnings, notes };
}

export function runOf(subject: Subject, recording: Recording): Run {
  const { observation: seen, steps } = recording;
  const addresses = [...new Set(steps.map(({ address }) => address))];
  const operands = addresses.flatMap((address) => decode(subject.routine.program, address).operands);
  return {
    ...judgementOf(reportCall(subject, seen)),
    recording,
    vectors: operands.filter((operand) => operand.kind === 'vector'),
    callText: callText(subject, seen),
    result: seen.returned && subject.returns !== 'void' ? resultText(subject, seen) : undefined,
  };
}
