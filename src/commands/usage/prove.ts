import { type Command, InvalidArgumentError } from 'commander';
import { DEFAULT_LENGTHS, DEFAULT_TIMEOUT, LENGTHS_ADVICE, type Lengths, parseLengths } from '../../prove/lengths.ts';
import { examples, wholeNumber, withLoadOptions, withProjectOptions } from '../options.ts';
import { finish } from '../terminal.ts';
import { TARGET } from './help.ts';

const MOST_JOBS = 64;

function lengths(text: string): Lengths | 'all' {
  const parsed = parseLengths(text);
  if (!parsed) throw new InvalidArgumentError(`Give ${LENGTHS_ADVICE}.`);
  return parsed;
}

function seconds(text: string): number {
  if (!(Number.isFinite(Number(text)) && Number(text) > 0))
    throw new InvalidArgumentError('Give a number of seconds above 0.');
  return Number(text);
}

export function addProve(program: Command): void {
  const prove = program
    .command('prove')
    .description('prove routines right for every call, of every length')
    .argument('<targets...>', `a folder, a function, ${TARGET}`)
    .option('--json', 'print JSON')
    .option('--junit <file>', 'also write a JUnit report');
  program.hook('preSubcommand', async (_, command) => {
    if (command === prove) (await import('../report-files.ts')).removeReportsNamedIn(program.args);
  });
  withProjectOptions(withLoadOptions(prove))
    .optionsGroup('The proof:')
    .option(
      '--lengths <a-b>',
      `a range, one length, or all (default: ${DEFAULT_LENGTHS.from}-${DEFAULT_LENGTHS.to}, then all if it can)`,
      lengths,
    )
    .option('--timeout <seconds>', 'the time for each routine', seconds, DEFAULT_TIMEOUT)
    .option('--constant-time', 'also prove that no branch or address depends on the contents')
    .option('--jobs <n>', 'threads to use (default: one a core, up to 8)', wholeNumber(1, MOST_JOBS))
    .addHelpText(
      'after',
      examples('prove my_strlen.s', 'prove strlen/sse2 --lengths all', 'prove bcmp/constant-time --constant-time'),
    )
    .action(async (targets, flags) => finish(await (await import('../prove.ts')).prove(targets, flags)));
}
