import type { Placement } from '../arguments/placement.ts';

/** The placement with one buffer moved to end `gap` bytes before a guard page, and the others left where they are. */
export function withGap(placement: Placement, buffers: readonly string[], moved: string, gap: number): Placement {
  const result = { ...placement };
  for (const option of ['align', 'at', 'guard'] as const) {
    const kept = (placement[option] ?? [])
      .flatMap((entry) => (entry.includes('=') ? [entry] : buffers.map((name) => `${name}=${entry}`)))
      .filter((entry) => !entry.startsWith(`${moved}=`));
    if (option === 'guard') kept.push(`${moved}=end${gap === 0 ? '' : `-${gap}`}`);
    if (kept.length > 0) result[option] = kept;
    else delete result[option];
  }
  return result;
}
