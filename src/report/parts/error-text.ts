import { InputError } from '../../errors.ts';
import { type Style, safe } from './style.ts';

const LONGEST_LINE = 300;
const cut = (text: string, most: number): string => (text.length > most ? `${text.slice(0, most)}…` : text);

/** `file:line: what is wrong`, and then the line. */
export function errorText(error: Error, style: Style): string[] {
  if (!(error instanceof InputError)) return [safe(`fencepost: internal error: ${error.message}`)];
  const { message, place } = error;
  const heading = safe(cut(place ? message : `fencepost: ${message}`, 10 * LONGEST_LINE));
  const shown = place?.text?.trim();
  return [style.bad(heading), ...(shown ? [`    ${safe(cut(shown, LONGEST_LINE))}`] : [])];
}
