/** Functions that compare two buffers, or one with zeros. */
import { type Buffer, difference, first, type Meaning, number, order, otherThan, ZERO } from '../meaning/meaning.ts';
import { type StandardContract, standard } from '../meaning/standard.ts';
import { bytes, n, string } from './parameters.ts';

const comparison = (ignoresCase: boolean) =>
  ({
    returns: 'sign',
    strategy: 'compare',
    ...(ignoresCase && { ignoresCase }),
    means: (a: Buffer, b: Buffer): Meaning =>
      first(difference(a, b, ignoresCase), (k) => order(a, b, k, ignoresCase), number(0)),
  }) as const;

const [exact, folded] = [comparison(false), comparison(true)];

const BLOCKS = [bytes('a'), bytes('b'), n] as const;
const STRINGS = [string('a'), string('b')] as const;
const LIMITED_STRINGS = [string('a', 'n'), string('b', 'n'), n] as const;

export const comparing: StandardContract[] = [
  standard({ ...exact, name: 'memcmp', parameters: BLOCKS }, 'wmemcmp'),
  standard({ ...exact, name: 'bcmp', parameters: BLOCKS, returns: 'status' }),
  standard({ ...exact, name: 'strcmp', parameters: STRINGS }, 'wcscmp'),
  standard({ ...exact, name: 'strncmp', parameters: LIMITED_STRINGS }, 'wcsncmp'),
  standard({ ...folded, name: 'strcasecmp', parameters: STRINGS }),
  standard({ ...folded, name: 'strncasecmp', parameters: LIMITED_STRINGS }),
  standard({
    name: 'mismatch',
    parameters: BLOCKS,
    returns: 'size',
    strategy: 'compare',
    means: (a, b, n) => first(difference(a, b), number, number(n)),
  }),
  standard({
    name: 'memeqzero',
    parameters: [{ ...bytes('s'), mostly: 0 }, n],
    returns: 'int',
    means: (s) => first(otherThan(s, ZERO), () => number(0), number(1)),
  }),
].flat();
