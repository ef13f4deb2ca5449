import { proofMethod } from '../library/prove.ts';
import type { ProofOptions } from '../prove/prove.ts';
import { surveyTargets, type TargetFlags } from './survey.ts';

export type ProveFlags = TargetFlags & Omit<ProofOptions, 'constantTime'> & { constantTime?: boolean; jobs?: number };

export function prove(targets: string[], flags: ProveFlags): Promise<number> {
  const { lengths, timeout, constantTime = false, jobs } = flags;
  return surveyTargets(targets, flags, () => proofMethod({ lengths, timeout, constantTime }, jobs));
}
