import { reachable } from '../../x86/flow.ts';
import type { Range } from '../../x86/image.ts';
import type { Program } from '../program.ts';

/** What the linker chose for one reference in the code. */
export interface LinkNote extends Range {
  text: string;
}

const MOST_INSTRUCTIONS = 100_000;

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
