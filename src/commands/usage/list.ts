import type { Command } from 'commander';
import { examples } from '../options.ts';
import { finish } from '../terminal.ts';

export function addList(program: Command): void {
  program
    .command('list')
    .description('list the catalogue, the pitfalls and the sample buffers')
    .option('--json', 'print JSON')
    .addHelpText('after', examples('list', 'list --json'))
    .action(async (flags) => finish((await import('../list.ts')).list(flags)));
}
