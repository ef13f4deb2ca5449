import type { Command } from 'commander';
import { examples, wholeNumber } from '../options.ts';
import { finish } from '../terminal.ts';

export function addPlayground(program: Command): void {
  program
    .command('playground')
    .description('serve the lessons, an editor and a stepper to your browser')
    .option('--port <n>', 'the port on 127.0.0.1; 0 takes any free one', wholeNumber(0, 65535), 8086)
    .addHelpText('after', examples('playground', 'playground --port 0'))
    .action(async (flags) => finish(await (await import('../playground.ts')).playground(flags)));
}
