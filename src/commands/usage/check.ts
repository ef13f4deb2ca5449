import type { Command } from 'commander';
import { examples, withLoadOptions, withProjectOptions, withSweepOptions } from '../options.ts';
import { finish } from '../terminal.ts';
import { TARGET } from './help.ts';

export function addCheck(program: Command): void {
  const check = program
    .command('check')
    .description('sweep routines over lengths, alignments, page edges and data')
    .argument('[targets...]', `a folder, a function, ${TARGET} (default: the whole catalogue)`)
    .option('--json', 'print JSON')
    .option('--junit <file>', 'also write a JUnit report')
    .option('--csv <file>', 'also write a table of project against function')
    .option('--feedback <dir>', 'also write a Markdown report for each project')
    .option('--gradescope <file>', "also write Gradescope's results.json, for one project")
    .option('--watch', 'check again whenever a file changes');
  program.hook('preSubcommand', async (_, command) => {
    if (command === check) (await import('../report-files.ts')).removeReportsNamedIn(program.args);
  });
  withSweepOptions(withProjectOptions(withLoadOptions(check)))
    .addHelpText(
      'after',
      examples(
        'check my_strlen.s',
        'check . --strict',
        'check class/*/ --depth quick --require ft_strlen --csv marks.csv',
        'check strlen --reads aligned',
        "check libc.a --symbol '__strlen_*' --depth quick",
      ),
    )
    .action(async (targets, flags) => finish(await (await import('../check.ts')).check(targets, flags)));
}
