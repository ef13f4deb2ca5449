import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { InputError } from '../errors.ts';
import { worstOf } from '../harness/kinds.ts';
import { statOf } from '../load/read-file.ts';
import { loadSubjects } from '../load/subjects.ts';
import { SCHEMA, sweepJson } from '../report/json.ts';
import { junitText } from '../report/junit.ts';
import { summaryText, sweepReportText } from '../report/sweep-text.ts';
import type { SweepReport } from '../sweep/conclude.ts';
import { checkAll } from '../sweep/jobs.ts';
import type { Depth } from '../sweep/plan.ts';
import { type Share, WHOLE } from '../sweep/runner.ts';
import { type LoadFlags, subjectOptions } from './options.ts';
import { ProgressBar } from './progress.ts';
import { print, printJson, statusOf, styleFor } from './terminal.ts';
import { watch } from './watch.ts';

export interface CheckFlags extends LoadFlags {
  depth: Depth;
  seed: number;
  jobs: number;
  shard?: Share;
  junit?: string;
  watch?: boolean;
}

function writeReport(file: string, text: string): void {
  try {
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, text);
  } catch (error) {
    throw new InputError(`cannot write it: ${(error as NodeJS.ErrnoException).code}`, { file });
  }
}

/** `--junit my.s` is an easy slip, and would destroy the routine. */
function checkReportFile(file: string, inputs: readonly string[]): void {
  const stats = statOf(file);
  const isInput = stats && inputs.some((input) => statOf(input)?.ino === stats.ino && statOf(input)?.dev === stats.dev);
  if (isInput || /\.(s|asm|nasm|c|o|a|so)$/i.test(file))
    throw new InputError('--junit would overwrite code; name a report file, such as report.xml', { file });
  if (stats?.isDirectory()) throw new InputError('this is a directory; give --junit the name of a file', { file });
}

async function checkOnce(
  targets: string[],
  flags: CheckFlags,
  onRead: (file: string) => void = () => {},
): Promise<number> {
  const { depth, seed, jobs, shard = WHOLE, contract = [], json, junit } = flags;
  const inputs: string[] = [];
  const noteInput = (file: string): void => {
    inputs.push(file);
    onRead(file);
  };
  const subjects = await loadSubjects(targets, { ...subjectOptions(flags), onRead: noteInput });
  if (flags.watch && inputs.length === 0) throw new InputError('--watch needs a file of your own to watch');
  if (junit !== undefined) checkReportFile(junit, inputs);
  const style = styleFor(process.stdout);
  const bar = new ProgressBar(process.stderr);
  const reports: SweepReport[] = [];
  try {
    for await (const report of checkAll(subjects, {
      depth,
      seed,
      jobs,
      share: shard,
      contractFiles: contract,
      onProgress: (done) => bar.show(done),
    })) {
      reports.push(report);
      bar.clear();
      if (!json) print([...sweepReportText(report, style), '']);
    }
  } finally {
    bar.clear();
  }
  const verdict = worstOf(reports.map((each) => each.verdict));
  if (json) printJson({ schema: SCHEMA, verdict, results: reports.map(sweepJson) });
  else print(summaryText(reports, style));
  if (junit !== undefined) writeReport(junit, junitText(reports));
  return statusOf(reports);
}

export function check(targets: string[], flags: CheckFlags): Promise<number> {
  return flags.watch ? watch((onRead) => checkOnce(targets, flags, onRead)) : checkOnce(targets, flags);
}
