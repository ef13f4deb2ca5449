/** What is learnt of the data that a routine and its reference care about. */
import { type Case, type Pattern, patternOf } from '../../contracts/case.ts';
import type { Random } from '../../random.ts';

/** A few elements that go together, such as one character of UTF-8. */
export type Piece = Uint8Array;

/** Data to fill a buffer with: whole pieces, one after another. */
export interface Background {
  pattern: Pattern;
  /** For each byte, how far back its piece starts. Undefined if any element may start one. */
  back: Uint8Array | undefined;
  /** A piece of one element that goes with the others, to fill the gap that a cut piece leaves. */
  filler: Piece | undefined;
}

/** Data for a call of its own, from the first byte on. */
export interface Run {
  background: Background;
  /** In elements: the length of a sample. Undefined for an extreme value, which repeats as far as is wanted. */
  length?: number;
}

export interface Corpus {
  /** In bytes: the element of the main buffer, of which every piece has a whole number. */
  element: number;
  /** Lists of pieces that do something of their own. Each list gets an even share of the cases. */
  pieces: Piece[][];
  /** Single elements, at the edges between values that are treated differently. */
  edges: Piece[];
  /** Likelier ones come more than once. */
  backgrounds: Background[];
  runs: Run[];
  /** The code's constants, in 8 bytes each, for an integer parameter to take. */
  integers: Piece[];
  /** The scalars under which all this was learnt. */
  scalars: number[];
  /** The calls that reached new code, or failed. */
  finds: Case[];
  /** The instructions that the routine and any twin take for each element of a call that goes all the way. */
  cost: number;
}

export const keyOf = (piece: Piece): string => piece.join();

export const distinct = (pieces: Piece[]): Piece[] => [...new Map(pieces.map((each) => [keyOf(each), each])).values()];

export const pieceOf = (value: bigint, size: number): Piece =>
  Uint8Array.from({ length: size }, (_, index) => Number((value >> BigInt(8 * index)) & 0xffn));

export function concatenated(pieces: readonly Piece[]): Piece {
  const whole = new Uint8Array(pieces.reduce((sum, { length }) => sum + length, 0));
  let at = 0;
  for (const piece of pieces) {
    whole.set(piece, at);
    at += piece.length;
  }
  return whole;
}

export const backgroundOf = (bytes: Uint8Array): Background => ({
  pattern: patternOf(bytes),
  back: undefined,
  filler: undefined,
});

/** `count` pieces, each from `next`. */
export function mixOf(count: number, next: () => Piece, element: number, filler: Piece | undefined): Background {
  const pieces = Array.from({ length: count }, next);
  const isWhole = pieces.some(({ length }) => length > element);
  const back = isWhole ? concatenated(pieces.map((piece) => piece.map((_, at) => at))) : undefined;
  return { pattern: patternOf(concatenated(pieces)), back, filler };
}

export const randomPiece = (size: number, random: Random): Piece =>
  Uint8Array.from({ length: size }, () => random.next());
