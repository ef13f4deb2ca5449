/** Joins the sweeps of one routine on several processors. */
import { worstOf } from '../../harness/kinds.ts';
import type { Subject } from '../../harness/subject.ts';
import { joined } from '../../words.ts';
import { CPU_LEVELS, type CpuLevel } from '../../x86/levels.ts';
import { conclude, type FarFaults, type SweepReport, withFarFaults } from '../conclude.ts';
import { coverageOf } from '../coverage/coverage.ts';
import { EVERY_PROCESSOR } from '../processors.ts';
import type { SweepOptions } from './runner.ts';
import type { Tally } from './tally.ts';

export interface Swept {
  subject: Subject;
  tally: Tally;
  covered: number[];
  elapsedMs: number;
  farFaults?: FarFaults;
}

export interface LevelsReport extends SweepReport {
  /** Only if it was swept at every level. */
  levels?: { cpu: CpuLevel; verdict: SweepReport['verdict'] }[];
}

const firstOfEach = <T>(items: T[], keyOf: (item: T) => string): T[] =>
  items.filter((item) => item === items.find((other) => keyOf(other) === keyOf(item)));

/** One report for a routine's sweeps. Each kind of finding comes from the first processor that shows it. */
export function concludeLevels(subject: Subject, sweeps: Swept[], options: SweepOptions): LevelsReport {
  const reports = sweeps.map((each) =>
    withFarFaults(conclude(each.subject, each.tally, options, each.elapsedMs), each.farFaults),
  );
  if (reports.length === 1) return reports[0];
  const verdicts = reports.map(({ verdict, subject: { routine } }) => ({
    cpu: routine.program.cpu as CpuLevel,
    verdict,
  }));
  const failing = verdicts.filter(({ verdict }) => verdict === 'fail').map(({ cpu }) => cpu);
  const where = failing.length === verdicts.length ? 'on all of them' : `at ${joined(failing)}`;
  const outcome = failing.length > 0 ? ` It fails ${where}.` : '';
  const note = `It asks which processor it is on, so it was checked at ${EVERY_PROCESSOR}; --cpu picks one.${outcome}`;
  const total = (key: 'cases' | 'instructions' | 'elapsedMs') => reports.reduce((sum, each) => sum + each[key], 0);
  const most = (value: (report: SweepReport) => number) => Math.max(...reports.map(value));
  return {
    ...reports[0],
    subject,
    levels: verdicts.slice(0, CPU_LEVELS.length),
    verdict: worstOf(verdicts.map(({ verdict }) => verdict)),
    cases: total('cases'),
    instructions: total('instructions'),
    elapsedMs: total('elapsedMs'),
    longest: most((each) => each.longest),
    reach: reports[0].reach.map(({ name }, index) => ({
      name,
      before: most((each) => each.reach[index].before),
      after: most((each) => each.reach[index].after),
    })),
    coverage: coverageOf(subject.routine, new Set(sweeps.flatMap(({ covered }) => covered))),
    findings: firstOfEach(
      reports.flatMap((each) => each.findings),
      ({ kind }) => kind,
    ),
    doubts: firstOfEach(
      reports.flatMap((each) => each.doubts),
      ({ message }) => message,
    ),
    warnings: firstOfEach(
      reports.flatMap((each) => each.warnings),
      ({ kind, location }) => `${kind} ${location}`,
    ),
    notes: [...new Set(reports.flatMap((each) => each.notes)), note],
  };
}
