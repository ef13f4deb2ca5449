/** Functions that look for the members of a set, or for a substring. */
import {
  type Buffer,
  first,
  type Meaning,
  member,
  NULL,
  number,
  outsider,
  pointer,
  substring,
} from '../meaning/meaning.ts';
import { type StandardContract, standard } from '../meaning/standard.ts';
import { bytes, n, set, string } from './parameters.ts';

const search = (h: Buffer, needle: Buffer): Meaning => first(substring(h, needle), (k) => pointer(h, k), NULL);

export const searching: StandardContract[] = [
  standard({
    name: 'strpbrk',
    parameters: [string('s'), set('stop')],
    returns: 'pointer',
    means: (s, set) => first(member(s, set), (k) => pointer(s, k), NULL),
  }),
  standard({
    name: 'strspn',
    parameters: [string('s'), set('skip')],
    returns: 'size',
    means: (s, set) => first(outsider(s, set), number, number(s.length)),
  }),
  standard({
    name: 'strcspn',
    parameters: [string('s'), set('stop')],
    returns: 'size',
    means: (s, set) => first(member(s, set), number, number(s.length)),
  }),
  standard({
    name: 'strstr',
    parameters: [string('h'), string('needle')],
    returns: 'pointer',
    strategy: 'substring',
    means: search,
  }),
  standard({
    name: 'memmem',
    parameters: [bytes('h', 'hn'), { name: 'hn', type: 'size' }, bytes('needle'), n],
    returns: 'pointer',
    strategy: 'substring',
    means: (h, _hn, needle) => search(h, needle),
  }),
].flat();
