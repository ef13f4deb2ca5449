/** Times catalogue routines beside glibc's for the same instruction set, with the timer of `compare --time`. */
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { timedCall } from '../../src/compare/timing.ts';
import { loadSubject } from '../../src/load/subjects.ts';
import { inputFilesOf } from '../../src/native/input-files.ts';
import { timeEntrants } from '../../src/native/timer/time.ts';

const RIVALS = {
  'strlen/sse2': '__strlen_sse2',
  'strlen/avx2': '__strlen_avx2',
  'memchr/sse2': '__memchr_sse2',
  'memchr/avx2': '__memchr_avx2',
  'memcmp/sse2': '__memcmp_sse2',
  'memcmp/avx2': '__memcmp_avx2_movbe',
  'memmove/sse2': '__memmove_sse2_unaligned',
  'memmove/avx2': '__memmove_avx_unaligned',
};
const SIZES = [16, 256, 4096, 65_536];
/** Offsets of the two buffers: four pairs as malloc would align them, and four ragged ones. */
const LAYOUTS = [
  [0, 0],
  [16, 48],
  [32, 96],
  [48, 16],
  [1, 1],
  [43, 0],
  [7, 29],
  [54, 90],
];
/** Where a glibc loop falls in its cache line can double its time, so each side gets its best of these links. */
const PADDINGS = [0, 16, 32, 48];

const mean = (values: number[]) => values.reduce((sum, value) => sum + value) / values.length;
const geometricMean = (values: number[]) => Math.exp(mean(values.map(Math.log)));
const row = (cells: string[]) => `| ${cells.join(' | ')} |`;

function paddingFile(folder: string, padding: number): string {
  const file = join(folder, `pad${padding}.s`);
  writeFileSync(file, `.text\n.p2align 6\n.skip ${64 + padding}\n.section .note.GNU-stack, "", @progbits\n`);
  return file;
}

async function rowOf(name: string, rival: string, pads: string[]): Promise<string> {
  const subject = await loadSubject(name, {});
  const calls = SIZES.flatMap((size) => LAYOUTS.map((offsets) => timedCall(subject, size, offsets)));
  const sides = [
    { symbol: subject.routine.symbol, files: inputFilesOf(subject.routine) },
    { symbol: rival, files: [] },
  ];
  // Only libc.a exposes glibc's routine for each instruction set.
  const timings = await timeEntrants(
    sides.flatMap((side) => pads.map((pad) => ({ ...side, subject, calls, linkFlags: ['-static', pad] }))),
  );
  const links = timings.map((timing) => {
    if ('reason' in timing) throw new Error(`${name} was not timed: ${timing.reason}`);
    return SIZES.map((_, size) => mean(LAYOUTS.map((_, layout) => timing.times[size * LAYOUTS.length + layout].low)));
  });
  const [ours, glibc] = [links.slice(0, pads.length), links.slice(pads.length)].map((own) =>
    SIZES.map((_, size) => Math.min(...own.map((link) => link[size]))),
  );
  const ratios = ours.map((time, size) => time / glibc[size]);
  const cells = ours.map((time, size) => `${ratios[size].toFixed(2)} (${time.toFixed(1)} ns)`);
  return row([name, ...cells, geometricMean(ratios).toFixed(2)]);
}

const libc = execFileSync('getconf', ['GNU_LIBC_VERSION'], { encoding: 'utf8' }).trim();
const heading = ['Routine', ...SIZES.map((size) => `${size.toLocaleString('en')} B`), 'Geometric mean'];
console.log(`Time as a multiple of glibc's: ${cpus()[0].model}, ${libc}\n`);
console.log([heading, heading.map(() => '---')].map(row).join('\n'));
const folder = mkdtempSync(join(tmpdir(), 'fencepost-'));
try {
  const pads = PADDINGS.map((padding) => paddingFile(folder, padding));
  for (const [name, rival] of Object.entries(RIVALS)) console.log(await rowOf(name, rival, pads));
} finally {
  rmSync(folder, { recursive: true, force: true });
}
