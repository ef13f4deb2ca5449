import { proofMethod } from '../library/prove.ts';
import { extentFor, type Lengths } from '../prove/lengths.ts';
import { surveyTargets, type TargetFlags } from './survey.ts';

export interface ProveFlags extends TargetFlags {
  lengths?: Lengths | 'all';
  timeout: number;
  constantTime?: boolean;
  jobs?: number;
}

export function prove(targets: string[], flags: ProveFlags): Promise<number> {
  const { lengths, timeout, constantTime = false, jobs } = flags;
  return surveyTargets(targets, flags, () => proofMethod({ ...extentFor(lengths), timeout, constantTime }, jobs));
}
