/** A lesson's exercise in a terminal, and in its file. */
import { PLAIN, paragraphs, type Style, wrap } from '../report/parts/style.ts';
import { counted } from '../words.ts';
import { isSolution, requirementsOf, type Shortfalls } from './exercise.ts';
import { exerciseFileOf, type Lesson } from './lesson.ts';

/** Given the shortfalls of an attempt, it ticks or crosses each requirement. */
function goalText({ exercise }: Lesson, style: Style, shortfalls?: Shortfalls): string[] {
  return requirementsOf(exercise.goal, exercise.function).flatMap(([requirement, text]) => {
    const shortfall = shortfalls?.[requirement];
    if (shortfall) return wrap(`${text}: ${shortfall}`, '  ✗ ', '    ').map(style.bad);
    return wrap(text, shortfalls ? '  ✓ ' : '  - ', '    ');
  });
}

function commandsText(lesson: Lesson, style: Style): string[] {
  const uses = [
    ['--start', `writes ${exerciseFileOf(lesson)}`],
    ['--check', 'says whether that solves it'],
    ['--hint', 'gives a hint'],
  ];
  return uses.map(([option, use]) => `  ${style.accent(`fencepost demo ${lesson.name} ${option.padEnd(7)}`)}  ${use}`);
}

const taskText = (lesson: Lesson, style: Style, indent = ''): string[] => [
  indent + style.bold(`Exercise: ${lesson.exercise.title}`),
  ...wrap(`${lesson.exercise.task} It is solved when your routine`, indent),
  ...goalText(lesson, style).map((line) => indent + line),
];

export const exerciseText = (lesson: Lesson, style: Style): string[] =>
  paragraphs(taskText(lesson, style), commandsText(lesson, style));

/** The task goes last, so that the lines keep the numbers that they have in the lesson. */
export const startingFileText = (lesson: Lesson, source: string): string =>
  [source, ...taskText(lesson, PLAIN, '# '), '#', `# Check it with: fencepost demo ${lesson.name} --check`, ''].join(
    '\n',
  );

export function hintsText({ name, exercise: { hints } }: Lesson, wanted: number, style: Style): string[] {
  const left = hints.length - wanted;
  return paragraphs(
    ...hints.slice(0, wanted).map((hint, index) => wrap(hint, `${index + 1}. `, '   ')),
    left > 0 ? [style.dim(`${counted(left, 'more hint')}: fencepost demo ${name} --hint ${wanted + 1}`)] : [],
  );
}

export const markedText = (lesson: Lesson, shortfalls: Shortfalls, style: Style): string[] => [
  style.bold(`${isSolution(shortfalls) ? 'Solved' : 'Not solved yet'}: ${lesson.exercise.title}`),
  ...goalText(lesson, style, shortfalls),
];
