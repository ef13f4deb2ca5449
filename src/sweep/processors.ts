/** A routine that asks what processor it is on is a different routine on each. Sweeps and proofs both try them all. */
import { addressesIn } from '../engines/machine.ts';
import { subjectOf } from '../harness/start-up.ts';
import type { Subject } from '../harness/subject.ts';
import { atLevel } from '../objects/routine.ts';
import { decode } from '../x86/decode.ts';
import type { Instruction } from '../x86/instruction.ts';
import { asksProcessor, CPU_LEVELS, CPU_NAMES, type CpuLevel, featuresLacking } from '../x86/levels.ts';
import { instructionsOf } from './coverage/extent.ts';

interface Tried {
  covered: number[];
}

/** A far cheaper run, whose `outline` is the same on processors that it cannot tell apart. */
export type Sampler = (subject: Subject) => Promise<Tried & { outline: string }>;

export const EVERY_PROCESSOR = `each level from ${CPU_LEVELS[0]} to ${CPU_LEVELS.at(-1)}, and each of ${CPU_NAMES.length - CPU_LEVELS.length} other processors that it can tell from those`;

const isCount = ({ mnemonic }: Instruction): boolean => mnemonic === 'tzcnt' || mnemonic === 'lzcnt';

const cpuOf = ({ routine }: Subject): CpuLevel => routine.program.cpu as CpuLevel;

function onProcessor({ routine, contract, engine, engineName, reads, budget }: Subject, cpu: CpuLevel): Subject {
  return subjectOf(atLevel(routine, cpu), contract, { engine, engineName, reads, budget });
}

const ranOf = ({ routine }: Subject, results: Tried[]) =>
  [...new Set(addressesIn(results.flatMap(({ covered }) => covered)))].map((at) => decode(routine.program, at));

const sameBytes = (a: Uint8Array, b: Uint8Array): boolean => a.every((byte, index) => byte === b[index]);

/** Whether the constructors left the same data on both, so that a routine which asks nothing itself does the same. */
function startsAlike({ routine: { program: a } }: Subject, { routine: { program: b } }: Subject): boolean {
  return a.gaps.length === b.gaps.length && sameBytes(a.image, b.image) && sameBytes(a.thread, b.thread);
}

/** Undefined if the samples miss code that the full runs reached, since they say nothing of that. */
async function outlinesOf(all: Subject[], full: Tried[], sample?: Sampler): Promise<Map<Subject, string> | undefined> {
  if (!sample) return undefined;
  const samples = await Promise.all(all.map(sample));
  const sampled = new Set(samples.flatMap(({ covered }) => covered));
  if (!full.every(({ covered }) => covered.every((key) => sampled.has(key)))) return undefined;
  return new Map(all.map((each, index) => [each, samples[index].outline]));
}

/**
 * Runs the subject as it is. If that or its constructors ran `cpuid` or `xgetbv`, gives instead the results for the four
 * levels, and then for each other processor that the routine can tell from those tried, unless the user chose one.
 * `run` gets all the subjects of a round at once, so that it can share time or threads among them. `isKnownToAsk` saves
 * the first round.
 */
export async function onEachProcessor<Result extends Tried>(
  subject: Subject,
  run: (subjects: Subject[]) => Promise<Result[]>,
  isKnownToAsk = false,
  sample?: Sampler,
): Promise<Result[]> {
  const { program, assumesProcessor } = subject.routine;
  if (program.cpu) return run([subject]);
  if (!isKnownToAsk && (assumesProcessor || !program.started?.asksProcessor)) {
    const results = await run([subject]);
    if (!ranOf(subject, results).some(asksProcessor)) return results;
  }
  const all = CPU_NAMES.map((cpu) => onProcessor(subject, cpu));
  if (isKnownToAsk && !sample) return run(all);
  const levels = all.slice(0, CPU_LEVELS.length);
  const results = await run(levels);
  const visited = addressesIn(results.flatMap(({ covered }) => covered));
  const instructions = instructionsOf(subject.routine, visited);
  const ran = ranOf(subject, results);

  const asks = instructions.some(asksProcessor);
  const outlines = await outlinesOf(all, results, sample);
  const actsAlike = (a: Subject, b: Subject): boolean =>
    outlines ? outlines.get(a) === outlines.get(b) : !asks && startsAlike(a, b);
  const lacks = (each: Subject, instruction: Instruction) => featuresLacking(instruction, cpuOf(each)).length > 0;
  // What runs with few instructions runs with more, except that `tzcnt` and `lzcnt` then mean something else.
  const standsFor = (tried: Subject, other: Subject): boolean =>
    actsAlike(tried, other) &&
    ran.every((each) => lacks(tried, each) === lacks(other, each) || (lacks(tried, each) && !isCount(each)));
  const chosen = [...levels];
  for (const each of all.slice(levels.length)) if (!chosen.some((tried) => standsFor(tried, each))) chosen.push(each);
  return [...results, ...(chosen.length > levels.length ? await run(chosen.slice(levels.length)) : [])];
}
