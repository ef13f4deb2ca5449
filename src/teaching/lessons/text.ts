import { paragraphs, type Style, WIDTH, wrap } from '../../report/style.ts';
import type { Lesson, Passage } from './lesson.ts';

/** A long command is broken as a shell allows: before an option or a quoted word, or else anywhere between words. */
function commandText(command: string, style: Style): string[] {
  const lines = ['$'];
  for (const [word] of command.matchAll(/(--\w+ )?('[^']*'|\S+)/g)) {
    if (lines[lines.length - 1].length + word.length + 3 > WIDTH) lines.splice(-1, 1, `${lines.at(-1)} \\`, '   ');
    lines[lines.length - 1] += ` ${word}`;
  }
  return lines.map(style.accent);
}

function blockText(block: Passage, style: Style): string[] {
  switch (block.kind) {
    case 'paragraph':
      return wrap(block.text);
    case 'lines':
      return block.lines;
    case 'run':
      return paragraphs(commandText(block.command, style), block.lines);
    case 'exercise':
      return paragraphs([style.bold('Try it'), ...wrap(block.text)], commandText(block.command, style));
  }
}

export function lessonText({ title }: Lesson, blocks: readonly Passage[], style: Style): string[] {
  return paragraphs([style.bold(title), '═'.repeat(title.length)], ...blocks.map((block) => blockText(block, style)));
}

export function lessonListText(lessons: readonly Lesson[], style: Style): string[] {
  const width = Math.max(...lessons.map(({ name }) => name.length));
  return paragraphs(
    lessons.map(({ name, summary }) => `  ${style.bold(name.padEnd(width))}  ${summary}`),
    [`Play one with "fencepost demo NAME". Its tables and pictures come from runs.`],
  );
}
