/** What a resolver can read from the data of its files. */
import { type Definition, isShared, sectionOf } from '../library.ts';
import type { ObjectFile, Relocation } from '../object.ts';
import { relocationAt } from '../walk.ts';
import { ANYTHING, add, addressIn, addressOf, constantIn, number, UNKNOWN, type Value, type Values } from './values.ts';

/** Follows a reference to its definition, which may be in another file. */
export type Lookup = (reference: Definition) => Definition | undefined;

const MOST_ENTRIES = 4096;

/** The address of a relocation's symbol, plus `addend`. */
export function targetOf(object: ObjectFile, relocation: Relocation, addend: number, lookup: Lookup): Value {
  const found =
    relocation.kind === 'unsupported' ? undefined : lookup({ object, symbol: object.symbols[relocation.symbol] });
  if (typeof found?.symbol.section !== 'number') return ANYTHING;
  // Of the names for one address, the one that the resolver uses is kept.
  const isNamed = addend === 0 && (found.symbol.name !== '' || found.symbol.indirect);
  return isNamed ? addressOf(found) : addressIn(found.object, found.symbol.section, found.symbol.value + addend);
}

/** The offsets that the table around a place spans. In a linked file, only a symbol can tell. */
function extentOf({ object, symbol: { section, value } }: Definition, size: number): [number, number] | undefined {
  const near = object.symbols.filter((each) => each.section === section && each.name !== '');
  const around = near.find((each) => each.value <= value && value < each.value + each.size);
  if (around) return [around.value, Math.min(around.value + around.size, size)];
  if (isShared(object) && !near.some((each) => each.value === value)) return undefined;
  return [value, near.reduce((end, each) => (each.value > value ? Math.min(end, each.value) : end), size)];
}

function entryAt(origin: Definition, offset: number, size: number, lookup: Lookup): Value {
  const { object } = origin;
  const section = sectionOf(origin);
  if (!section || offset < 0 || offset + size > section.bytes.length) return ANYTHING;
  const relocation = relocationAt(section, offset);
  if (relocation?.kind === 'relative') {
    const target = targetOf(object, relocation, 0, lookup);
    return target.origin ? { ...target, offset: relocation.addend - offset, isDistance: true } : ANYTHING;
  }
  if (relocation) return targetOf(object, relocation, relocation.addend, lookup);
  const stored = section.bytes
    .subarray(offset, offset + size)
    .reduceRight((sum, byte) => (sum << 8n) | BigInt(byte), 0n);
  const value = Number(BigInt.asIntN(8 * size, stored));
  return Number.isSafeInteger(value) ? constantIn(object, value) : ANYTHING;
}

/** What a load may give, as the file has it. Other code may have changed what is writable. */
export function readStatic({ origin, offset, stride }: Value, size: number, lookup: Lookup): Values {
  const section = origin && sectionOf(origin);
  if (!origin || !section) return UNKNOWN;
  const first = origin.symbol.value + offset;
  const extent = stride === 0 ? undefined : extentOf(origin, section.bytes.length);
  const offsets = extent ? [] : [first];
  if (extent) {
    const start = extent[0] + ((((first - extent[0]) % stride) + stride) % stride);
    for (let at = start; at + size <= extent[1] && offsets.length < MOST_ENTRIES; at += stride) offsets.push(at);
  }
  const entries = offsets.map((at) => entryAt(origin, at, size, lookup));
  const isWhole =
    section.kind !== 'data' && (stride === 0 || (extent && stride >= size && offsets.length < MOST_ENTRIES));
  return isWhole ? entries : [...entries.filter((each) => each.origin), ANYTHING];
}

/** The addresses in a table of pointers, or of distances from its start. */
export function addressesIn(table: Value, lookup: Lookup): Values {
  const entries = readStatic({ ...table, stride: 4 }, 4, lookup).filter((each) => each.origin);
  return entries.flatMap((each) => add([each], [each.isDistance ? table : number(0)]));
}
