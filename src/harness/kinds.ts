/** The kinds of finding, most serious first. */
export const KINDS = [
  'read-fault',
  'write-out-of-bounds',
  'cpu-exception',
  'no-return',
  'wrong-result',
  'abi-violation',
  'over-read',
] as const;
export type Kind = (typeof KINDS)[number];

export type Verdict = 'pass' | 'fail' | 'inconclusive';

/** What one call came to: a set of these bits, and zero for a pass. */
export type Outcome = number;

export const bitOf = (kind: Kind): Outcome => 1 << KINDS.indexOf(kind);
export const [READ_FAULT, STRAY_WRITE, EXCEPTION, NO_RETURN, WRONG_RESULT, ABI_VIOLATION, OVER_READ] = KINDS.map(bitOf);
/** The engine or the harness cannot tell. */
export const UNSURE: Outcome = 1 << KINDS.length;
/** No valid caller makes this call, so it was not made. */
export const INVALID: Outcome = UNSURE << 1;

export const kindsIn = (outcome: Outcome): Kind[] => KINDS.filter((kind) => outcome & bitOf(kind));

export function verdictOf(outcome: Outcome): Verdict {
  if (kindsIn(outcome).length > 0) return 'fail';
  return outcome === 0 ? 'pass' : 'inconclusive';
}

export function worstOf(verdicts: readonly Verdict[]): Verdict {
  return (['fail', 'inconclusive'] as const).find((verdict) => verdicts.includes(verdict)) ?? 'pass';
}
