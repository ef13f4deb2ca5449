/** `npm run bench [-- verdict|rates|jobs|start|memory|prove…] [--quick]`: compare figures only within one run. */
import { mkdtempSync, rmSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { CLI, node } from './command.ts';
import { ratesOf } from './rates.ts';

const ROUTINES = ['strlen/sse2', 'strlen/byte', 'memcmp/sse2', 'memmove/sse2'];
const { values, positionals } = parseArgs({ options: { quick: { type: 'boolean' } }, allowPositionals: true });
const depth = values.quick ? 'quick' : 'normal';

const row = (...cells: (string | number)[]): void => console.log(`| ${cells.join(' | ')} |`);
function heading(...cells: string[]): void {
  console.log();
  row(...cells);
  row(...cells.map(() => '---'));
}
const median = (values: number[]): number => values.toSorted((a, b) => a - b)[values.length >> 1];

function verdict(): void {
  heading('Seconds to a verdict', '`quick`', '`normal`');
  for (const target of ROUTINES) {
    const seconds = (each: string): number =>
      median(Array.from({ length: 5 }, () => node(CLI, 'check', target, '--depth', each).seconds));
    row(target, seconds('quick').toFixed(2), seconds('normal').toFixed(2));
  }
}

async function rates(folder: string): Promise<void> {
  heading('Thousand cases a second', 'fencepost', 'Unicorn from C', 'Valgrind', 'The bare CPU');
  for (const target of ROUTINES) {
    const measured = Object.values(await ratesOf(target, depth, folder));
    row(target, ...measured.map((rate) => Number((rate / 1000).toPrecision(3)).toLocaleString('en-US')));
  }
}

function jobs(): void {
  const [one, two] = ['1', '2'].map((count) => node(CLI, 'check', '--json', '--depth', depth, '--jobs', count));
  const timeless = ({ stdout }: typeof one): string => stdout.replace(/"elapsedMs": [\d.]+/g, '');
  heading('Whole catalogue', 'One job', 'Two jobs', 'Ratio', 'Identical report');
  row(
    depth,
    `${one.seconds.toFixed(1)} s`,
    `${two.seconds.toFixed(1)} s`,
    (one.seconds / two.seconds).toFixed(2),
    timeless(one) === timeless(two) ? 'yes' : 'NO',
  );
}

function start(): void {
  // Node reads these certificates at start-up, which would pad both sides.
  delete process.env.NODE_EXTRA_CA_CERTS;
  const pairs = Array.from({ length: 41 }, () => [node('-e', '0'), node(CLI, 'run', 'strlen/sse2', 'hello')]);
  const [bare, run] = [0, 1].map((side) => median(pairs.map((pair) => 1000 * pair[side].seconds)));
  heading('Start-up', '`node -e 0`', '`fencepost run strlen/sse2 hello`', 'Ratio');
  row('Median of 41', `${bare.toFixed(0)} ms`, `${run.toFixed(0)} ms`, (run / bare).toFixed(2));
}

function memory(): void {
  // getrusage would give this process's peak, if higher, since a child inherits it.
  const peak = String.raw`/VmHWM:\s*(\d+)/.exec(fs.readFileSync("/proc/self/status", "utf8"))[1]`;
  const report = `data:text/javascript,import fs from "node:fs"; process.on("exit", () => console.error(${peak}))`;
  heading('One job', 'Peak memory at `normal`', 'At `deep`', 'Time at `deep`');
  for (const target of ROUTINES) {
    const runs = ['normal', 'deep'].map((each) =>
      node('--import', report, CLI, 'check', target, '--jobs', '1', '--depth', each),
    );
    row(
      target,
      ...runs.map(({ stderr }) => `${(Number(stderr) / 1024).toFixed(0)} MB`),
      `${runs[1].seconds.toFixed(0)} s`,
    );
  }
}

const prove = (): Promise<unknown> => import('../prove/times.ts');

console.log(`${cpus().length} cores of ${cpus()[0].model}, Node ${process.version}.`);
const folder = mkdtempSync(join(tmpdir(), 'fencepost-bench-'));
try {
  for (const [name, part] of Object.entries({ verdict, rates, jobs, start, memory, prove })) {
    if (positionals.length === 0 || positionals.includes(name)) await part(folder);
  }
} finally {
  rmSync(folder, { recursive: true });
}
