import type { InputError } from '../errors.ts';
import { type Style, safe } from './style.ts';

const LONGEST_LINE = 300;
const cut = (text: string, most: number): string => (text.length > most ? `${text.slice(0, most)}…` : text);

/** `file:line: what is wrong`, and then the line. */
export function errorText({ message, place }: InputError, style: Style): string[] {
  const heading = safe(cut(place ? message : `fencepost: ${message}`, 10 * LONGEST_LINE));
  const shown = place?.text?.trim();
  return [style.bad(heading), ...(shown ? [`    ${safe(cut(shown, LONGEST_LINE))}`] : [])];
}
