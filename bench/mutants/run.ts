/**
 * `npm run mutants [-- --count N --seed N --jobs N --functions LIST --only TEXT --no-deep]`: exits 1 if `deep` kills
 * what `normal` missed. A sample depends on the routines that it is drawn from, so `--functions` keeps one the same
 * while the catalogue grows.
 */
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import type { Fate } from './judge.ts';
import { allMutants, type Mutant } from './mutate.ts';
import { describeMutant, sampleOf } from './subject.ts';

const text = (fallback: string | number) => ({ type: 'string', default: `${fallback}` }) as const;
const { values } = parseArgs({
  options: {
    count: text(600),
    seed: text(1),
    jobs: text(availableParallelism()),
    functions: { type: 'string' },
    only: text(''),
    'no-deep': { type: 'boolean' },
  },
});
const depths = values['no-deep'] ? ['normal'] : ['normal', 'deep'];

const functions = values.functions?.split(',');
const all = allMutants().filter(
  ({ entry }) => entry.file.includes(values.only) && (functions?.includes(entry.function) ?? true),
);
const queue = sampleOf(all, Number(values.count), Number(values.seed));
const fates = new Map<Mutant, Fate | undefined>(queue.map((mutant) => [mutant, undefined]));

async function work(): Promise<void> {
  const child = fork(join(import.meta.dirname, 'judge.ts'));
  child.on('exit', (status) => status && process.exit(2));
  for (let mutant = queue.shift(); mutant; mutant = queue.shift()) {
    child.send({ mutant, depths });
    fates.set(mutant, (await once(child, 'message'))[0]);
    if (process.stderr.isTTY) process.stderr.write(`\r${queue.length} left `);
  }
  child.disconnect();
}
await Promise.all(Array.from({ length: Number(values.jobs) }, work));

const withFate = (fate: Fate): Mutant[] => [...fates.keys()].filter((mutant) => fates.get(mutant) === fate);
const HEADINGS: [Fate, string][] = [
  ['unassembled', 'did not assemble'],
  ['normal', 'killed at normal'],
  ['inconclusive', 'inconclusive'],
  ['survived', `survived ${depths.at(-1)}`],
  ['deep', 'killed only at deep: holes in the plan'],
];
console.log(`\r${fates.size} of ${all.length} mutants, seed ${values.seed}`);
for (const [fate, heading] of HEADINGS) {
  console.log(`${withFate(fate).length} ${heading}`);
  if (fate === 'normal' || fate === 'unassembled') continue;
  const rows = withFate(fate).map((mutant) => `  ${describeMutant(mutant)}`);
  for (const row of rows.sort()) console.log(row);
}
process.exitCode = withFate('deep').length > 0 ? 1 : 0;
