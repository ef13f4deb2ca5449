/** What a register or a word of memory may hold while a resolver runs, whichever way its branches go. */
import { type Definition, isCode, isShared, samePlace, sectionAtAddress, sectionOf } from '../library.ts';
import { namelessSymbol, noSymbol, type ObjectFile } from '../object.ts';

/** `origin + offset`, plus any multiple of `stride`. */
export interface Value {
  /** The address that it was worked out from. A plain number has none. */
  origin?: Definition;
  offset: number;
  stride: number;
  /** Where the unknown multiplier was first seen. Values that share it move together, as in `2 * i + i`. */
  multiplier?: number;
  /** An entry in a table of distances, which becomes an address once the table's own is added. */
  isDistance?: boolean;
}

export type Values = readonly Value[];

const MOST_VALUES = 64;

export const ANYTHING: Value = { offset: 0, stride: 1 };
export const UNKNOWN: Values = [ANYTHING];

/** Stands for the stack pointer on entry. */
export const STACK = { symbol: noSymbol() } as Definition;

export const number = (offset: number): Value => ({ offset, stride: 0 });

export const addressOf = (origin: Definition): Value => ({ origin, offset: 0, stride: 0 });

export const isNull = ({ origin, offset, stride }: Value): boolean => !origin && offset === 0 && stride === 0;

export const isCodeAddress = (value: Value): value is Value & { origin: Definition } =>
  value.origin !== undefined && isCode(value.origin) && value.stride === 0 && !value.isDistance;

/** An offset from a section. In a linked file it may well lead into another. */
export function addressIn(object: ObjectFile, section: number, offset: number): Value {
  const { loadOffset } = object.sections[section];
  const place = loadOffset === undefined ? { section, offset } : sectionAtAddress(object, loadOffset + offset);
  return place ? addressOf({ object, symbol: namelessSymbol(place.section, place.offset) }) : ANYTHING;
}

/** In an executable at fixed addresses, a number in the code may be an address. */
export function constantIn(object: ObjectFile, constant: number): Value {
  const place = object.isFixed ? sectionAtAddress(object, constant) : undefined;
  return place ? addressIn(object, place.section, place.offset) : number(constant);
}

const gcd = (a: number, b: number): number => (b === 0 ? Math.abs(a) : gcd(b, a % b));

/** An exact address in code, or one that has left its section, becomes an origin of its own. */
function settled(value: Value): Value {
  const { origin, offset, stride } = value;
  const section = origin && sectionOf(origin);
  if (!origin || !section || offset === 0) return value;
  const at = origin.symbol.value + offset;
  const hasLeft = isShared(origin.object) && (at < 0 || at >= section.bytes.length);
  if (!hasLeft && (section.kind !== 'code' || stride !== 0)) return value;
  const moved = addressIn(origin.object, origin.symbol.section as number, at);
  return moved.origin ? { ...moved, stride } : moved;
}

function sum(a: Value, b: Value): Value {
  if (a.multiplier !== undefined && a.multiplier === b.multiplier) {
    return { offset: a.offset + b.offset, stride: a.stride + b.stride, multiplier: a.multiplier };
  }
  const [offset, stride] = [a.offset + b.offset, gcd(a.stride, b.stride)];
  if (!a.origin || !b.origin) {
    return a.isDistance || b.isDistance ? ANYTHING : settled({ origin: a.origin ?? b.origin, offset, stride });
  }
  const [distance, table] = a.isDistance ? [a, b] : [b, a];
  if (!distance.isDistance) return ANYTHING;
  return settled({ origin: distance.origin, offset: offset + (table.origin as Definition).symbol.value, stride });
}

export const add = (left: Values, right: Values): Values =>
  join(
    [],
    left.flatMap((a) => right.map((b) => sum(a, b))),
  );

export const multiply = (values: Values, factor: number): Values =>
  values.map((each) => {
    if (factor === 1) return each;
    const { offset, stride, multiplier } = each.origin ? ANYTHING : each;
    const product = { offset: offset * factor, stride: Math.abs(stride * factor), multiplier };
    return factor > 0 && Number.isSafeInteger(product.offset + product.stride) ? product : ANYTHING;
  });

const haveOneOrigin = (a: Value, b: Value): boolean =>
  a.origin && b.origin ? samePlace(a.origin, b.origin) && a.isDistance === b.isDistance : a.origin === b.origin;

const covers = (a: Value, b: Value): boolean =>
  haveOneOrigin(a, b) &&
  (a.multiplier === undefined || a.multiplier === b.multiplier) &&
  gcd(gcd(a.stride, b.stride), a.offset - b.offset) === a.stride;

/** Exact numbers and distances stay apart, since each may lead to a different function. */
const mayMerge = ({ origin, stride, isDistance }: Value): boolean =>
  !isDistance && (origin !== undefined || stride !== 0);

const merge = (a: Value, b: Value): Value => ({
  origin: a.origin,
  offset: a.offset,
  stride: gcd(gcd(a.stride, b.stride), a.offset - b.offset),
});

/** All of both; `known` itself if that has them already. Pointers into one table merge, so that loops come to rest. */
export function join(known: Values, others: Values): Values {
  let all = known;
  for (const other of others) {
    const value = all.length < MOST_VALUES ? other : ANYTHING;
    if (all.some((each) => covers(each, value))) continue;
    const twin = mayMerge(value) && all.find((each) => mayMerge(each) && haveOneOrigin(each, value));
    const merged = twin ? merge(twin, value) : value;
    all = [...all.filter((each) => !covers(merged, each)), merged];
  }
  return all;
}
