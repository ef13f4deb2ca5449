import type { Command } from 'commander';
import { examples } from '../options.ts';
import { finish } from '../terminal.ts';

export function addDemo(program: Command): void {
  program
    .command('demo')
    .description('list the lessons, or play one')
    .argument('[lesson]', "a lesson's name")
    .addHelpText('after', examples('demo', 'demo page-boundary'))
    .action(async (lesson) => finish(await (await import('../demo.ts')).demo(lesson)));
}
