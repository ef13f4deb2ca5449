import { InputError } from '../errors.ts';
import { loadSubject } from '../load/subjects.ts';
import { didYouMean } from '../suggest.ts';
import { LESSONS } from '../teaching/lessons/lessons.ts';
import { playLesson } from '../teaching/lessons/play.ts';
import { lessonListText, lessonText } from '../teaching/lessons/text.ts';
import { EXIT, print, styleFor } from './terminal.ts';

/** A lesson's failing runs fail on purpose, so they do not set the exit status. */
export async function demo(name: string | undefined): Promise<number> {
  const style = styleFor(process.stdout);
  const lesson = LESSONS.find((each) => each.name === name);
  if (name !== undefined && !lesson) {
    const names = LESSONS.map((each) => each.name);
    throw new InputError(`there is no lesson ${name}${didYouMean(name, names) || '; "fencepost demo" lists them'}`);
  }
  print(
    lesson ? lessonText(lesson, await playLesson(lesson, loadSubject, style), style) : lessonListText(LESSONS, style),
  );
  return EXIT.pass;
}
