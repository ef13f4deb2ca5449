import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { routinesIn } from '../../test/native/catalogue.ts';

const TARGET = 1.25;
const PADDINGS = [0, 16, 32, 48];
const TIMER = fileURLToPath(new URL('timer.c', import.meta.url));

interface Timing {
  routine: string;
  size: number;
  ours: number;
  glibc: number;
}

const run = (program: string, ...args: string[]) =>
  execFileSync(program, args, { encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] }).trim();

function measure(folder: string, padding: number): Timing[] {
  const [program, pad] = [join(folder, 'timer'), join(folder, 'pad.s')];
  writeFileSync(pad, `.text\n.p2align 6\n.skip ${64 + padding}\n.section .note.GNU-stack, "", @progbits\n`);
  const sources = routinesIn('x86-64').map(({ path }) => path);
  // Only libc.a exposes glibc's routine for each instruction set.
  run('gcc', '-O2', '-static', '-falign-loops=64', TIMER, ...sources, pad, '-o', program);
  return run(program)
    .split('\n')
    .map((line) => line.split(' '))
    .map(([routine, size, ours, glibc]) => ({ routine, size: +size, ours: +ours, glibc: +glibc }));
}

/** Where a glibc loop falls in its cache line can double its time, so each side gets its best link. */
function bestOfAllLinks(): Timing[] {
  const folder = mkdtempSync(join(tmpdir(), 'fencepost-'));
  try {
    const links = PADDINGS.map((padding) => measure(folder, padding));
    const best = (index: number, side: 'ours' | 'glibc') => Math.min(...links.map((link) => link[index][side]));
    return links[0].map((timing, index) => ({ ...timing, ours: best(index, 'ours'), glibc: best(index, 'glibc') }));
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

const ratio = ({ ours, glibc }: Timing) => ours / glibc;
const geometricMean = (values: number[]) => values.reduce((product, value) => product * value) ** (1 / values.length);
const row = (cells: string[]) => `| ${cells.join(' | ')} |`;

function table(timings: Timing[]) {
  const sizes = [...new Set(timings.map(({ size }) => `${size.toLocaleString('en')} B`))];
  const heading = ['Routine', ...sizes, 'Geometric mean', `Within ${TARGET}`];
  const rows = [...new Set(timings.map(({ routine }) => routine))].map((routine) => {
    const own = timings.filter((timing) => timing.routine === routine);
    const mean = geometricMean(own.map(ratio));
    const cells = own.map((timing) => `${ratio(timing).toFixed(2)} (${timing.ours.toFixed(1)} ns)`);
    return [routine, ...cells, mean.toFixed(2), mean <= TARGET ? 'yes' : 'no'];
  });
  return [heading, heading.map(() => '---'), ...rows].map(row).join('\n');
}

console.log(`Time as a multiple of glibc's: ${cpus()[0].model}, ${run('getconf', 'GNU_LIBC_VERSION')}\n`);
console.log(table(bestOfAllLinks()));
