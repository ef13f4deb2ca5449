/** `prove`, for the library and the command. */
import { availableParallelism, totalmem } from 'node:os';
import { InputError } from '../errors.ts';
import { DEFAULT_TIMEOUT, extentFor, LENGTHS_ADVICE, type Lengths, parseLengths } from '../prove/lengths.ts';
import { type ProofOptions, type ProofReport, proveSubject } from '../prove/prove.ts';
import { type ProofJson, proofJson } from '../report/prove/prove-json.ts';
import { proofSummary, proofText } from '../report/prove/prove-text.ts';
import type { Method } from '../report/survey/survey.ts';
import { Pool } from '../threads/pool.ts';
import { optionsOf } from './options.ts';
import { type ProjectOptions, type SurveyResult, surveyFor, type Targets } from './survey.ts';

export interface ProveOptions extends ProjectOptions {
  /** `'all'`, `'0-64'`, `{ from: 0, to: 64 }`, or one length. Default: 0 to 64, then every length if it can. */
  lengths?: string | number | Lengths;
  /** In seconds, for each routine. */
  timeout?: number;
  constantTime?: boolean;
  jobs?: number;
}

export interface ProveResult extends SurveyResult<ProofJson, 'proved'> {}

/** Only a worker's heap can be held to a limit, so even one job gets a worker. With its solver, it stays under 1 GB. */
const HEAP_MEGABYTES = 450;
const MOST_JOBS_BY_DEFAULT = 8;

function defaultJobs(): number {
  const gigabytes = Math.min(totalmem(), process.constrainedMemory() || Number.POSITIVE_INFINITY) / 2 ** 30;
  return Math.max(1, Math.min(availableParallelism(), MOST_JOBS_BY_DEFAULT, Math.floor(gigabytes)));
}

export function proofMethod(options: ProofOptions, jobs = defaultJobs()): Method<ProofReport, ProofJson, 'proved'> {
  const threads = new Pool(jobs, [], HEAP_MEGABYTES);
  return {
    async *all(subjects, onProgress) {
      for (const [index, subject] of subjects.entries())
        yield proveSubject(subject, options, threads, (done) => onProgress((index + done) / subjects.length));
    },
    close: () => threads.close(),
    text: proofText,
    json: proofJson,
    summary: proofSummary,
    passWord: 'proved',
  };
}

export async function prove(targets: Targets, asked: ProveOptions = {}): Promise<ProveResult> {
  const options = optionsOf('prove', asked);
  const { lengths: given, timeout = DEFAULT_TIMEOUT, constantTime = false, jobs } = options;
  const lengths = parseLengths(typeof given === 'object' ? `${given?.from}-${given?.to}` : `${given}`);
  if (given !== undefined && !lengths) throw new InputError(`lengths must be ${LENGTHS_ADVICE}`);
  return surveyFor(targets, options, () => proofMethod({ ...extentFor(lengths), timeout, constantTime }, jobs));
}
