#!/usr/bin/env node
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Command, CommanderError } from 'commander';
import {
  choice,
  examples,
  wholeNumber,
  withLoadOptions,
  withPlacementOptions,
  withSweepOptions,
} from './src/commands/options.ts';
import { run } from './src/commands/run.ts';
import { EXIT, endQuietlyOnClosedPipe, reportError } from './src/commands/terminal.ts';
import { COUNTS } from './src/compare/counts.ts';
import { PACKAGE_ROOT } from './src/load/package-root.ts';
import { safe } from './src/report/style.ts';

const TARGET = 'a catalogue routine such as strlen/sse2, or a file';
const ARGUMENTS = `
Arguments follow the function's C signature:
  a buffer   text with C escapes, hex:61ff00, @file, sample:NAME, NULL,
             fill:COUNT[:HEX][,INDEX=HEX], or at:s+2 to point into another
  an output  any of those, or _ for as many bytes as the call needs
  a size     a number, or SIZE_MAX
  int c      a number, or one character`;

/** Each command gives its exit status. So that `run` starts quickly, the others load their code only when used. */
const finish = (status: number): void => {
  process.exitCode = status;
};

const { version } = JSON.parse(readFileSync(join(PACKAGE_ROOT, 'package.json'), 'utf8'));
const program = new Command('fencepost')
  .description('Runs x86 memory and string routines in an emulated CPU, between guard pages.')
  .version(version)
  .exitOverride()
  .configureOutput({ outputError: (text, write) => write(text.split('\n').map(safe).join('\n')) })
  .addHelpText('after', examples('check my_strlen.s', 'run strlen/sse2 hello --guard end', 'list'))
  .addHelpText('after', '\nExit status: 0 pass, 1 a finding, 2 bad usage or input, 3 inconclusive.');

program
  .command('list')
  .description('list the catalogue, the pitfalls and the sample buffers')
  .option('--json', 'print JSON')
  .addHelpText('after', examples('list', 'list --json'))
  .action(async (flags) => finish((await import('./src/commands/list.ts')).list(flags)));

withPlacementOptions(withLoadOptions(program.command('run').option('--json', 'print JSON')))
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
    ),
  )
  .action(async (target, values, flags) => finish(await run(target, values, flags)));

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
  .action(async (targets, flags) => finish(await (await import('./src/commands/check.ts')).check(targets, flags)));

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
  .action(async (target, values, flags) =>
    finish(await (await import('./src/commands/trace.ts')).trace(target, values, flags)),
  );

const compare = program
  .command('compare')
  .description("count the work of a function's variants, side by side")
  .argument('<function>', 'such as strlen')
  .argument('[targets...]', 'files to put beside the variants, or the variants to show')
  .option('--lengths <list>', 'such as 8,100 or 0-32 (default: 0,1,4,16,64,256,1024)')
  .addOption(choice('--count <what>', 'what to chart', COUNTS).default('instructions'))
  .option('--align <n>', 'start the buffers n bytes past a multiple of 64', wholeNumber(0, 63))
  .option('--overlap <n>', 'copy to the source plus n; 0 for equal pointers', wholeNumber(-65_536, 65_536))
  .option('--json', 'print JSON');
withLoadOptions(compare)
  .addHelpText(
    'after',
    examples(
      'compare strlen my_strlen.s',
      'compare memcmp --lengths 0-16 --count branches',
      'compare memmove memmove/sse2 memmove/early-return --overlap 0',
    ),
  )
  .action(async (name, targets, flags) =>
    finish(await (await import('./src/commands/compare.ts')).compare(name, targets, flags)),
  );

program
  .command('demo')
  .description('list the lessons, or play one')
  .argument('[lesson]', "a lesson's name")
  .addHelpText('after', examples('demo', 'demo page-boundary'))
  .action(async (lesson) => finish(await (await import('./src/commands/demo.ts')).demo(lesson)));

program
  .command('playground')
  .description('serve the lessons, an editor and a stepper to your browser')
  .option('--port <n>', 'the port on 127.0.0.1; 0 takes any free one', wholeNumber(0, 65535), 8086)
  .addHelpText('after', examples('playground', 'playground --port 0'))
  .action(async (flags) => finish(await (await import('./src/commands/playground.ts')).playground(flags)));

endQuietlyOnClosedPipe();
program.parseAsync().catch((error) => {
  if (error instanceof CommanderError) finish(error.exitCode === 0 ? EXIT.pass : EXIT.badInput);
  else finish(reportError(error));
});
