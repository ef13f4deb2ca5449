import { reachable } from '../../x86/flow.ts';
import type { Range } from '../../x86/image.ts';
import { hex, lineAt, symbolAt } from '../locate.ts';
import type { ObjectFile } from '../object.ts';
import type { Program } from '../program.ts';
import type { ImageLayout } from './layout.ts';

/** What the linker chose for one reference in the code. */
export interface LinkNote extends Range {
  text: string;
}

const MOST_INSTRUCTIONS = 100_000;

/** Says why 64-bit code does not lie above 4 GiB, if it does not. That bears on all of it. */
export function notesOnPlace(program: Program, { isFixed }: ObjectFile, layout: ImageLayout): LinkNote[] {
  const { base, image, bits } = program;
  const note = (why: string) => [
    { start: base, end: base + image.length, text: `The code is not position-independent: ${why}.` },
  ];
  if (isFixed) return bits === 64 ? note(`this executable runs only at ${hex(base)}`) : [];
  if (!layout.lowReference) return [];
  const address = layout.addressOfSection(layout.lowReference.section) + layout.lowReference.offset;
  const source = lineAt(program, address);
  const place = source ? `${source.file}:${source.line}` : symbolAt(program, address);
  return note(
    `${place} has a 32-bit absolute address. It is checked below 2 GiB, and cannot go into a PIE or a shared library`,
  );
}

/** The notes that bear on one entry point: those on code that it can be seen to reach, or that its symbol covers. */
export function notesFor(
  { program, codeNotes: notes }: { program: Program; codeNotes: LinkNote[] },
  entry: number,
): string[] {
  if (notes.length === 0) return [];
  const code = [
    ...program.symbols.filter(({ address }) => address === entry).map(({ end }) => ({ start: entry, end })),
    ...Array.from(reachable(program, [entry], MOST_INSTRUCTIONS).values(), ({ address, next }) => ({
      start: address,
      end: next,
    })),
  ];
  const bearing = notes.filter((note) => code.some(({ start, end }) => start < note.end && note.start < end));
  return [...new Set(bearing.map(({ text }) => text))];
}
