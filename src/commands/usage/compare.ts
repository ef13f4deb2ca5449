import type { Command } from 'commander';
import { COUNTS } from '../../compare/counts.ts';
import { choice, examples, wholeNumber, withLoadOptions } from '../options.ts';
import { finish } from '../terminal.ts';

export function addCompare(program: Command): void {
  const compare = program
    .command('compare')
    .description("count or time a function's variants, side by side")
    .argument('<function>', 'such as strlen; with --against, a file')
    .argument('[targets...]', 'files to put beside the variants, or the variants to show')
    .option('--lengths <list>', 'such as 8,100 or 0-32 (default: 0,1,4,16,64,256,1024)')
    .addOption(choice('--count <what>', 'what to chart', COUNTS).default('instructions'))
    .option('--align <n>', 'start the buffers n bytes past a multiple of 64', wholeNumber(0, 63))
    .option('--overlap <n>', 'copy to the source plus n; 0 for equal pointers', wholeNumber(-65_536, 65_536))
    .option('--time', 'build the routines that pass check, and time them on this CPU; their code runs with your rights')
    .option('--json', 'print JSON');
  withLoadOptions(compare)
    .addHelpText(
      'after',
      examples(
        'compare strlen my_strlen.s',
        'compare strlen my_strlen.s --time',
        "compare count.c --symbol 'count_*' --against count_plain",
        'compare memcmp --lengths 0-16 --count branches',
        'compare memmove memmove/sse2 memmove/early-return --overlap 0',
      ),
    )
    .action(async (name, targets, flags) =>
      finish(await (await import('../compare.ts')).compare(name, targets, flags)),
    );
}
