import { parseCase } from '../arguments/parse-case.ts';
import type { Case } from '../contracts/case.ts';
import type { Subject } from '../harness/subject.ts';
import { commandLine } from '../report/parts/style.ts';
import type { LessonCall, Shelf } from './lesson.ts';

export async function prepareCall(given: LessonCall, shelf: Shelf): Promise<{ subject: Subject; call: Case }> {
  const { routine, reads, as } = given;
  const subject = await shelf.load(routine, { reads, as });
  return { subject, call: parseCase(subject, given.arguments, given.placement) };
}

/** The command's arguments that make the same call. */
export function wordsOf({ routine, arguments: values, placement, reads, as }: LessonCall): string[] {
  const options = Object.entries({ as, ...placement, reads }).flatMap(([option, given]) =>
    [given ?? []].flat().flatMap((value) => [`--${option}`, `${value}`]),
  );
  return [routine, ...values, ...options];
}

export const commandFor = (command: 'run' | 'trace', call: LessonCall): string =>
  commandLine([command, ...wordsOf(call)]);
