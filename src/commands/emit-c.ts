/** `run --emit-c FILE` */
import type { CallReport } from '../findings/call-report.ts';
import { replayOf } from '../findings/explain.ts';
import type { BuildOptions } from '../load/build/options.ts';
import { buildCommand } from '../native/reproducer/build-command.ts';
import { reproducerOf } from '../native/reproducer/program.ts';
import { suppliedC } from '../native/reproducer/supplied.ts';
import { callText, nameOf } from '../report/call/finding-text.ts';
import { commandLine, wrap } from '../report/parts/style.ts';
import { OutputFile } from './output-file.ts';

export interface Emitted {
  file: string;
  /** A shell command that builds the program and runs it. */
  command: string;
  limits: string[];
}

const FIRST_LINE = 'Written by fencepost run --emit-c.';

/** Refuses a bad path at once, and gives the function that writes the program. */
export function emitterTo(file: string, options: BuildOptions): (report: CallReport) => Promise<Emitted> {
  const output = new OutputFile(file, { option: '--emit-c', isOurs: (text) => text.slice(0, 80).includes(FIRST_LINE) });
  return (report) => emitC(report, output, options);
}

async function emitC(report: CallReport, output: OutputFile, options: BuildOptions): Promise<Emitted> {
  const { subject, observation, findings, verdict } = report;
  const { file } = output;
  const { source, limits } = reproducerOf(report);
  const command = await buildCommand(subject, file, options);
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
  await output.write(source(heading) + suppliedC(subject.routine.program));
  return { file, command, limits };
}
