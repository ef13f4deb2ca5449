import type { Command } from 'commander';
import { examples, withLoadOptions, withPlacementOptions } from '../options.ts';
import { run } from '../run.ts';
import { finish } from '../terminal.ts';
import { ARGUMENTS, TARGET } from './help.ts';

export function addRun(program: Command): void {
  const command = program
    .command('run')
    .option('--json', 'print JSON')
    .option('--emit-c <file>', 'write this call as a C program, for a real CPU');
  withPlacementOptions(withLoadOptions(command))
    .description('make one call, and show every byte read and written')
    .argument('<target>', TARGET)
    .argument('[arguments...]', "the function's arguments")
    .addHelpText('after', ARGUMENTS)
    .addHelpText(
      'after',
      examples(
        'run strlen/sse2 hello --align 5',
        'run memmove/sse2 at:s+2 ABCDEFGHIJ 5',
        'run pitfalls/strlen-unaligned hi --guard end',
        'run my_strlen.s hi --guard end --emit-c repro.c',
      ),
    )
    .action(async (target, values, flags) => finish(await run(target, values, flags)));
}
