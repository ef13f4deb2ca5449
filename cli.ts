#!/usr/bin/env node
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Command, CommanderError } from 'commander';
import { examples } from './src/commands/options.ts';
import { EXIT, endQuietlyOnClosedPipe, finish, reportError } from './src/commands/terminal.ts';
import { addCheck } from './src/commands/usage/check.ts';
import { addCompare } from './src/commands/usage/compare.ts';
import { addDemo } from './src/commands/usage/demo.ts';
import { addList } from './src/commands/usage/list.ts';
import { addPlayground } from './src/commands/usage/playground.ts';
import { addProve } from './src/commands/usage/prove.ts';
import { addRun } from './src/commands/usage/run.ts';
import { addTrace } from './src/commands/usage/trace.ts';
import { PACKAGE_ROOT } from './src/package-root.ts';
import { safe } from './src/report/parts/style.ts';

const { version } = JSON.parse(readFileSync(join(PACKAGE_ROOT, 'package.json'), 'utf8'));
const program = new Command('fencepost')
  .description('Runs x86 memory and string routines in an emulated CPU, between guard pages.')
  .version(version)
  .exitOverride()
  .configureOutput({ outputError: (text, write) => write(text.split('\n').map(safe).join('\n')) })
  .addHelpText('after', examples('check my_strlen.s', 'run strlen/sse2 hello --guard end', 'list'))
  .addHelpText('after', '\nExit status: 0 pass, 1 a finding, 2 bad usage or input, 3 inconclusive.');

// So that `run` starts quickly, the other commands load their code only when used.
for (const add of [addList, addRun, addCheck, addProve, addTrace, addCompare, addDemo, addPlayground]) add(program);

endQuietlyOnClosedPipe();
program.parseAsync().catch((error) => {
  if (error instanceof CommanderError) finish(error.exitCode === 0 ? EXIT.pass : EXIT.badInput);
  else finish(reportError(error));
});
