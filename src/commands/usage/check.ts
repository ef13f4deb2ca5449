import type { Command } from 'commander';
import { examples, withLoadOptions, withSweepOptions } from '../options.ts';
import { finish } from '../terminal.ts';
import { TARGET } from './help.ts';

export function addCheck(program: Command): void {
  const check = program
    .command('check')
    .description('sweep routines over lengths, alignments, page edges and data')
    .argument('[targets...]', `a function, ${TARGET} (default: the whole catalogue)`)
    .option('--json', 'print JSON')
    .option('--junit <file>', 'also write a JUnit report')
    .option('--watch', 'check again whenever a file changes');
  withSweepOptions(withLoadOptions(check))
    .addHelpText(
      'after',
      examples('check my_strlen.s', 'check strlen --reads aligned', "check libc.a --symbol '__strlen_*' --depth quick"),
    )
    .action(async (targets, flags) => finish(await (await import('../check.ts')).check(targets, flags)));
}
