/** `npm run bench [-- rates|profile|jobs|start|memory…] [--quick]`: every figure is a ratio within this one run. */
import { mkdtempSync, rmSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { CLI, node } from './command.ts';
import { PARTS, sharesOf } from './profile.ts';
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
const against = (ratio: number, isMet: boolean): string => `${ratio.toPrecision(3)}${isMet ? '' : ' (missed)'}`;
const atLeast = (ratio: number, target: number): string => against(ratio, ratio >= target);
const atMost = (ratio: number, target: number): string => against(ratio, ratio <= target);

async function rates(folder: string): Promise<void> {
  const all = [];
  heading('Thousand calls a second', 'Built-in', 'Our Unicorn engine', 'Unicorn from C', 'Valgrind', 'Native');
  for (const target of ROUTINES) {
    const { rates: measured, warm } = await ratesOf(target, depth, folder);
    row(target, ...Object.values(measured).map((rate) => Number((rate / 1000).toPrecision(3)).toLocaleString('en-US')));
    all.push({ target, warm, ...measured });
  }
  heading('Built-in against', 'Our Unicorn engine (40)', 'Unicorn from C (10)', 'Valgrind (0.5)', 'Native');
  for (const { target, builtin, unicorn, unicornFromC, valgrind, native } of all) {
    row(
      target,
      atLeast(builtin / unicorn, 40),
      atLeast(builtin / unicornFromC, 10),
      atLeast(builtin / valgrind, 0.5),
      (builtin / native).toPrecision(2),
    );
  }
  heading('Once V8 is warm', ...ROUTINES);
  row('Against Unicorn from C', ...all.map(({ warm, unicornFromC }) => (warm / unicornFromC).toPrecision(3)));
}

function profile(folder: string): void {
  const shares = ROUTINES.map((target) => sharesOf(target, depth, folder));
  heading('Share of the time', ...ROUTINES);
  for (const [index, part] of Object.values(PARTS).entries())
    row(part, ...shares.map((each) => `${Math.round(100 * each[index])}%`));
}

function jobs(): void {
  const [one, two] = ['1', '2'].map((count) => node(CLI, 'check', '--json', '--depth', depth, '--jobs', count));
  const timeless = ({ stdout }: typeof one): string => stdout.replace(/"elapsedMs": [\d.]+/g, '');
  heading('Whole catalogue', 'One job', 'Two jobs', 'Ratio (1.7)', 'Identical report');
  row(
    depth,
    `${one.seconds.toFixed(1)} s`,
    `${two.seconds.toFixed(1)} s`,
    atLeast(one.seconds / two.seconds, 1.7),
    timeless(one) === timeless(two) ? 'yes' : 'NO',
  );
}

function start(): void {
  // Node reads these certificates at start-up, which would pad both sides.
  delete process.env.NODE_EXTRA_CA_CERTS;
  const pairs = Array.from({ length: 41 }, () => [node('-e', '0'), node(CLI, 'run', 'strlen/sse2', 'hello')]);
  const [bare, run] = [0, 1].map((side) => pairs.map((pair) => 1000 * pair[side].seconds).sort((a, b) => a - b)[20]);
  heading('Start-up', '`node -e 0`', '`fencepost run strlen/sse2 hello`', 'Ratio (3.5)');
  row('Median of 41', `${bare.toFixed(0)} ms`, `${run.toFixed(0)} ms`, atMost(run / bare, 3.5));
}

function memory(): void {
  // getrusage would give this process's peak, if higher, since a child inherits it.
  const peak = String.raw`/VmHWM:\s*(\d+)/.exec(fs.readFileSync("/proc/self/status", "utf8"))[1]`;
  const report = `data:text/javascript,import fs from "node:fs"; process.on("exit", () => console.error(${peak}))`;
  heading('Peak memory, one job', '`normal`', '`deep` (300 MB)', 'Ratio (1.2)');
  for (const target of ROUTINES) {
    const [normal, deep] = ['normal', 'deep'].map(
      (each) => Number(node('--import', report, CLI, 'check', target, '--jobs', '1', '--depth', each).stderr) / 1024,
    );
    row(
      target,
      `${normal.toFixed(0)} MB`,
      `${deep.toFixed(0)} MB${deep < 300 ? '' : ' (missed)'}`,
      atMost(deep / normal, 1.2),
    );
  }
}

console.log(`${cpus().length} cores of ${cpus()[0].model}, Node ${process.version}. Targets are in brackets.`);
const folder = mkdtempSync(join(tmpdir(), 'fencepost-bench-'));
try {
  for (const [name, part] of Object.entries({ rates, profile, jobs, start, memory })) {
    if (positionals.length === 0 || positionals.includes(name)) await part(folder);
  }
} finally {
  rmSync(folder, { recursive: true });
}
