/** Tries a teacher's goal before any student is set it. */
import examples from 'virtual:examples';
import type { Sources } from '../../arguments/buffer-spec.ts';
import { InputError } from '../../errors.ts';
import type { Subject } from '../../harness/subject.ts';
import type { Goal } from '../../lessons/exercise.ts';
import { faultIn, gapIn, overLimit } from '../../lessons/marking.ts';
import { bitsOf } from '../../load/options.ts';
import type { Trial } from '../protocol.ts';
import type { Assignment } from '../state.ts';
import { proveOne, type Report } from './checks.ts';
import { chosenSubjects, subjectsIn } from './subjects.ts';

/** The catalogue's routines for the subject's function stand in for a solution. */
async function beyondCatalogue(
  { routine, abi: { bits } }: Subject,
  { limit, proof }: Goal,
  report: Report,
): Promise<string | undefined> {
  const as = routine.function;
  const models = examples.filter(
    (each) => each.function === as && bitsOf(each.abi) === bits && !each.routine.startsWith('pitfalls/'),
  );
  let warning =
    models.length > 0
      ? `No ${as} in the catalogue is within these limits`
      : `The catalogue has no ${as} to try this goal on`;
  for (const { source, symbol, abi, file } of models) {
    const code = { source, symbol, abi, as };
    const [subject] = await subjectsIn(code, file);
    if (limit && overLimit(subject, limit)) continue;
    const gap = proof !== undefined && gapIn(await proveOne({ subject, code }, proof, report));
    if (!gap) return undefined;
    warning = `No ${as} in the catalogue meets this goal (${gap})`;
  }
  return warning;
}

export async function trialOf(code: Assignment['code'], goal: Goal, sources: Sources, report: Report): Promise<Trial> {
  const { limit, call, proof } = goal;
  try {
    const [subject] = await chosenSubjects(code);
    // The starting code may fail both calls, but they must be calls that its function can be given.
    if (call) faultIn(subject, call, sources);
    if (limit) overLimit(subject, limit);
    return limit || proof !== undefined ? { warning: await beyondCatalogue(subject, goal, report) } : {};
  } catch (error) {
    if (error instanceof InputError) return { fault: error.reason };
    throw error;
  }
}
