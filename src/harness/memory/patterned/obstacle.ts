import type { Harness } from '../../harness.ts';

/** Why this routine cannot be given patterned memory, if it cannot. */
export function obstacleToPatterns({ subject, standIns }: Harness): string | undefined {
  if (subject.engineName === 'unicorn') return 'Unicorn needs all of a buffer to be there';
  if (subject.contract.returns === 'block') return 'the result is a block from malloc';
  return standIns ? 'the routine can call a stand-in for the C library' : undefined;
}
