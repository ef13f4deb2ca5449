import { InputError } from '../errors.ts';
import { sweepMethod } from '../library/sweep-method.ts';
import { statOf } from '../load/read-file.ts';
import type { Depth } from '../sweep/plan/plan.ts';
import { type Share, WHOLE } from '../sweep/running/runner.ts';
import { surveyTargets, type TargetFlags } from './survey.ts';
import { watch } from './watch.ts';

export interface CheckFlags extends TargetFlags {
  depth: Depth;
  seed: number;
  jobs: number;
  shard?: Share;
  watch?: boolean;
}

export function check(targets: string[], flags: CheckFlags): Promise<number> {
  const { depth, seed, jobs, shard: share = WHOLE, contract: contractFiles = [] } = flags;
  if (flags.strict && share.count > 1)
    throw new InputError('--strict needs the coverage of a whole sweep; leave out --shard');
  const once = (onRead?: (file: string) => void): Promise<number> =>
    surveyTargets(
      targets,
      flags,
      (projects) => sweepMethod({ depth, seed, jobs, share, contractFiles }, projects),
      onRead,
    );
  if (!flags.watch) return once();
  if (![...targets, ...contractFiles].some(statOf)) throw new InputError('--watch needs a file of your own to watch');
  return watch(once);
}
