import { InputError } from '../../errors.ts';
import type { Range } from '../../x86/image.ts';
import { type Definition, isShared, sectionOf } from '../library.ts';
import type { ObjectFile } from '../object.ts';
import type { Program } from '../program.ts';
import type { ImageLayout } from './layout.ts';
import { isVariable, runsBackward } from './reach.ts';
import { bytesFrom, store } from './relocate.ts';
import { TUNING_VARIABLES } from './tuning.ts';

const SCALAR_SIZES = [8, 4, 2, 1];

/** A label with no `.size` is as wide as the statement after it or, failing that, as the room before the next one. */
function sizeOf(variable: Definition): number {
  const { object, symbol } = variable;
  if (symbol.size > 0) return symbol.size;
  const section = sectionOf(variable);
  const statement = section?.lines.find((line) => line.offset === symbol.value && line.size > 0);
  if (statement) return statement.size;
  const end = object.symbols
    .filter((each) => each.section === symbol.section && each.value > symbol.value)
    .reduce((nearest, each) => Math.min(nearest, each.value), section?.bytes.length ?? 0);
  return SCALAR_SIZES.find((size) => size <= Math.min(end - symbol.value, object.bits / 8)) ?? 0;
}

function setVariable(program: Program, variable: Definition, start: number, value: bigint): Range {
  const { name, value: offset } = variable.symbol;
  const size = sizeOf(variable);
  const refuse = (why: string) =>
    new InputError(`cannot set ${name} to ${value}: ${why}`, { file: variable.object.name });
  if (!SCALAR_SIZES.includes(size)) throw refuse(`it is ${size} bytes, not 1, 2, 4 or 8`);
  if (offset < 0 || offset + size > (sectionOf(variable)?.bytes.length ?? 0))
    throw refuse('it lies outside its section');
  if (BigInt.asIntN(8 * size, value) !== value && BigInt.asUintN(8 * size, value) !== value) {
    throw refuse(`it holds only ${8 * size} bits`);
  }
  store(program, start, size, value);
  return { start, end: start + size };
}

/** The parts of a range that none of the others covers. */
function without(whole: Range, holes: Range[]): Range[] {
  const parts: Range[] = [];
  let { start } = whole;
  for (const hole of holes.toSorted((a, b) => a.start - b.start)) {
    if (hole.start >= whole.end) break;
    if (hole.start > start) parts.push({ start, end: hole.start });
    start = Math.max(start, hole.end);
  }
  return start < whole.end ? [...parts, { start, end: whole.end }] : parts;
}

/** The addresses in the tables of constructors. Some systems begin or end a table with 0 or -1. */
function constructorsIn(program: Program, layout: ImageLayout): number[] {
  const size = program.bits / 8;
  return layout.constructors.tables.flatMap((table) => {
    const { buffer, byteOffset } = bytesFrom(program, layout.addressOfSection(table));
    const view = new DataView(buffer, byteOffset);
    const entries = Array.from({ length: Math.floor(table.bytes.length / size) }, (_, index) =>
      size === 8 ? Number(view.getBigInt64(8 * index, true)) : view.getInt32(4 * index, true),
    ).filter((address) => address > 0);
    return runsBackward(table) ? entries.reverse() : entries;
  });
}

/** A fragment in an object's `.init` runs only as part of a function that the system's own objects begin and end. */
const hidesStartUp = (object: ObjectFile): boolean =>
  object.startUp === 'hidden' ||
  (!isShared(object) && object.sections.some(({ name, bytes }) => name === '.init' && bytes.length > 0));

/** Records which variables start-up code may set, apart from the `known` ones. */
function markUnstartedData(program: Program, layout: ImageLayout, known: Range[]): void {
  const settled = [...known, ...program.assumptions.filter((each) => each.sound)];
  const data: Range[] = [];
  for (const { object, section, address } of layout.placed) {
    const isConstructed = layout.constructors.sections.has(section);
    if (!isVariable(section) || !(isConstructed || object.needsStartUp || hidesStartUp(object))) continue;
    const note = `The start-up code of ${object.name} was not run, so its writable data may not hold the real values.`;
    const reason = `it uses data that the start-up code of ${object.name} may set, which cannot be run${isShared(object) ? '; give the objects that it was linked from' : ''}`;
    for (const part of without({ start: address, end: address + section.bytes.length }, settled)) {
      if (hidesStartUp(object) && section.name !== '.idata')
        program.gaps.push({ ...part, kind: 'unsupported', reason });
      else if (object.needsStartUp) program.assumptions.push({ ...part, sound: false, note });
      if (isConstructed) data.push(part);
    }
  }
  const constructors = constructorsIn(program, layout);
  if (constructors.length > 0) program.startUp = { constructors, data, settled };
}

/** The named data symbols whose sections were linked. */
export function variablesOf(layout: ImageLayout): (Definition & { address: number })[] {
  const objects = new Set<ObjectFile>(layout.placed.map((each) => each.object));
  return [...objects].flatMap((object) =>
    object.symbols.flatMap((symbol) => {
      const address = layout.addressOf({ object, symbol });
      const isData = sectionOf({ object, symbol })?.kind !== 'code' || symbol.type === 'data';
      return symbol.name && isData && address !== undefined ? [{ object, symbol, address }] : [];
    }),
  );
}

/** Gives variables the values that `--define` or start-up code would, and records what had to be assumed. */
export function setStartValues(program: Program, layout: ImageLayout, defines: ReadonlyMap<string, bigint>): void {
  const defined: Range[] = [];
  for (const variable of variablesOf(layout)) {
    const { address, symbol } = variable;
    const [given, usual] = [defines.get(symbol.name), TUNING_VARIABLES.get(symbol.name)];
    if (given !== undefined) {
      defined.push(setVariable(program, variable, address, given));
    } else if (symbol.name.startsWith('__libc_tsd_CTYPE')) {
      const note = `${symbol.name}, which glibc sets at start-up, does not hold its real value.`;
      program.assumptions.push({ start: address, end: address + sizeOf(variable), sound: false, note });
    } else if (usual !== undefined) {
      const size = sizeOf(variable);
      if (
        bytesFrom(program, address)
          .subarray(0, size)
          .some((byte) => byte !== 0)
      ) {
        defined.push({ start: address, end: address + size });
      } else {
        const note = `${symbol.name}, which glibc sets at start-up, is taken to be ${usual}; --define changes it.`;
        program.assumptions.push({ ...setVariable(program, variable, address, usual), sound: true, note });
      }
    }
  }
  markUnstartedData(program, layout, defined);
}
