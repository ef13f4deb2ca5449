/** The states in which the lessons' calls and exercises open. */
import exercises from 'virtual:exercises';
import { exerciseFileOf, isExerciseFile, type Lesson, type LessonCall } from '../lessons/lesson.ts';
import { LESSONS } from '../lessons/lessons.ts';
import { findExample } from './catalogue.ts';
import type { Assignment, PageCode, PageState } from './state.ts';

export const findLesson = (name: string | undefined): Lesson | undefined => LESSONS.find((each) => each.name === name);

/** What a lesson's name for a routine stands for. */
export function lessonFile(routine: string): { file: string; source: string; function: string } {
  const lesson = LESSONS.find((each) => exerciseFileOf(each) === routine);
  const found = isExerciseFile(routine)
    ? lesson && { file: routine, source: exercises[routine], function: lesson.exercise.function }
    : findExample(routine);
  if (!found) throw new Error(`the catalogue has no ${routine}`);
  return found;
}

export function stateOfCall({ routine, arguments: values, placement = {}, reads, as }: LessonCall): PageState {
  const file = lessonFile(routine);
  return { code: { source: file.source, reads, as }, call: { function: as ?? file.function, values, placement } };
}

/** It starts with the first call that the lesson makes. */
export function stateOfLesson({ name, parts }: Lesson): PageState {
  const [first] = parts.flatMap((part) =>
    part.kind === 'calls' ? part.rows[0].calls : 'call' in part ? [part.call] : [],
  );
  return { ...stateOfCall(first), lesson: name };
}

export function stateOfExercise(lesson: Lesson): PageState {
  const { function: as, opening } = lesson.exercise;
  return { ...stateOfCall({ routine: exerciseFileOf(lesson), as, ...opening }), exercise: lesson.name };
}

export function assignmentOf({ exercise }: PageState): Assignment | undefined {
  if (typeof exercise !== 'string') return exercise;
  const lesson = findLesson(exercise);
  if (!lesson) return undefined;
  const { source, function: as } = lessonFile(exerciseFileOf(lesson));
  return { ...lesson.exercise, id: exercise, code: { source, as, abi: 'sysv64' }, call: stateOfExercise(lesson).call };
}

/** An exercise's settings outrank the attempt's own, so that changing one cannot solve it. */
export function codeToCheck(state: PageState): PageCode {
  const set = assignmentOf(state)?.code;
  return set ? { ...set, source: state.code.source, syntax: state.code.syntax } : state.code;
}

/** The stepper can follow any of the routines, even in an exercise. */
export function codeToRun(state: PageState): PageCode {
  const code = codeToCheck(state);
  return { ...code, symbol: state.code.symbol ?? code.symbol };
}
