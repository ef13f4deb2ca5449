/** `run --emit-c FILE` */
import { InputError } from '../errors.ts';
import type { CallReport } from '../findings/call-report.ts';
import { replayOf } from '../findings/explain.ts';
import type { BuildOptions } from '../load/open/options.ts';
import { readUserFile, statOf } from '../load/read-file.ts';
import { buildCommand } from '../native/reproducer/build-command.ts';
import { reproducerOf } from '../native/reproducer/program.ts';
import { callText, nameOf } from '../report/call/finding-text.ts';
import { commandLine, wrap } from '../report/parts/style.ts';
import { writeReport } from './report-files.ts';

export interface Emitted {
  file: string;
  /** A shell command that builds the program and runs it. */
  command: string;
  limits: string[];
}

const FIRST_LINE = 'Written by fencepost run --emit-c.';

/** `--emit-c my.c` is an easy slip, so only an earlier reproducer is replaced. */
function refuseToOverwrite(file: string): void {
  const stats = statOf(file);
  if (stats?.isDirectory()) throw new InputError('this is a directory; give --emit-c the name of a file', { file });
  if (!stats?.isFile() || stats.size === 0) return;
  if (!Buffer.from(readUserFile(file).subarray(0, 80)).includes(FIRST_LINE))
    throw new InputError('--emit-c would overwrite this file; name a new one, such as repro.c', { file });
}

export function emitC(report: CallReport, file: string, options: BuildOptions): Emitted {
  const { subject, observation, findings, verdict } = report;
  refuseToOverwrite(file);
  const { source, limits } = reproducerOf(report);
  const command = buildCommand(subject, file, options);
  const outcome = findings.map(({ kind, location, message }) => `${kind} at ${location}: ${message}.`);
  const paragraphs = [
    `This program calls ${nameOf(subject)} as ${callText(subject, observation)}, between guard pages, on Linux or macOS.`,
    ...(outcome.length > 0 ? outcome : [`The emulator's verdict on this call: ${verdict}.`]),
    ...limits,
    'It exits with 0 if all is right, 1 if not, and 2 if it cannot make the call.',
  ];
  const heading = [
    FIRST_LINE,
    ...paragraphs.flatMap((each) => ['', ...wrap(each)]),
    '',
    `On this CPU:     ${command}`,
    `In the emulator: ${commandLine(replayOf(subject, observation))}`,
  ];
  writeReport(file, source(heading));
  return { file, command, limits };
}
