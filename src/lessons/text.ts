/** What `fencepost demo` prints. */
import { byteName } from '../arguments/text.ts';
import { callReportText } from '../report/call/call-text.ts';
import { byLengthText, chartText } from '../report/compare/compare-text.ts';
import { commandLine, paragraphs, type Style, WIDTH, wrap } from '../report/parts/style.ts';
import { tableLines } from '../report/parts/table.ts';
import { STEP_HEADING, StepWriter } from '../report/trace/step-text.ts';
import { commandFor } from './call.ts';
import { binary, isNumeric } from './cells.ts';
import { exerciseText } from './exercise-text.ts';
import type { Lesson, Passage, PlayedBitRow } from './lesson.ts';

const BIT_LABEL_WIDTH = 22;

/** A long command is broken as a shell allows: before an option or a quoted word, or else anywhere between words. */
function commandText(command: string, style: Style): string[] {
  const lines = ['$'];
  for (const [word] of command.matchAll(/(--\w+ )?('[^']*'|\S+)/g)) {
    if (lines[lines.length - 1].length + word.length + 3 > WIDTH) lines.splice(-1, 1, `${lines.at(-1)} \\`, '   ');
    lines[lines.length - 1] += ` ${word}`;
  }
  return lines.map(style.accent);
}

/** The first row's bytes head the columns, and the last row's set bits are pointed out. */
function bitsText(rows: readonly PlayedBitRow[], style: Style): string[] {
  const line = (label: string, cells: string[]): string =>
    `  ${label.padEnd(BIT_LABEL_WIDTH)}${cells.map((cell) => cell.padEnd(8)).join(' ')}`.trimEnd();
  const pointers = rows[rows.length - 1].bytes.map((byte) => binary(byte).replaceAll('0', ' ').replaceAll('1', '^'));
  return [
    style.dim(line('', rows[0].bytes.map(byteName))),
    ...rows.map(({ label, bytes }) => line(label, bytes.map(binary))),
    style.caution(line('', pointers)),
  ];
}

export function passageText(passage: Passage, style: Style): string[] {
  switch (passage.kind) {
    case 'text':
      return wrap(passage.text);
    case 'code':
      return passage.lines.map((line) => `    ${line}`.trimEnd());
    case 'transcript':
      return paragraphs(commandText(commandLine(passage.command), style), passage.lines);
    case 'question':
      return paragraphs(
        [style.bold('Try it'), ...wrap(passage.text)],
        commandText(commandFor('trace', passage.call), style),
      );
    case 'run':
      return paragraphs(commandText(commandFor('run', passage.call), style), callReportText(passage.report, style));
    case 'trace': {
      const { call, report, recording, start, end } = passage;
      const steps = new StepWriter(report.subject, recording, style).steps(start, end);
      return paragraphs(commandText(commandFor('trace', call), style), [style.dim(STEP_HEADING), ...steps]);
    }
    case 'bits':
      return bitsText(passage.rows, style);
    case 'calls': {
      const { columns, rows } = passage;
      const words = columns.flatMap((column, index) => (isNumeric(column) ? [] : [index + 1]));
      return tableLines([['', ...columns], ...rows.map(({ label, cells }) => [label, ...cells])], style, words);
    }
    case 'compare': {
      const { measurements, plan, count, chart } = passage;
      return paragraphs(
        byLengthText(measurements, plan, count, style),
        chart ? chartText(measurements, plan, count, style) : [],
      );
    }
  }
}

export const lessonText = (lesson: Lesson, passages: readonly Passage[], style: Style): string[] =>
  paragraphs(
    [style.bold(lesson.title), '═'.repeat(lesson.title.length)],
    ...passages.map((passage) => passageText(passage, style)),
    exerciseText(lesson, style),
  );

export function lessonListText(lessons: readonly Lesson[], style: Style): string[] {
  const width = Math.max(...lessons.map(({ name }) => name.length));
  return paragraphs(
    lessons.map(({ name, summary }) => `  ${style.bold(name.padEnd(width))}  ${summary}`),
    [`Play one with "fencepost demo NAME". Each ends with an exercise.`],
  );
}
