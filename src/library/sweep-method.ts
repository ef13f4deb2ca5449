import { summaryText, sweepReportText } from '../report/check/sweep-text.ts';
import { type SweepJson, sweepJson } from '../report/json.ts';
import type { Method } from '../report/survey/survey.ts';
import { type JobOptions, Sweeper } from '../sweep/running/jobs.ts';
import type { LevelsReport } from '../sweep/running/levels.ts';

/** It is loaded on first use, so that a quick sweep does not wait for the prover. */
const seekFarFaults: JobOptions['seekFarFaults'] = async (subject, threads) =>
  (await import('../prove/induction/far-faults.ts')).seekFarFaults(subject, threads);

export function sweepMethod(options: JobOptions, projects: number): Method<LevelsReport, SweepJson, 'pass'> {
  const sweeper = new Sweeper({ ...options, seekFarFaults }, projects);
  return {
    all: (subjects, onProgress) => sweeper.all(subjects, onProgress),
    close: () => sweeper.close(),
    text: sweepReportText,
    json: sweepJson,
    summary: summaryText,
    passWord: 'pass',
  };
}
