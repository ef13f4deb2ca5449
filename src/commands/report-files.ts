/** The report files that the options of `check` and `prove` name. */
import { existsSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { InputError } from '../errors.ts';
import { isJunitText, junitText } from '../report/survey/junit.ts';
import type { Survey } from '../report/survey/survey.ts';
import { csvText, isCsvText } from '../report/survey/survey-table.ts';
import { OutputFile, type OutputKind } from './output-file.ts';

const REPORTS = {
  junit: { option: '--junit', isOurs: isJunitText, textOf: junitText },
  csv: { option: '--csv', isOurs: (text) => isCsvText(text, existsSync), textOf: csvText },
} satisfies Record<string, OutputKind & { textOf(survey: Survey): string }>;

type ReportName = keyof typeof REPORTS;
export type ReportFlags = Partial<Record<ReportName, string>>;

const NAMES = Object.keys(REPORTS) as ReportName[];
const CODE_FILE = /\.(sx?|[nfm]?asm|c|o|obj|a|so)$/i;

function outputFor(name: ReportName, file: string): OutputFile {
  const output = new OutputFile(file, REPORTS[name]);
  if (CODE_FILE.test(file)) throw new InputError(`this is a name for code; give --${name} that of a report`, { file });
  return output;
}

export class ReportFiles {
  private readonly outputs: [ReportName, OutputFile][];

  /** Refuses a bad path, and removes earlier reports. */
  constructor(flags: ReportFlags) {
    this.outputs = NAMES.flatMap((name) => (flags[name] === undefined ? [] : [[name, outputFor(name, flags[name])]]));
    for (const [name, output] of this.outputs) {
      const [first] = this.outputs.find(([, other]) => other.realPath === output.realPath) ?? [name];
      if (first !== name && !output.isStream)
        throw new InputError(`--${first} and --${name} need a file each`, { file: output.file });
      output.removeEarlier();
    }
  }

  /** Gives the errors. One report that cannot be written does not stop the others. */
  async write(survey: Survey): Promise<unknown[]> {
    const errors: unknown[] = [];
    for (const [name, output] of this.outputs)
      await output.write(REPORTS[name].textOf(survey)).catch((error) => errors.push(error));
    return errors;
  }
}

/** Removes earlier reports before the options are read, since one of them may be bad. */
export function removeReportsNamedIn(args: string[]): void {
  const options = Object.fromEntries(NAMES.map((name) => [name, { type: 'string' } as const]));
  const { values } = parseArgs({ args, options, strict: false });
  if (values.help || values.h) return;
  for (const name of NAMES) {
    const file = values[name];
    try {
      if (typeof file === 'string') outputFor(name, file).removeEarlier();
    } catch {
      // It is refused again, with its reason, once the options are known to be good.
    }
  }
}
