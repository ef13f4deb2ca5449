import type { InputError } from '../../errors.ts';
import type { Definition } from '../../objects/library.ts';
import { type Naming, soundsLikeStrings } from './names.ts';

/** An entry point that is to be checked. */
export interface Entry {
  definition: Definition;
  function: string;
  notes: string[];
  /** Nothing promises that it follows C in its result and its registers. */
  isLoose?: boolean;
}

/** A routine that is not checked. */
export interface Skipped {
  /** Its file, as in a result. */
  routine: string;
  symbol: string;
  reason: string;
  /** The user left it out on purpose. */
  isExcluded: boolean;
  looksLikeStringRoutine: boolean;
  /** The function that it plainly is, if any. */
  function?: string;
}

/** What becomes of the routines of one file. */
export interface Selection {
  entries: Entry[];
  skipped: Skipped[];
  /** When there is no entry: why, and which option would settle the matter. */
  refusal?: InputError;
}

/** A routine that is skipped for what its name says, or does not say. */
export function skippedByName(routine: string, symbol: string, naming: Naming, as: string | undefined): Skipped {
  const skipped = { routine, symbol, isExcluded: false, looksLikeStringRoutine: true };
  switch (naming.kind) {
    case 'function':
      return { ...skipped, isExcluded: true, reason: `it is not ${as}, which was asked for` };
    case 'related':
    case 'mention':
      return {
        ...skipped,
        reason: `it may only mention ${naming.function}; to check it, give --symbol NAME --as ${naming.function}`,
      };
    default:
      return {
        ...skipped,
        looksLikeStringRoutine: naming.kind === 'other' || soundsLikeStrings(symbol),
        reason: 'no contract has its name; if it follows one, give --symbol NAME --as FUNCTION',
      };
  }
}
