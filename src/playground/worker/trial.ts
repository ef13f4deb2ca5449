/** Tries a teacher's goal before any student is set it. */
import examples from 'virtual:examples';
import type { Sources } from '../../arguments/buffer-spec.ts';
import { InputError } from '../../errors.ts';
import type { Subject } from '../../harness/subject.ts';
import type { Goal, Limit } from '../../lessons/exercise.ts';
import { faultIn, overLimit } from '../../lessons/marking.ts';
import { bitsOf } from '../../load/options.ts';
import type { Trial } from '../protocol.ts';
import type { Assignment } from '../state.ts';
import { chosenSubjects, subjectsIn } from './subjects.ts';

/** The catalogue's routines for the subject's function stand in for a solution. */
async function beyondCatalogue({ routine, abi }: Subject, limit: Limit): Promise<string | undefined> {
  const models = examples.filter(
    (each) =>
      each.function === routine.function && bitsOf(each.abi) === abi.bits && !each.routine.startsWith('pitfalls/'),
  );
  for (const { source, symbol, abi, file } of models) {
    const [model] = await subjectsIn({ source, symbol, abi, as: routine.function }, file);
    if (!overLimit(model, limit)) return undefined;
  }
  return models.length > 0 ? `No ${routine.function} in the catalogue is within these limits` : undefined;
}

export async function trialOf(code: Assignment['code'], { limit, call }: Goal, sources: Sources): Promise<Trial> {
  try {
    const [subject] = await chosenSubjects(code);
    // The starting code may fail both calls, but they must be calls that its function can be given.
    if (call) faultIn(subject, call, sources);
    if (limit) overLimit(subject, limit);
    return { warning: limit && (await beyondCatalogue(subject, limit)) };
  } catch (error) {
    if (error instanceof InputError) return { fault: error.reason };
    throw error;
  }
}
