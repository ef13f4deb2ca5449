import { dirname } from 'node:path';
import { FinalError, shown } from '../../assembler/statement.ts';
import { InputError } from '../../errors.ts';
import { runChild } from './child.ts';
import { commandFor, type Job, toolFor } from './commands.ts';
import { findTool } from './find.ts';

const TIMEOUT_SECONDS = 30;
const MAX_REASON = 300;

/** A file, a line and a reason: as most tools write them, and as FASM does over several lines. */
const LOCATED_ERRORS = [
  /^(.+?):(\d+):(?:\d+:)? (?:fatal |panic: )?(?:error|fatal): (.*)$/im,
  /^(.+) \[(\d+)\]:\r?\n(?:.*\r?\n){0,20}?error: (.*?)\.?\r?$/m,
];

/** The first error in a tool's output, with its place if it has one. */
function firstError(tool: string, output: string, file: string): InputError {
  const located = LOCATED_ERRORS.map((pattern) => pattern.exec(output)).find(Boolean);
  if (located) return new InputError(shown(located[3], MAX_REASON), { file: located[1], line: Number(located[2]) });
  const lines = output.split('\n').filter((line) => line.trim() !== '');
  const reason = lines.find((line) => /error|fatal/i.test(line)) ?? lines[0] ?? 'it gave no reason';
  return new InputError(`${tool} failed: ${shown(reason, MAX_REASON)}`, { file });
}

export interface ToolRun {
  /** The name that the tool was run by. */
  tool: string;
  warnings: string;
}

/** Runs the installed tool that suits the job, with no shell. */
export async function runTool(job: Job): Promise<ToolRun> {
  const file = job.input;
  const tool = await findTool(toolFor(job), file);
  const [{ name }, command] = [tool, commandFor(job, tool)];
  const { status, stdout, stderr, trouble } = await runChild([name, ...command.args], {
    seconds: TIMEOUT_SECONDS,
    scratch: dirname(job.output),
    env: { ...process.env, ...command.env },
  });
  if (status === 0) return { tool: name, warnings: stderr };
  if (trouble === 'ETIMEDOUT')
    throw new FinalError(`${name} did not finish within ${TIMEOUT_SECONDS} seconds`, { file });
  throw firstError(name, stderr || stdout || trouble || '', file);
}
