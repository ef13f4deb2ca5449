/** A lesson's passages, laid out to fit a narrow column. Each call in them opens in the stepper. */

import { byteName } from '../../arguments/text.ts';
import { binary, isNumeric } from '../../lessons/cells.ts';
import type { LessonCall } from '../../lessons/lesson.ts';
import { type LaneLine, UNMAPPED } from '../../report/parts/lanes.ts';
import { commandLine } from '../../report/parts/style.ts';
import { stateAt } from '../../trace/replay.ts';
import { grouped } from '../../words.ts';
import type { Block } from '../protocol.ts';
import { button, type Child, classes, element, prose } from './dom.ts';
import { memoryPictures } from './memory.ts';
import { verdictLines } from './verdict.ts';
import { sentence } from './words.ts';

type BlockOf<Kind> = Extract<Block, { kind: Kind }>;

/** Makes a button that opens a call once `step` instructions have run. */
type Opener = (label: Child, call: LessonCall, step: number, style?: string) => HTMLElement;

const STEP_THROUGH = 'Step through this call';

const figure = (...children: Child[]): HTMLElement => element('figure', { class: 'live' }, ...children);

function codeLine(line: string): HTMLElement {
  const [statement, comment] = line.split(/(?=# )/);
  return element('div', {}, statement || ' ', comment && element('span', { class: 'comment' }, comment));
}

const laneLine = ({ label, lanes }: LaneLine): HTMLElement =>
  element(
    'div',
    { class: 'strip' },
    element('span', { class: 'label' }, label),
    ...lanes.map(({ text, tint, edge }) =>
      element(
        'span',
        {
          class: classes(
            tint && `tint-${tint}`,
            text === UNMAPPED && 'unmapped',
            edge && (edge === '┃' ? 'at-guard' : 'at-edge'),
          ),
        },
        text,
      ),
    ),
  );

function traceBlock({ call, callText, start, steps }: BlockOf<'trace'>, opener: Opener): HTMLElement {
  const shown = steps.map(({ site, effects, picture }) =>
    element(
      'div',
      { class: 'step' },
      element(
        'p',
        {},
        element('b', {}, site.instruction),
        ...effects.map(([text, tint]) => element('span', { class: tint && `tint-${tint}` }, text)),
      ),
      ...picture.map(laneLine),
    ),
  );
  const caption = element('figcaption', {}, `${call.routine}: ${callText}`);
  return figure(caption, ...shown, opener(STEP_THROUGH, call, start + 1));
}

function runBlock({ call, run }: BlockOf<'run'>, opener: Opener): HTMLElement {
  const { recording } = run;
  const { length } = recording.steps;
  return figure(
    element('figcaption', {}, `${call.routine}: ${run.callText}`),
    ...memoryPictures(recording, length, stateAt(recording, length).buffers),
    ...verdictLines(run),
    opener(STEP_THROUGH, call, 0),
  );
}

/** The first row's bytes head the columns, and the last row's set bits are pointed out. */
function bitsBlock({ call, rows }: BlockOf<'bits'>, opener: Opener): HTMLElement {
  const line = (cells: Child[][]): HTMLElement =>
    element('div', { class: 'bits' }, ...cells.map((cell) => element('span', {}, ...cell)));
  const pointedOut = (byte: number): Child[] =>
    [...binary(byte)].map((bit) => (bit === '1' ? element('mark', {}, bit) : bit));
  const lines = rows.flatMap(({ label, instruction, bytes }, index) => [
    element('p', { class: 'bits-label' }, element('b', {}, label), element('span', { class: 'tint-dim' }, instruction)),
    line(bytes.map((byte) => (index === rows.length - 1 ? pointedOut(byte) : [binary(byte)]))),
  ]);
  return figure(
    line(rows[0].bytes.map((byte) => [byteName(byte)])),
    ...lines,
    opener(STEP_THROUGH, call, rows[0].step),
  );
}

const table = (heading: HTMLElement[], rows: HTMLElement[][], caption?: string): HTMLElement =>
  element(
    'table',
    {},
    caption && element('caption', {}, caption),
    element('tr', {}, ...heading),
    ...rows.map((cells) => element('tr', {}, ...cells)),
  );

function callsBlock({ columns, rows }: BlockOf<'calls'>, opener: Opener): HTMLElement {
  const classOf = (column: number, text: string): string =>
    classes(
      isNumeric(columns[column]) && 'number',
      columns[column] === 'destination' && 'text',
      text[0] === '✓' && 'pass',
      text[0] === '✗' && 'fail',
    );
  return table(
    [element('td'), ...columns.map((name) => element('th', { class: isNumeric(name) && 'number' }, name))],
    rows.map(({ label, cells, call }) => [
      element('th', { scope: 'row' }, opener(label, call, 0, 'link')),
      ...cells.map((text, column) => element('td', { class: classOf(column, text) }, text)),
    ]),
  );
}

function chartOf({ count, measure, lengths, routines }: BlockOf<'compare'>): HTMLElement {
  const values = routines.map(({ cells }) => cells.at(-1)?.count ?? 0);
  const bars = routines.flatMap(({ name }, index) => {
    const bar = element('span', { class: 'bar' });
    bar.style.width = `${(100 * values[index]) / Math.max(...values)}%`;
    return [element('span', {}, name), element('span', { class: 'number' }, grouped(values[index])), bar];
  });
  const caption = `${sentence(count)} at ${measure} ${grouped(lengths[lengths.length - 1])}`;
  return figure(element('figcaption', {}, caption), element('div', { class: 'chart' }, ...bars));
}

/** A column for each routine, since there are fewer of those than lengths. */
function compareBlock(block: BlockOf<'compare'>, opener: Opener): HTMLElement {
  const { count, measure, lengths, routines, chart } = block;
  const [name] = routines[0].name.split('/');
  const counts = table(
    [measure, ...routines.map((each) => each.name.replace(`${name}/`, ''))].map((text) =>
      element('th', { class: 'number' }, text),
    ),
    lengths.map((length, row) => [
      element('th', { scope: 'row', class: 'number' }, grouped(length)),
      ...routines.map(({ cells: { [row]: cell } }) =>
        element(
          'td',
          { class: 'number' },
          opener(cell.count === undefined ? '-' : grouped(cell.count), cell.call, 0, 'link'),
        ),
      ),
    ]),
    `${sentence(count)} of each ${name}`,
  );
  return element('div', { class: 'comparison' }, counts, chart && chartOf(block));
}

export function lessonBlock(
  block: Block,
  open: (opener: Element, call: LessonCall, step: number) => void,
): HTMLElement {
  const opener: Opener = (label, call, step, style) => {
    const made = button(label, () => open(made, call, step), { class: style, title: style && STEP_THROUGH });
    return made;
  };
  switch (block.kind) {
    case 'text':
      return element('p', {}, ...prose(block.text));
    case 'code':
      return element('pre', {}, ...block.lines.map(codeLine));
    case 'transcript':
      return element('pre', {}, element('b', {}, `$ ${commandLine(block.command)}\n`), block.lines.join('\n'));
    case 'question':
      return element(
        'div',
        { class: 'question' },
        element('p', {}, element('b', {}, 'Try it. '), ...prose(block.text)),
        opener(`Step through ${block.call.routine}`, block.call, 0),
      );
    case 'trace':
      return traceBlock(block, opener);
    case 'run':
      return runBlock(block, opener);
    case 'bits':
      return bitsBlock(block, opener);
    case 'calls':
      return callsBlock(block, opener);
    case 'compare':
      return compareBlock(block, opener);
  }
}
