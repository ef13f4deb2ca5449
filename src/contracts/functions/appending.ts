/** Functions that add one string to another. */
import { minus, sum } from '../meaning/linear.ts';
import { type Buffer, copy, type Meaning, number, pointer, TERMINATOR, writes } from '../meaning/meaning.ts';
import { type StandardContract, standard } from '../meaning/standard.ts';
import { cutToFit } from './copying.ts';
import { appended, n, size, string } from './parameters.ts';

const append = (d: Buffer, s: Buffer): Meaning => writes([copy(s, s.length), TERMINATOR], pointer(d));

export const appending: StandardContract[] = [
  standard({ name: 'strcat', parameters: [appended(), string('s')], returns: 'pointer', means: append }, 'wcscat'),
  standard(
    { name: 'strncat', parameters: [appended(), string('s', 'n'), n], returns: 'pointer', means: append },
    'wcsncat',
  ),
  standard({
    name: 'strlcat',
    parameters: [appended('size'), string('s'), size],
    returns: 'size',
    means: (d, s, size) => cutToFit(s, minus(size, d.length), number(sum(d.length, s.length))),
  }),
].flat();
