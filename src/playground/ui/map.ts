import type { Case } from '../../contracts/case.ts';
import { kindsIn, type Outcome, READ_FAULT, STRAY_WRITE, UNSURE, verdictOf } from '../../harness/kinds.ts';
import { counted } from '../../words.ts';
import { COLUMNS, HEAD_COLUMNS, type OutcomeMap, offsetOfColumn, ROWS } from '../outcome-map.ts';
import { element, shape } from './dom.ts';

/** In cells: room for the axes, and the break between the page's start and its end. */
const [LEFT, TOP, RIGHT, BOTTOM, BREAK] = [6, 1, 2.5, 6, 2];

/** Each outcome has a shape of its own, drawn from a cell's top left corner. */
const GLYPHS = {
  pass: 'm.3 .3h.4v.4h-.4z',
  stray: 'm.04 .04h.92v.92h-.92z',
  wrong: 'm.5 0l.5 .95h-1z',
  unsure: 'm.5 0l.5 .5l-.5 .5l-.5 -.5z',
};
type Glyph = keyof typeof GLYPHS;

const glyphOf = (outcome: Outcome): Glyph =>
  outcome === 0 ? 'pass' : outcome & (READ_FAULT | STRAY_WRITE) ? 'stray' : outcome === UNSURE ? 'unsure' : 'wrong';

const namesOf = (outcome: Outcome): string[] => (kindsIn(outcome).length > 0 ? kindsIn(outcome) : [verdictOf(outcome)]);

const xOf = (column: number): number => column + (column < HEAD_COLUMNS ? 0 : BREAK);
const yOf = (row: number): number => ROWS - 1 - row;
const clamp = (value: number, count: number): number => Math.max(0, Math.min(value, count - 1));
const MOVES: Record<string, [number, number]> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, 1],
  ArrowDown: [0, -1],
};

function axes({ buffer, measure, unit }: OutcomeMap): SVGElement[] {
  const label = (x: number, y: number, text: string, anchor = 'middle'): SVGElement =>
    shape('text', { x, y, 'text-anchor': anchor }, text);
  const measured = measure.isIndex ? measure.name : `${unit === 1 ? 'bytes' : 'characters'} in ${measure.name}`;
  return [
    shape('path', {
      class: 'plot',
      d: `M0 0h${HEAD_COLUMNS}v${ROWS}H0zM${xOf(HEAD_COLUMNS)} 0H${xOf(COLUMNS)}v${ROWS}H${xOf(HEAD_COLUMNS)}z`,
    }),
    shape('path', { class: 'edge', d: `M-.2 0v${ROWS}M${xOf(COLUMNS) + 0.2} 0v${ROWS}` }),
    label(HEAD_COLUMNS + BREAK / 2, ROWS / 2, '⋯'),
    ...[0, 8, 16, 24, 32].map((row) => label(-0.8, yOf(row) + 1.1, `${row}`, 'end')),
    ...[0, 8, 16, 32, 48, 64, COLUMNS - 1].map((column) =>
      label(xOf(column) + 0.5, ROWS + 2.2, `${offsetOfColumn(column, unit)}`),
    ),
    label(xOf(COLUMNS) / 2, ROWS + 5, `where ${buffer} starts in its page`),
    shape('g', { transform: 'rotate(-90)' }, label(-ROWS / 2, -4.3, measured)),
  ];
}

function describe({ buffer, measure, unit, cells }: OutcomeMap, column: number, row: number): string {
  const cell = cells[row * COLUMNS + column];
  const size = measure.isIndex ? `${measure.name} = ${row}` : counted(row, unit === 1 ? 'byte' : 'character');
  const where = `${buffer} at offset ${offsetOfColumn(column, unit)}, ${size}`;
  if (!cell) return `${where}: no such case`;
  const kinds = namesOf(cell.outcome).join(', ');
  return `${where}: ${kinds}${cell.cases > 1 ? ` (the worst of ${counted(cell.cases, 'case')})` : ''}`;
}

/** Names only what the map has on it. */
function legendOf({ cells }: OutcomeMap): HTMLElement {
  const outcomes = [...new Set(cells.flatMap((cell) => cell?.outcome ?? []))];
  const keys = Object.entries(GLYPHS).map(([glyph, path]) => {
    const names = new Set(outcomes.filter((each) => glyphOf(each) === glyph).map((each) => namesOf(each)[0]));
    const sample = shape('path', { class: `glyph-${glyph}`, d: `M0 0${path}` });
    return (
      names.size > 0 &&
      element('li', {}, shape('svg', { viewBox: '0 0 1 1', 'aria-hidden': 'true' }, sample), [...names].join(' or '))
    );
  });
  return element('ul', { class: 'legend' }, ...keys, element('li', {}, 'blank: no such case'));
}

export function mapPicture(map: OutcomeMap, onPick: (call: Case) => void): HTMLElement {
  const paths = new Map<Glyph, string>();
  for (const [at, cell] of map.cells.entries()) {
    if (!cell) continue;
    const glyph = glyphOf(cell.outcome);
    paths.set(glyph, `${paths.get(glyph) ?? ''}M${xOf(at % COLUMNS)} ${yOf(Math.floor(at / COLUMNS))}${GLYPHS[glyph]}`);
  }
  const cursor = shape('rect', { class: 'cursor', width: 1.4, height: 1.4, visibility: 'hidden' });
  const caption = element(
    'p',
    { class: 'hint', 'aria-live': 'polite' },
    'Click a cell to load its case, or use the arrow keys and Enter.',
  );
  const picture = shape(
    'svg',
    {
      viewBox: `${-LEFT} ${-TOP} ${LEFT + xOf(COLUMNS) + RIGHT} ${TOP + ROWS + BOTTOM}`,
      class: 'map',
      role: 'application',
      tabindex: 0,
      'aria-label': `Outcomes by length and page offset of ${map.buffer}`,
    },
    ...axes(map),
    ...Array.from(paths, ([glyph, d]) => shape('path', { class: `glyph-${glyph}`, d })),
    cursor,
  ) as SVGSVGElement;

  let [column, row] = [COLUMNS - 1, 1];
  const pointAt = (newColumn: number, newRow: number): void => {
    [column, row] = [clamp(newColumn, COLUMNS), clamp(newRow, ROWS)];
    cursor.setAttribute('transform', `translate(${xOf(column) - 0.2} ${yOf(row) - 0.2})`);
    cursor.removeAttribute('visibility');
    caption.textContent = describe(map, column, row);
  };
  const follow = ({ clientX, clientY }: MouseEvent): void => {
    const { x, y } = new DOMPoint(clientX, clientY).matrixTransform(picture.getScreenCTM()?.inverse());
    pointAt(Math.floor(x < HEAD_COLUMNS ? x : Math.max(HEAD_COLUMNS, x - BREAK)), yOf(Math.floor(y)));
  };
  const pick = (): void => {
    const cell = map.cells[row * COLUMNS + column];
    if (cell) onPick(cell.call);
  };
  picture.addEventListener('pointermove', follow);
  picture.addEventListener('click', (event) => {
    follow(event);
    pick();
  });
  picture.addEventListener('focus', () => pointAt(column, row));
  picture.addEventListener('keydown', (event) => {
    const move = MOVES[event.key];
    if (move) pointAt(column + move[0], row + move[1]);
    else if (event.key === 'Enter' || event.key === ' ') pick();
    else return;
    event.preventDefault();
  });

  return element('div', {}, picture, legendOf(map), caption);
}
