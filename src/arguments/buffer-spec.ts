/** How a buffer's bytes are written as an argument, and read back. */

import {
  addMark,
  bytesOf,
  type Content,
  contentOf,
  FILLER,
  marksOf,
  spellOut,
  unitIn,
  unitsOf,
  unitsToBytes,
} from '../contracts/case.ts';
import { InputError } from '../errors.ts';
import { MAX_BUFFER_SIZE } from '../harness/memory/addresses.ts';
import { MAX_HUGE_SIZE } from '../harness/memory/huge.ts';
import { PAGE } from '../x86/image.ts';
import { parseCount } from './numbers.ts';
import { escapeOf, formatHex, formatText, parseHex, parseText } from './text.ts';

/** Where `@file` and `sample:name` come from. Without these, they are refused. */
export interface Sources {
  readFile?: (path: string) => Uint8Array;
  readSample?: (name: string) => Uint8Array;
}

/** Text that would be read as something else. */
const RESERVED = /^((hex|fill|sample|text|at):|[@-]|(NULL|_)$)/;
const LONGEST_SPELT_OUT = 80;

function literal(bytes: Uint8Array, unit: number): Content {
  if (bytes.length > MAX_BUFFER_SIZE) throw new InputError(`a buffer may have at most ${MAX_BUFFER_SIZE} bytes`);
  return contentOf(wholeUnits(bytes, unit), bytes.length, unit);
}

function wholeUnits(bytes: Uint8Array, unit: number): Uint8Array {
  if (bytes.length % unit !== 0)
    throw new InputError(`${bytes.length} bytes do not make whole ${unit}-byte characters`);
  return bytes;
}

/** `COUNT[:HEX][,INDEX=HEX]…` */
function parseFill(text: string, unit: number): Content {
  const [head, ...changes] = text.split(',');
  const [count, digits, extra] = head.split(':');
  const pattern = digits === undefined ? new Uint8Array(unit).fill(FILLER) : wholeUnits(parseHex(digits), unit);
  if (pattern.length === 0 || extra !== undefined) throw new InputError('expected fill:COUNT or fill:COUNT:HEX');
  const content = contentOf(pattern, parseCount(count, MAX_HUGE_SIZE / unit) * unit, unit);
  for (const change of changes) {
    const [index, values = ''] = change.split('=');
    const [start, bytes] = [parseCount(index, MAX_HUGE_SIZE) * unit, wholeUnits(parseHex(values), unit)];
    if (bytes.length === 0 || start + bytes.length > content.size) {
      throw new InputError(`expected INDEX=HEX within the ${count} of the fill, not "${change}"`);
    }
    for (let at = 0; at < bytes.length; at += unit) addMark(content, start + at, unitIn(bytes, at, unit));
  }
  return content;
}

function fetch(read: Sources['readFile'], name: string, what: string): Uint8Array {
  if (!read) throw new InputError(`${what} cannot be read here`);
  return read(name);
}

export function parseBytes(spec: string | Uint8Array, unit: number, sources: Sources): Content {
  if (typeof spec !== 'string') return literal(spec, unit);
  if (spec.startsWith('@')) return literal(fetch(sources.readFile, spec.slice(1), 'files'), unit);
  const [, form, rest] = /^(hex|fill|sample|text):(.*)$/s.exec(spec) ?? [spec, 'text', spec];
  if (form === 'fill') return parseFill(rest, unit);
  if (form === 'sample') return literal(unitsToBytes(fetch(sources.readSample, rest, 'samples'), unit), unit);
  return literal(form === 'hex' ? parseHex(rest) : parseText(rest, unit), unit);
}

/** Whether it ends in a terminator that `n` may count, as a C literal does. */
export const isText = (spec: string | Uint8Array): boolean => typeof spec === 'string' && !/^(@|hex:|fill:)/.test(spec);

function formatFill(content: Content, unit: number): string {
  const { size, pattern } = content;
  const period = bytesOf({ ...content, marked: 0 }, unit, 0, Math.min(size, pattern.bytes.length));
  const isFiller = period.length <= unit && period.every((byte) => byte === FILLER);
  const changes = marksOf(content)
    .filter(([offset]) => offset >= 0 && offset < size)
    .map(([offset, value]) => `,${offset / unit}=${formatHex(unitsToBytes([value], unit))}`);
  return `fill:${size / unit}${isFiller ? '' : `:${formatHex(period)}`}${changes.join('')}`;
}

/** The same bytes as one unit over and over, with the others as marks. */
function aroundCommonest(content: Content, unit: number): Content {
  const units = unitsOf(bytesOf(content, unit), unit);
  const counts = new Map<number, number>();
  for (const value of units) counts.set(value, (counts.get(value) ?? 0) + 1);
  const [commonest] = [...counts].reduce((best, each) => (each[1] > best[1] ? each : best), [FILLER, 0]);
  const plain = contentOf(unitsToBytes([commonest], unit), content.size, unit);
  for (const [index, value] of units.entries()) if (value !== commonest) addMark(plain, index * unit, value);
  return plain;
}

/** The most readable of the short ways to write it. */
export function formatBytes(content: Content, unit: number, mayBeText: boolean): string {
  const contents = content.size <= PAGE ? [content, aroundCommonest(content, unit)] : [content];
  const [fill] = contents.map((each) => formatFill(each, unit)).sort((a, b) => a.length - b.length);
  if (content.size > LONGEST_SPELT_OUT * unit) return fill;
  const bytes = bytesOf(content, unit);
  const text = formatText(bytes, unit);
  const spelt = RESERVED.test(text) ? escapeOf(text.charCodeAt(0)) + text.slice(1) : text;
  const others = [fill, `hex:${formatHex(bytes)}`].toSorted((a, b) => a.length - b.length);
  return mayBeText && spelt.length <= Math.max(others[0].length + 8, 24) ? spelt : others[0];
}

/** Lets a string that is appended to grow to `size` bytes. After short text the room is filler; a long fill goes on. */
export function addRoom(content: Content, unit: number, size: number): void {
  if (content.size <= LONGEST_SPELT_OUT * unit && size <= MAX_BUFFER_SIZE) {
    const bytes = new Uint8Array(size).fill(FILLER);
    bytes.set(bytesOf(content, unit));
    spellOut(content, unit, bytes);
  }
  content.size = size;
}

/** The string alone, if `addRoom` would give it the same room again. */
export function withoutRoom(content: Content, unit: number): Content {
  if (content.size > MAX_BUFFER_SIZE) return content;
  const bytes = bytesOf(content, unit);
  const size = (unitsOf(bytes.subarray(0, LONGEST_SPELT_OUT * unit), unit).indexOf(0) + 1) * unit;
  return size > 0 && bytes.subarray(size).every((byte) => byte === FILLER) ? { ...content, size } : content;
}
