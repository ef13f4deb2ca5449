import type { Command } from 'commander';
import { examples, wholeNumber, withLoadOptions, withPlacementOptions } from '../options.ts';
import { finish } from '../terminal.ts';
import { ARGUMENTS, TARGET } from './help.ts';

export function addTrace(program: Command): void {
  const trace = program
    .command('trace')
    .description('make one call, and show each instruction with what it did')
    .argument('<target>', TARGET)
    .argument('[arguments...]', "the function's arguments")
    .option('--step', 'go forward and back by key')
    .option('--all', 'do not fold loops')
    .option('--limit <steps>', 'record at most this many (default: 20000)', wholeNumber(1, 200_000))
    .option('--json', 'print JSON');
  withPlacementOptions(withLoadOptions(trace))
    .addHelpText('after', ARGUMENTS)
    .addHelpText('after', examples('trace strlen/sse2 hello --align 5', 'trace my_strlen.s hi --guard end --step'))
    .action(async (target, values, flags) => finish(await (await import('../trace.ts')).trace(target, values, flags)));
}
