import { InputError } from '../errors.ts';
import { isSolution } from '../lessons/exercise.ts';
import { hintsText, markedText, startingFileText } from '../lessons/exercise-text.ts';
import { checkFully } from '../lessons/full-check.ts';
import { exerciseFileOf, type Lesson } from '../lessons/lesson.ts';
import { LESSONS } from '../lessons/lessons.ts';
import { shortfallsOf, wantsProof } from '../lessons/marking.ts';
import { outlineOf } from '../lessons/outline.ts';
import { playLesson } from '../lessons/play.ts';
import { proveFor } from '../lessons/proof-goal.ts';
import { PACKAGE_SHELF } from '../lessons/shelf.ts';
import { lessonListText, lessonText } from '../lessons/text.ts';
import { readUserFile } from '../load/read-file.ts';
import { loadSubjects } from '../load/subjects.ts';
import type { ProofReport } from '../prove/prove.ts';
import { sweepReportText } from '../report/check/sweep-text.ts';
import { type Style, safe } from '../report/parts/style.ts';
import { proofText } from '../report/prove/prove-text.ts';
import { didYouMean } from '../suggest.ts';
import type { SweepReport } from '../sweep/conclude.ts';
import { ThisThread } from '../threads/threads.ts';
import { OutputFile } from './output-file.ts';
import { EXIT, print, statusOf, styleFor } from './terminal.ts';

/** `true` for an option that was given without its value. */
export interface DemoFlags {
  start?: string | true;
  check?: string | true;
  hint?: number | true;
}

function lessonNamed(name: string): Lesson {
  const lesson = LESSONS.find((each) => each.name === name);
  if (lesson) return lesson;
  const names = LESSONS.map((each) => each.name);
  throw new InputError(`there is no lesson ${name}${didYouMean(name, names) || '; "fencepost demo" lists them'}`);
}

function writeStartingCode(lesson: Lesson, file: string): Promise<void> {
  const text = startingFileText(lesson, PACKAGE_SHELF.sourceOf(exerciseFileOf(lesson)));
  return new OutputFile(file, { option: '--start', isOurs: (earlier) => earlier === text }).write(text);
}

async function checkAttempt(lesson: Lesson, file: string, style: Style): Promise<number> {
  const { outside } = await outlineOf(readUserFile(file), { file, bits: 64 });
  const subjects = await loadSubjects([file], { as: lesson.exercise.function, abi: 'sysv64' });
  const { goal } = lesson.exercise;
  const threads = new ThisThread();
  const checked: (SweepReport & { proof?: ProofReport })[] = [];
  try {
    for (const subject of subjects) {
      const sweep = await checkFully(subject);
      print([...sweepReportText(sweep, style), '']);
      const proof = wantsProof(goal, sweep.verdict) ? await proveFor(goal.proof, subject, threads) : undefined;
      if (proof) print([...proofText(proof, style), '']);
      checked.push({ ...sweep, proof });
    }
  } finally {
    await threads.close();
  }
  const shortfalls = shortfallsOf(goal, { checked, outside });
  print(markedText(lesson, shortfalls, style));
  const status = statusOf(checked.flatMap((each) => [each, each.proof ?? each]));
  return status || (isSolution(shortfalls) ? EXIT.pass : EXIT.fail);
}

/** A lesson's failing runs fail on purpose, so they do not set the exit status. */
export async function demo(name: string | undefined, { start, check, hint }: DemoFlags): Promise<number> {
  const style = styleFor(process.stdout);
  if (name === undefined) {
    if (start ?? check ?? hint) throw new InputError('name the lesson first, as in "fencepost demo overlap --start"');
    print(lessonListText(LESSONS, style));
    return EXIT.pass;
  }
  const lesson = lessonNamed(name);
  const fileFor = (given: string | true): string => (given === true ? exerciseFileOf(lesson) : given);
  if (check !== undefined) return checkAttempt(lesson, fileFor(check), style);
  if (start !== undefined) {
    await writeStartingCode(lesson, fileFor(start));
    print([`Wrote ${safe(fileFor(start))}. The task is at its end.`]);
  } else if (hint) print(hintsText(lesson, Number(hint), style));
  else print(lessonText(lesson, await playLesson(lesson, PACKAGE_SHELF), style));
  return EXIT.pass;
}
