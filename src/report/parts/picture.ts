/** Draws a buffer as a strip of bytes: labels above, and below them what the call did to each. */
import { hexOf, isPrintable } from '../../arguments/text.ts';
import type { Focus } from '../../findings/finding.ts';
import { type BufferView, reachOf, TOUCHED } from '../../harness/observe.ts';
import { type Style, WIDTH } from './style.ts';

interface Cell {
  label?: string;
  text: string;
  tint: keyof Style | undefined;
  mark: string;
  markTint: keyof Style;
  wanted: string;
}

export interface PictureOptions {
  unit: number;
  /** All the call's buffers, since a byte outside this one may be inside another. */
  buffers: readonly BufferView[];
  focus?: Focus;
  /** The addresses of units to mark as deciding the outcome. */
  deciding?: readonly number[];
  /** Whether to mark each byte read and written, rather than the focus alone. */
  showsAccesses: boolean;
  /** Whether to show, under a wrong byte, what it should be. */
  showsWanted?: boolean;
  indent: string;
}

/** More bytes than this are not all shown: only those within MARGIN of a place that matters. */
const MOST_BYTES = 52;
const MOST_STRAY_BYTES = 20;
const MARGIN = 3;

export const legendOf = (deciding: readonly number[]): string =>
  `r read   w written   r! read outside the buffer${deciding.length > 0 ? '   * deciding byte' : ''}`;

class Strip {
  private readonly view: BufferView;
  private readonly options: PictureOptions;
  /** Offsets count from the buffer's first byte. These bound its pages. */
  private readonly low: number;
  private readonly high: number;
  private readonly deciding: number[];
  private readonly focus: [start: number, end: number] | undefined;

  constructor(view: BufferView, options: PictureOptions) {
    this.view = view;
    this.options = options;
    this.low = view.low - view.address;
    this.high = view.high - view.address;
    const { focus, deciding = [] } = options;
    const offsets = deciding.map((address) => address - view.address);
    this.deciding = offsets.filter((offset) => this.isMapped(offset) && !this.isAnothers(offset));
    this.focus = focus && [focus.address - view.address, focus.address + focus.size - view.address];
  }

  cells(): Cell[] {
    const offsets = this.offsets();
    return offsets.flatMap((offset, index) => {
      const previous = offsets[index - 1];
      const cell = this.byte(offset, index === 0);
      if (previous === undefined) return [cell];
      const isMarked = this.inFocus(previous) && this.inFocus(offset);
      const between = (text: string, tint: Cell['tint'], label?: string): Cell => ({
        label,
        text,
        tint,
        mark: isMarked ? '^'.repeat(text.length) : '',
        markTint: 'bad',
        wanted: '',
      });
      const gap = offset > previous + 1 ? [between(' …  ', 'dim')] : [];
      if (this.isMapped(previous) !== this.isMapped(offset))
        return [...gap, between('┃ ', 'bad', this.isMapped(offset) ? '┃' : '┃ guard page'), cell];
      return offset === 0 || offset === this.view.extent ? [...gap, between('│ ', 'dim'), cell] : [...gap, cell];
    });
  }

  /** The label for a line that starts at a byte of the buffer. */
  private labelAt(offset: number): string | undefined {
    const { unit } = this.options;
    if (!this.isMapped(offset)) return undefined;
    return offset % unit === 0 ? `${this.view.name}[${offset / unit}]` : undefined;
  }

  private offsets(): number[] {
    const { view, low, high, focus } = this;
    const { extent } = view;
    const { showsAccesses, buffers } = this.options;
    const reach = reachOf(view, buffers);
    const whole = [-reach.before, 0, extent, extent + reach.after];
    // A stray access is shown with the end of the buffer that it strays from, and with all of a short buffer.
    const nearest =
      extent <= 2 * MARGIN || !focus ? [0, extent] : focus[0] < 0 ? [0, MARGIN] : [extent - MARGIN, extent];
    const places = [
      ...(showsAccesses ? whole : nearest),
      ...(focus ?? []),
      ...this.deciding.flatMap((each) => [each, each + 1]),
    ];
    // A guard page right beside the buffer is worth seeing, touched or not.
    if (showsAccesses && low === 0) places.push(-4);
    if (showsAccesses && high === extent) places.push(extent + 2);
    const [start, end] = [Math.min(...places), Math.max(...places)];
    const all = (from: number, to: number): number[] =>
      Array.from({ length: Math.max(0, to - from) }, (_, index) => from + index);
    if (end - start <= (showsAccesses ? MOST_BYTES : MOST_STRAY_BYTES)) return all(start, end);
    const near = [...places, low, high].flatMap((place) =>
      all(Math.max(start, place - MARGIN), Math.min(end, place + MARGIN)),
    );
    return [...new Set(near)].sort((a, b) => a - b);
  }

  private isMapped(offset: number): boolean {
    return offset >= this.low && offset < this.high;
  }

  private inFocus(offset: number): boolean {
    return this.focus !== undefined && offset >= this.focus[0] && offset < this.focus[1];
  }

  private isAnothers(offset: number): boolean {
    const address = this.view.address + offset;
    const isOwn = offset >= 0 && offset < this.view.extent;
    return (
      !isOwn && this.options.buffers.some((each) => address >= each.address && address < each.address + each.extent)
    );
  }

  private byte(offset: number, isFirst: boolean): Cell {
    const { view, options } = this;
    if (!this.isMapped(offset)) {
      const label = isFirst ? 'guard page' : undefined;
      return { label, text: '·· ', tint: 'dim', mark: this.inFocus(offset) ? '^^^' : '', markTint: 'bad', wanted: '' };
    }
    const index = offset - this.low;
    const value = (view.writable > 0 ? view.after : view.before)[index];
    const isOwn = offset >= 0 && offset < view.extent;
    const bits = options.showsAccesses && !this.isAnothers(offset) ? view.touched[index] : 0;
    const isOver = !isOwn && (bits & TOUCHED.read) !== 0;
    const did = (bits & TOUCHED.read ? 'r' : '') + (bits & TOUCHED.written ? 'w' : '') + (isOver ? '!' : '');
    const wanted =
      options.showsWanted && offset >= 0 && offset < view.expected.length && view.expected[offset] !== value
        ? cellText(view.expected[offset])
        : '';
    // A lone byte before a guard page needs room for its label.
    const text = cellText(value).padEnd(offset === 0 && this.high === 1 ? view.name.length + 4 : 0);
    const cell = {
      label: this.labelAt(offset),
      text,
      tint: isOwn ? undefined : ('dim' as const),
      wanted,
    };
    if (this.inFocus(offset)) return { ...cell, mark: '^'.repeat(text.length), markTint: 'bad' };
    if (this.deciding.includes(offset - (offset & (options.unit - 1))))
      return { ...cell, mark: `*${did}`, markTint: 'bad' };
    return { ...cell, mark: ` ${did}`, markTint: isOver ? 'caution' : 'accent' };
  }
}

const cellText = (byte: number): string =>
  isPrintable(byte) ? `'${String.fromCharCode(byte)}' ` : ` ${hexOf(byte, 2)} `;

function linesOf(cells: Cell[], width: number): Cell[][] {
  const lines: Cell[][] = [[]];
  let used = 0;
  for (const cell of cells) {
    if (used + Math.max(cell.text.length, cell.label?.startsWith('┃') ? cell.label.length : 0) > width) {
      lines.push([]);
      used = 0;
    }
    lines[lines.length - 1].push(cell);
    used += cell.text.length;
  }
  return lines;
}

/** Labels the first cell of a line and the cells that follow a boundary or a gap, where there is room. */
function labelRow(cells: Cell[]): string {
  const columns = cells.map((_, index) => cells.slice(0, index).reduce((sum, cell) => sum + cell.text.length, 0));
  const isBreak = (index: number): boolean => /^(┃|│| …)/.test(cells[index]?.text ?? '┃');
  const ranked = [...cells.keys()].filter(
    (index) => cells[index].label && (isBreak(index) || isBreak(index - 1) || cells[index + 1]?.text === '│ '),
  );
  const rank = (index: number): number => (isBreak(index) ? 0 : /\[0]$/.test(cells[index].label ?? '') ? 1 : 2);
  let row = '';
  for (const index of ranked.toSorted((a, b) => rank(a) - rank(b))) {
    const [column, label] = [columns[index], cells[index].label as string];
    const room = row.slice(Math.max(0, column - 1), column + label.length + (label === '┃' ? 0 : 1));
    if (room.replace(/^┃|┃$/, '').trim() === '')
      row = row.padEnd(column).slice(0, column) + label + row.slice(column + label.length);
  }
  return row;
}

export function pictureOf(view: BufferView, options: PictureOptions, style: Style): string[] {
  const { indent } = options;
  if (view.address === 0) return [`${indent}${view.name} is NULL`];
  if (view.before.length === 0 && view.low < view.high) return [];
  const cells = new Strip(view, options).cells();
  if (cells.length === 0) return [`${indent}${view.name} has no bytes`];
  return linesOf(cells, WIDTH - indent.length).flatMap((line) => {
    const row = (part: (cell: Cell) => [string, Cell['tint']]): string => {
      const parts = line.map((cell) => ({ cell, shown: part(cell) }));
      const last = parts.findLastIndex(({ shown }) => shown[0].trim() !== '');
      return parts
        .slice(0, last + 1)
        .map(({ cell, shown: [text, tint] }, index) => {
          const padded = index === last ? text.trimEnd() : text.padEnd(cell.text.length);
          return tint ? style[tint](padded) : padded;
        })
        .join('');
    };
    const wanted = row((cell) => [cell.wanted, 'good']);
    const rows = [
      style.dim(labelRow(line)),
      row((cell) => [cell.text, cell.tint]),
      row((cell) => [cell.mark, cell.markTint]),
    ];
    return [
      ...rows.filter(Boolean).map((each) => indent + each),
      ...(wanted ? [`${indent.slice(0, -5)}want ${wanted}`] : []),
    ];
  });
}
