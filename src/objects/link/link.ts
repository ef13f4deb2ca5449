import { type Definition, sectionOf } from '../library.ts';
import { lastAtOrBefore } from '../locate.ts';
import type { ObjectSymbol } from '../object.ts';
import type { Program, ProgramSection, ProgramSymbol } from '../program.ts';
import { externalCallsOf } from './calls.ts';
import { ImageLayout, type Placed } from './layout.ts';
import { type LinkNote, notesOnPlace } from './notes.ts';
import { bytesFrom, relocate, store } from './relocate.ts';
import type { Resolver } from './resolve.ts';
import { setStartValues, variablesOf } from './start-values.ts';

export interface Linked {
  program: Program;
  layout: ImageLayout;
  /** How references were bound, where there was a choice. */
  codeNotes: LinkNote[];
  /** The names that `--define` can set in this program. */
  variables: string[];
}

/** A real linker may put anything beside a table, so a routine that counts on zeros there should fail. */
const PADDING_BYTE = 0xa5;

const baseName = (path: string): string => path.replace(/^[^(]*\//, '');

function describeSection({ object, section, address }: Placed): ProgramSection {
  const { kind, bytes, loadOffset, name } = section;
  const origin =
    loadOffset === undefined
      ? { name: `${baseName(object.name)}:${name}`, address }
      : { name: baseName(object.name), address: address - loadOffset };
  return { start: address, end: address + bytes.length, kind, origin };
}

function listSymbols(layout: ImageLayout): ProgramSymbol[] {
  const merit = (symbol: ObjectSymbol) => (symbol.binding === 'local' ? 0 : 1);
  return [...new Set(layout.placed.map((each) => each.object))]
    .flatMap((object) =>
      object.symbols
        .toSorted((a, b) => merit(a) - merit(b))
        .flatMap((symbol) => {
          const address = layout.addressOf({ object, symbol });
          if (symbol.name === '' || address === undefined || sectionOf({ object, symbol })?.kind === 'thread')
            return [];
          const size = symbol.size || object.sections[symbol.section as number].bytes.length - symbol.value;
          return [{ name: symbol.name, address, size: symbol.size, end: address + size, object: object.name }];
        }),
    )
    .sort((a, b) => a.address - b.address);
}

/** The same program, in which `name` wins over the other names for its address. */
export function preferringName(program: Program, address: number, name: string): Program {
  const best = lastAtOrBefore(program.symbols, address, (each) => each.address);
  if (name === '' || program.symbols[best]?.name === name) return program;
  const merit = (symbol: ProgramSymbol) => Number(symbol.name === name);
  return { ...program, symbols: program.symbols.toSorted((a, b) => a.address - b.address || merit(a) - merit(b)) };
}

/** Links the entry point's section, and all that it refers to, into one image. */
export function link(entry: Definition, resolver: Resolver): Linked {
  const layout = new ImageLayout(entry, resolver);
  const sections = layout.placed
    .map(describeSection)
    .filter(({ start, end, kind }) => start < end && kind !== 'thread');
  const program: Program = {
    bits: entry.object.bits,
    base: layout.base,
    image: new Uint8Array(layout.imageSize).fill(PADDING_BYTE, layout.paddedFrom - layout.base),
    code: sections.filter(({ kind }) => kind === 'code').map(({ start, end }) => ({ start, end })),
    sections,
    isForWindows: entry.object.isForWindows === true,
    isForMacOs: entry.object.isForMacOs,
    pieces: layout.pieces,
    thread: new Uint8Array(layout.threadSize),
    externalCalls: externalCallsOf(entry.object, layout, resolver),
    symbols: listSymbols(layout),
    lines: layout.placed.flatMap(({ section, address }) =>
      section.lines
        .filter(({ size }) => size > 0)
        .map(({ offset, size, ...source }) => ({ start: address + offset, end: address + offset + size, ...source })),
    ),
    gaps: [...layout.gaps],
    assumptions: [],
  };
  for (const { section, address } of layout.placed) bytesFrom(program, address).set(section.bytes);
  for (const [target, address] of layout.gotEntries) {
    store(program, address, program.bits / 8, BigInt(layout.targetValue(target)));
  }
  const notes = layout.placed.flatMap((placed) => relocate(program, placed, layout, resolver));
  notes.push(...notesOnPlace(program, entry.object, layout));
  setStartValues(program, layout, resolver.defines);
  return {
    program,
    layout,
    codeNotes: notes,
    variables: variablesOf(layout).map(({ symbol }) => symbol.name),
  };
}
