/** Rows of bytes in columns, sixteen to a line: memory, vector registers, and what is said under them. */
import { hexOf, isPrintable } from '../../arguments/text.ts';
import type { Style } from './style.ts';

export const LANES = 16;
/** Stands for a byte of a guard page. */
export const UNMAPPED = '··';
const INDENT = ' '.repeat(15);
const LABEL_WIDTH = 13;

export interface Lane {
  /** At most two characters. */
  text: string;
  tint?: keyof Style;
  /** A boundary before it. */
  edge?: '│' | '┃';
}

export interface LaneRow {
  /** For the line that starts at this lane. */
  label: (first: number) => string;
  lanes: Lane[];
  /** Drawn after the last lane, even on a full line. */
  beyond?: Lane;
}

/** A letter stands alone, so it cannot be taken for two hex digits. */
export const byteText = (byte: number): string =>
  isPrintable(byte) && byte !== 0x20 ? String.fromCharCode(byte) : hexOf(byte, 2);

export const registerRow = (name: string, bytes: Uint8Array): LaneRow => ({
  label: (first) => (first === 0 ? name : `${name}[${first}]`),
  lanes: Array.from(bytes, (byte) => ({ text: byteText(byte), tint: byte === 0 ? 'dim' : undefined })),
});

function laneText({ text, tint, edge }: Lane, style: Style): string {
  const padded = text.padStart(2);
  return (edge ? style[edge === '┃' ? 'bad' : 'dim'](edge) : ' ') + (tint ? style[tint](padded) : padded);
}

/** As much of a row as one line holds. Plain data. */
export interface LaneLine {
  label: string;
  lanes: Lane[];
}

/** Rows longer than a line are cut together, so that a lane stays under the lanes that it belongs to. */
export function cutRows(rows: readonly LaneRow[]): LaneLine[] {
  const lines: LaneLine[] = [];
  const count = Math.max(0, ...rows.map(({ lanes }) => lanes.length));
  for (let first = 0; first < count; first += LANES) {
    for (const { label, lanes, beyond } of rows) {
      const shown = lanes.slice(first, first + LANES);
      if (beyond && shown.at(-1) === lanes.at(-1)) shown.push(beyond);
      if (shown.some(({ text }) => text !== '')) lines.push({ label: label(first), lanes: shown });
    }
  }
  return lines;
}

export const laneLines = (lines: readonly LaneLine[], style: Style, indent = INDENT): string[] =>
  lines.map(({ label, lanes }) =>
    (indent + style.dim(label.padEnd(LABEL_WIDTH)) + lanes.map((lane) => laneText(lane, style)).join('')).trimEnd(),
  );
