import { InputError, type Place } from '../errors.ts';

export interface Line extends Place {
  line: number;
  text: string;
  /** Its very last character is a backslash, with no space after it. */
  continues?: boolean;
}

/** A line or a part of one, without its comment. */
export interface SourceStatement {
  place: Line;
  code: string;
}

/** The source may well be right, but needs an installed tool. */
export class NeedsTool extends InputError {}

/** No other way to build should be tried: it would let a mistake through, build what cannot be run, or hang again. */
export class FinalError extends InputError {}

/** Runs `body`, and gives a place to any InputError that lacks one. */
export function at<T>(place: Place, body: () => T): T {
  try {
    return body();
  } catch (error) {
    if (!(error instanceof InputError) || error.place) throw error;
    throw errorAt(place, error.reason, error.constructor as typeof InputError);
  }
}

export function errorAt({ file, line, text }: Place, reason: string, Kind = InputError): InputError {
  return new Kind(reason, { file, line, text });
}

/** The user's text for a message: short, and free of control characters. */
export function shown(text: string, most = 60): string {
  const clipped = text.length > most ? `${text.slice(0, most)}…` : text;
  return clipped.replace(/[\p{Cc}\p{Cf}]/gu, (each) => `\\u{${each.codePointAt(0)?.toString(16)}}`);
}

/** The first word, and what follows it. */
export function splitWord(code: string, word: RegExp): [string, string] {
  const first = word.exec(code)?.[0] ?? '';
  return [first, code.slice(first.length).trim()];
}

/** The source's own `.error` or `%error`. */
export class SourceStop extends InputError {
  constructor(message: string, { file, line, text }: Place) {
    const reason = shown(message.replace(/^(["'`])(.*)\1$/s, '$2'), 200);
    super(reason || 'the source stops here with an error', { file, line, text });
  }
}
