/** The files that `--junit` and `--csv` name. */
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { parseArgs } from 'node:util';
import { InputError } from '../errors.ts';
import { statOf } from '../load/read-file.ts';

export interface ReportFiles {
  junit?: string;
  csv?: string;
}

const EXAMPLES = { junit: 'report.xml', csv: 'marks.csv' };
const OPTIONS = ['junit', 'csv'] as const;

function writing(file: string, action: () => void): void {
  try {
    action();
  } catch (error) {
    throw new InputError(`cannot write it: ${(error as NodeJS.ErrnoException).code}`, { file });
  }
}

export function writeReport(file: string, text: string): void {
  writing(file, () => {
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, text);
  });
}

/** `--junit my.s` is an easy slip, and would destroy the routine. */
export function checkReportFiles(files: ReportFiles, inputs: readonly string[]): void {
  for (const option of OPTIONS) {
    const file = files[option];
    if (file === undefined) continue;
    const stats = statOf(file);
    if (stats?.isDirectory())
      throw new InputError(`this is a directory; give --${option} the name of a file`, { file });
    const isInput = stats && inputs.map(statOf).some((input) => input?.ino === stats.ino && input.dev === stats.dev);
    if (isInput || /\.(s|[nfm]?asm|c|o|obj|a|so)$/i.test(file))
      throw new InputError(`--${option} would overwrite code; name a report file, such as ${EXAMPLES[option]}`, {
        file,
      });
  }
}

const isReport = (file: string): boolean =>
  /\.(xml|csv)$/i.test(file) ||
  /^(<\?xml.*\n<testsuites|project[,\n])/.test(readFileSync(file, 'latin1').slice(0, 100));

export function removeOldReports(files: Partial<Record<keyof ReportFiles, unknown>>): void {
  for (const file of OPTIONS.map((option) => files[option])) {
    if (typeof file === 'string' && statOf(file)?.isFile() && isReport(file)) writing(file, () => rmSync(file));
  }
}

/** The same, before the options have been read, since one of them may be bad. */
export function removeReportsNamedIn(args: string[]): void {
  const options = { junit: { type: 'string' }, csv: { type: 'string' } } as const;
  const { values } = parseArgs({ args, options, strict: false });
  if (!values.help && !values.h) removeOldReports(values);
}
