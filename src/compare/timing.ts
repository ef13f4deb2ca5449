/** `compare --time`: checks each routine, and times those that pass beside the host's C library. */
import { availableParallelism, cpus } from 'node:os';
import { parseCase } from '../arguments/parse-case.ts';
import { typicalArguments } from '../arguments/typical.ts';
import { CONTRACTS } from '../contracts/known.ts';
import { type Observation, observe } from '../harness/observe.ts';
import type { Subject } from '../harness/subject.ts';
import type { BuildOptions } from '../load/build/options.ts';
import { catalogueFiles } from '../load/catalogue/files.ts';
import { inputFilesOf } from '../native/input-files.ts';
import type { Entrant } from '../native/timer/build.ts';
import { requireX86Host, type Timing, timeEntrants } from '../native/timer/time.ts';
import { DEFAULT_SEED } from '../sweep/conclude.ts';
import { Sweeper } from '../sweep/running/jobs.ts';
import { WHOLE } from '../sweep/running/runner.ts';
import { PAGE } from '../x86/image.ts';
import type { Measurement, Plan } from './measure.ts';

export interface Timings {
  cpu: string;
  /** In the order of the routines. */
  routines: Timing[];
  /** The host's own function, for each mode in which a routine was timed. */
  libc: (Timing & { bits: number })[];
}

/** The typical call of a length. Each buffer starts its own number of bytes past a multiple of 64. */
export function timedCall(
  subject: Subject,
  length: number,
  offsets: readonly number[],
  overlap?: number,
  units?: number[],
): Observation {
  const call = parseCase(subject, typicalArguments(subject, { length, overlap, units }), { align: [`${offsets[0]}`] });
  // Half a page apart, since a CPU may stall a load whose low 12 bits are those of an earlier store.
  if (overlap === undefined && call.buffers.length > 1) call.buffers[1].address += PAGE / 2 + offsets[1] - offsets[0];
  return observe(subject, call);
}

/** A user's contract may share its name with any function of the C library, and mean something else. */
const isLikeLibc = ({ routine, contract }: Subject): boolean =>
  CONTRACTS.get(contract.name) === contract && !routine.convention && ['sysv64', 'cdecl'].includes(routine.abi);

/** Gives each measurement that has passed so far the verdict of a full check. */
export async function checkBeforeTiming(
  all: Measurement[],
  contractFiles: string[],
  onProgress: (done: number) => void,
): Promise<void> {
  requireX86Host();
  const candidates = all.filter(({ verdict }) => verdict === 'pass');
  const sweeper = new Sweeper({
    depth: 'normal',
    seed: DEFAULT_SEED,
    share: WHOLE,
    jobs: availableParallelism(),
    contractFiles,
  });
  const subjects = candidates.map(({ subject }) => subject);
  try {
    let index = 0;
    for await (const report of sweeper.all(subjects, onProgress)) {
      const { verdict } = report;
      Object.assign(candidates[index++], { verdict, trouble: verdict === 'pass' ? undefined : report });
    }
  } finally {
    await sweeper.close();
  }
}

/** The variants that stand beside a user's file are not built with that file's options. */
const takesOptions = ({ routine }: Subject): boolean =>
  routine.replay.includes('--define') || !catalogueFiles().some((entry) => entry.routine === routine.name);

export async function timeRoutines(all: readonly Measurement[], plan: Plan, build: BuildOptions): Promise<Timings> {
  const { lengths, align, overlap, units } = plan;
  const passed = all.filter(({ verdict }) => verdict === 'pass').map(({ subject }) => subject);
  const entrants = passed.map(
    (subject): Entrant => ({
      subject,
      symbol: subject.routine.symbol,
      files: inputFilesOf(subject.routine),
      calls: lengths.map((length) => timedCall(subject, length, [align, align], overlap, units)),
      build: takesOptions(subject) ? build : {},
    }),
  );
  const libcs = [64, 32]
    .flatMap((bits) => entrants.find(({ subject }) => subject.abi.bits === bits && isLikeLibc(subject)) ?? [])
    .map((entrant): Entrant => ({ ...entrant, symbol: entrant.subject.contract.name, files: [] }));
  const timings = await timeEntrants([...entrants, ...libcs]);
  return {
    cpu: cpus()[0]?.model.trim() ?? 'an unknown CPU',
    routines: all.map(({ subject }) => timings[passed.indexOf(subject)] ?? { reason: 'it does not pass check' }),
    libc: libcs.map(({ subject }, index) => ({ bits: subject.abi.bits, ...timings[entrants.length + index] })),
  };
}
