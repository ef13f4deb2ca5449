import { delimiter, dirname } from 'node:path';
import { FinalError, shown } from '../../assembler/statement.ts';
import { InputError, withCaveat } from '../../errors.ts';
import { CONFINED } from '../build/confinement.ts';
import { runChild } from './child.ts';
import { commandFor, type Job, toolFor } from './commands.ts';
import { findTool, type Installed, pathOfProgram } from './find.ts';
import { limited, limitMet } from './limits.ts';
import { NO_SANDBOX, sandboxFor } from './sandbox.ts';

const TIMEOUT_SECONDS = 30;
const MAX_REASON = 300;
const MOST_READ = 2000;
/** Tools quote the source, and searching a very long line for an error's place would take quadratic time. */
const OVERLONG_LINE = new RegExp(`^(.{${MOST_READ}}).+`, 'gm');
const UNREADABLE = /permission denied|unable to open|can't open|file not found|could not find/i;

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

/** Whether an error says that this machine cannot build a source, which is no fault of its author's. */
export const isLackOfTools = ({ message }: Error): boolean => /sudo apt install|give --no-sandbox/.test(message);

const lackOfSandbox = (name: string, file: string): InputError =>
  new InputError(
    `building this needs ${name}, and keeping that inside a submission needs perl and Linux with Landlock; to let it read all that you can, give --no-sandbox`,
    { file },
  );

/** What starts a tool, and in what environment. A source can read that, so a submission gets a bare one. */
function launchOf(
  { name, target }: Installed,
  { confinement, input, output }: Job,
): { words: string[]; env: NodeJS.ProcessEnv } {
  if (!confinement) return { words: [name], env: process.env };
  const program = pathOfProgram(name) ?? name;
  const sandbox = confinement.hasSandbox ? sandboxFor(program, target, dirname(output), confinement) : [];
  if (!sandbox) throw lackOfSandbox(name, input);
  const PATH = [...new Set([dirname(program), '/usr/bin', '/bin'])].join(delimiter);
  return { words: [...sandbox, program], env: { PATH, CCACHE_DISABLE: '1' } };
}

/** Runs the installed tool that suits the job. No shell reads its arguments. */
export async function runTool(job: Job): Promise<ToolRun> {
  const { input: file, confinement } = job;
  const tool = await findTool(toolFor(job), file);
  const [{ name }, command, { words, env }] = [tool, commandFor(job, tool), launchOf(tool, job)];
  const { status, signal, stdout, stderr, trouble } = await runChild(limited([...words, ...command.args]), {
    seconds: TIMEOUT_SECONDS,
    scratch: dirname(job.output),
    env: { ...env, ...command.env },
  });
  if (status === 0) return { tool: name, warnings: stderr };
  if (status === NO_SANDBOX && confinement?.hasSandbox) throw lackOfSandbox(name, file);
  if (trouble === 'ETIMEDOUT')
    throw new FinalError(`${name} did not finish within ${TIMEOUT_SECONDS} seconds`, { file });
  const limit = limitMet(signal, stderr.slice(-MOST_READ));
  if (limit) throw new FinalError(`${name} went over the limit of ${limit}`, { file });
  const error = firstError(name, (stderr || stdout || trouble || '').replace(OVERLONG_LINE, '$1'), file);
  throw withCaveat(error, confinement && UNREADABLE.test(error.reason) ? CONFINED : undefined);
}
