/** Calls a second, for one routine on one sweep's cases, in each way of running it. */
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { CheckResult } from '../../src/index.ts';
import { loadSubject } from '../../src/load/subjects.ts';
import type { Depth } from '../../src/sweep/plan/plan.ts';
import { routinesIn } from '../../test/native/catalogue.ts';
import { writeCases } from './cases.ts';
import { bestOf, checked } from './command.ts';

const source = (name: string): string => join(import.meta.dirname, name);

export async function ratesOf(target: string, depth: Depth, folder: string) {
  const subject = await loadSubject(target, {});
  const { symbol, program, entry } = subject.routine;
  const { files, leftOut } = writeCases(subject, depth, folder);
  const [native, hooked, image] = ['native', 'unicorn', 'image'].map((name) => join(folder, name));
  writeFileSync(image, program.image);
  execFileSync('gcc', [
    '-O2',
    `-DROUTINE=${symbol}`,
    source('native.c'),
    ...routinesIn('x86-64').map(({ path }) => path),
    '-o',
    native,
  ]);
  execFileSync('gcc', ['-O2', source('unicorn.c'), '-lunicorn', '-o', hooked]);

  const counts = new Set<number>();
  const ofProgram = (command: string, ...words: string[]): number => {
    const [cases, seconds, wrong] = execFileSync(command, words, { encoding: 'utf8' }).split(' ').map(Number);
    if (wrong > 0) throw new Error(`${command} got ${wrong} wrong results from ${target}`);
    counts.add(cases + leftOut);
    return cases / seconds;
  };
  const ofReport = ({ results: [{ cases, elapsedMs }] }: CheckResult): number => {
    counts.add(cases);
    return (1000 * cases) / elapsedMs;
  };
  const rates = bestOf(3, {
    fencepost: () => ofReport(checked(target, '--depth', depth, '--jobs', '1')),
    unicornFromC: () => ofProgram(hooked, ...files, image, `${program.base}`, `${entry}`),
    valgrind: () => ofProgram('valgrind', '--quiet', native, ...files),
    native: () => ofProgram(native, ...files),
  });
  if (counts.size > 1) throw new Error(`the runs of ${target} had different cases: ${[...counts]}`);
  return rates;
}
