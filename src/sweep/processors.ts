/** A routine that asks what processor it is on is a different routine on each. Sweeps and proofs both try them all. */
import type { Subject } from '../harness/subject.ts';
import { atLevel } from '../objects/routine.ts';
import { decode } from '../x86/decode.ts';
import { asksProcessor, CPU_LEVELS } from '../x86/levels.ts';
import { addressesIn } from './coverage/coverage.ts';

/**
 * Runs the subject as it is. If that ran `cpuid` or `xgetbv`, gives instead the results for each processor, unless the
 * user chose one. `run` gets all the subjects of a round at once, so that it can share time or threads among them.
 * `isKnownToAsk` saves the first round.
 */
export async function onEachProcessor<Result extends { covered: number[] }>(
  subject: Subject,
  run: (subjects: Subject[]) => Promise<Result[]>,
  isKnownToAsk = false,
): Promise<Result[]> {
  const { routine } = subject;
  if (routine.program.cpu) return run([subject]);
  if (!isKnownToAsk) {
    const results = await run([subject]);
    const ran = addressesIn(results.flatMap(({ covered }) => covered));
    if (!ran.some((address) => asksProcessor(decode(routine.program, address)))) return results;
  }
  return run(CPU_LEVELS.map((cpu) => ({ ...subject, routine: atLevel(routine, cpu) })));
}
