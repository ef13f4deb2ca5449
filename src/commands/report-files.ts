/** The report files that the options of `check` and `prove` name. */
import { existsSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { InputError } from '../errors.ts';
import { projectsAmong } from '../load/targets.ts';
import { feedbackText, isFeedbackText } from '../report/marks/feedback.ts';
import { gradescopeText, isGradescopeText } from '../report/marks/gradescope.ts';
import { type Sheet, sheetsOf } from '../report/marks/marks.ts';
import { csvText, isCsvText } from '../report/marks/table.ts';
import { isJunitText, junitText } from '../report/survey/junit.ts';
import type { Survey } from '../report/survey/survey.ts';
import { feedbackFiles } from './feedback-files.ts';
import { OutputFile, type OutputKind } from './output-file.ts';

interface Report extends OutputKind {
  file: string;
  /** `sheets` has one for each project. */
  textOf(survey: Survey, sheets: Sheet[]): string;
}

/** The reports that an option's value means. A project is its folder, or undefined for the files named one by one. */
const REPORTS = {
  junit: (file) => [{ file, isOurs: isJunitText, textOf: junitText }],
  csv: (file) => [{ file, isOurs: (text) => isCsvText(text, existsSync), textOf: csvText }],
  gradescope: (file) => [{ file, isOurs: isGradescopeText, textOf: gradescopeText }],
  feedback: (directory, projects) =>
    feedbackFiles(directory, projects()).map(({ name, file }, index) => ({
      file,
      isOurs: isFeedbackText,
      textOf: (_, sheets) => feedbackText(sheets[index], name),
    })),
} satisfies Record<string, (value: string, projects: () => (string | undefined)[]) => Omit<Report, 'option'>[]>;

type ReportName = keyof typeof REPORTS;
export type ReportFlags = Partial<Record<ReportName, string>>;

const NAMES = Object.keys(REPORTS) as ReportName[];
const CODE_FILE = /\.(sx?|[nfm]?asm|c|o|obj|a|so)$/i;

const reportsFor = (name: ReportName, value: string, projects: () => (string | undefined)[]): Report[] =>
  REPORTS[name](value, projects).map((report) => ({ ...report, option: `--${name}` }));

function outputFor(report: Report): OutputFile {
  const { file, option } = report;
  const output = new OutputFile(file, report);
  if (CODE_FILE.test(file)) throw new InputError(`this is a name for code; give ${option} that of a report`, { file });
  return output;
}

export class ReportFiles {
  private readonly outputs: [Report, OutputFile][];

  /** Refuses a bad path, and removes earlier reports. */
  constructor(flags: ReportFlags, targets: readonly string[]) {
    const projects = () => projectsAmong(targets);
    if (flags.gradescope !== undefined && projects().length > 1)
      throw new InputError('--gradescope is for one project; for several, use --feedback and --csv');
    const reports = NAMES.flatMap((name) => (flags[name] === undefined ? [] : reportsFor(name, flags[name], projects)));
    this.outputs = reports.map((report) => [report, outputFor(report)]);
    for (const [report, output] of this.outputs) {
      const [first] = this.outputs.find(([, other]) => other.realPath === output.realPath) ?? [report];
      if (first !== report && !output.isStream)
        throw new InputError(`${first.option} and ${report.option} need a file each`, { file: output.file });
      output.removeEarlier();
    }
  }

  /** Gives the errors. One report that cannot be written does not stop the others. */
  async write(survey: Survey): Promise<unknown[]> {
    const [errors, sheets]: [unknown[], Sheet[]] = [[], sheetsOf(survey)];
    for (const [report, output] of this.outputs) {
      try {
        await output.write(report.textOf(survey, sheets));
      } catch (error) {
        errors.push(error);
      }
    }
    return errors;
  }
}

/** Removes earlier reports before the options are read, since one of them may be bad. */
export function removeReportsNamedIn([, ...args]: string[]): void {
  const options = Object.fromEntries(NAMES.map((name) => [name, { type: 'string' } as const]));
  const { values, positionals } = parseArgs({ args, options, strict: false });
  if (values.help || values.h) return;
  // Other options' values are among the positionals, and cannot be told from files that are targets.
  const folders = () => projectsAmong(positionals).filter((folder) => folder !== undefined);
  for (const name of NAMES) {
    const value = values[name];
    for (const report of typeof value === 'string' && value !== '' ? reportsFor(name, value, folders) : []) {
      try {
        outputFor(report).removeEarlier();
      } catch {
        // It is refused again, with its reason, once the options are known to be good.
      }
    }
  }
}
