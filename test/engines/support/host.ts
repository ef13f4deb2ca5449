/** The host CPU, through host.c. */
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Stop } from '../../../src/engines/machine.ts';
import { IMAGE_BASE } from '../../../src/objects/program.ts';
import type { Form } from './forms.ts';
import { DATA, EDGE, type Outcome, SNAPSHOT_SIZE } from './snapshot.ts';
import type { Trial } from './trials.ts';

const FIELD = { code: SNAPSHOT_SIZE, bits: SNAPSHOT_SIZE + 16, exception: SNAPSHOT_SIZE + 20, end: SNAPSHOT_SIZE + 24 };

/** By exception vector. */
const STOPS: Record<number, Stop> = { 0: 'divide', 3: 'stepped', 6: 'invalid', 12: 'refused', 14: 'refused' };
const GENERAL_PROTECTION = 13;

/** Trials aim wide operands at the data page. A narrow one has no alignment, but may get a non-canonical address. */
const protectionStop = ({ instruction }: Trial): Stop =>
  instruction.operands.some(({ size }) => size >= 16) ? 'misaligned' : 'refused';

/** Features that every x86-64 CPU has, or treats as no-ops. */
const BASELINE = /^(INTEL\d+|X64|MULTIBYTENOP|PAUSE|CET_IBT|CLDEMOTE|PREFETCHWT1)$/;
const LINUX_NAMES = {
  SSE3: 'pni',
  CLFSH: 'clflush',
  CMPXCHG16B: 'cx16',
  LZCNT: 'abm',
  PREFETCHW: '3dnowprefetch',
  HLE_or_RTM: 'rtm',
  AVX512_VBMI: 'avx512vbmi',
};

export class Host {
  readonly model: string;
  readonly vectorSize: number;
  private readonly flags: Set<string>;
  private readonly helper: string;

  /** Builds the helper in that folder. */
  constructor(folder: string) {
    const info = readFileSync('/proc/cpuinfo', 'utf8');
    const field = (name: string) => new RegExp(`^${name}\\s*: (.*)$`, 'm').exec(info)?.[1] ?? '';
    this.model = `${field('model name')}, family ${field('cpu family')}, model ${field('model')}`;
    this.flags = new Set(field('flags').split(' '));
    this.vectorSize = this.flags.has('avx512f') ? 64 : this.flags.has('avx') ? 32 : 16;
    this.helper = join(folder, 'host');
    const source = fileURLToPath(new URL('host.c', import.meta.url));
    const defines = [`-DCODE=${IMAGE_BASE}`, `-DDATA=${DATA}`, `-DEDGE=${EDGE}`];
    execFileSync('gcc', ['-O1', '-Wall', '-Werror', '-fPIE', '-pie', ...defines, source, '-o', this.helper]);
  }

  has({ features }: Form): boolean {
    return features.every((name) => BASELINE.test(name) || this.flags.has(LINUX_NAMES[name] ?? name.toLowerCase()));
  }

  run(trials: Trial[]): Outcome[] {
    const input = Buffer.alloc(trials.length * FIELD.end);
    for (const [index, { before, program }] of trials.entries()) {
      const record = input.subarray(index * FIELD.end);
      record.set(before);
      record.set(program.image.subarray(0, 16), FIELD.code);
      record[FIELD.bits] = program.bits;
    }
    const output = execFileSync(this.helper, { input, maxBuffer: input.length + 1 });
    return trials.map((trial, index) => {
      const record = output.subarray(index * FIELD.end);
      const vector = record[FIELD.exception];
      const stop = vector === GENERAL_PROTECTION ? protectionStop(trial) : STOPS[vector];
      return { stop, after: stop === 'stepped' ? record.subarray(0, SNAPSHOT_SIZE) : undefined };
    });
  }
}
