export interface Place {
  file: string;
  line?: number;
  /** The text of that line, shown under the message. */
  text?: string;
}

/** Bad usage or input: the user's to fix. The command line prints it and exits 2. */
export class InputError extends Error {
  override readonly name = 'InputError';
  readonly reason: string;
  readonly place: Place | undefined;

  constructor(reason: string, place?: Place) {
    super(place ? `${place.file}${place.line === undefined ? '' : `:${place.line}`}: ${reason}` : reason);
    this.reason = reason;
    this.place = place;
  }
}

/** Adds a sentence to an error of the user's. Any other error stays as it is. */
export const withCaveat = (error: unknown, caveat: string | undefined): unknown =>
  caveat && error instanceof InputError ? new InputError(`${error.reason}. ${caveat}`, error.place) : error;
