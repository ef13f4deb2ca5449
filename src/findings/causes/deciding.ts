import { strategyOf } from '../../contracts/strategies/choose.ts';
import type { Observation } from '../../harness/observe.ts';
import type { Subject } from '../../harness/subject.ts';
import { firstDifference } from './comparisons.ts';

/** The addresses of the units that the right result turns on: a first difference, a match or a terminator. */
export function decidingByContract(subject: Subject, seen: Observation): number[] {
  const { returns, unit } = subject;
  const { buffers, expected } = seen;
  if (!seen.isRecorded || buffers.some(({ writable }) => writable > 0)) return [];
  if (strategyOf(subject).target === 'difference') return firstDifference(subject, seen)?.addresses ?? [];
  const { address, extent } = buffers[strategyOf(subject).main];
  const at = returns === 'size' ? address + expected * unit : returns === 'pointer' ? expected : 0;
  return at !== 0 && at >= address && at < address + extent ? [at] : [];
}
