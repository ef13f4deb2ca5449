import { type Command, Option } from 'commander';
import { examples, wholeNumber } from '../options.ts';
import { finish } from '../terminal.ts';

const MOST_HINTS = 99;

export function addDemo(program: Command): void {
  program
    .command('demo')
    .description('list the lessons, play one, or work on its exercise')
    .argument('[lesson]', "a lesson's name")
    .addOption(
      new Option('--start [file]', "write the exercise's starting code (default: LESSON.s)").conflicts([
        'check',
        'hint',
      ]),
    )
    .addOption(new Option('--check [file]', 'say whether a file solves the exercise').conflicts('hint'))
    .option('--hint [count]', 'give the first hint, or so many', wholeNumber(1, MOST_HINTS))
    .addHelpText('after', examples('demo', 'demo page-boundary', 'demo overlap --start', 'demo overlap --check'))
    .action(async (lesson, flags) => finish(await (await import('../demo.ts')).demo(lesson, flags)));
}
