/** Functions that look along one buffer for a terminator or for c. */
import {
  type Buffer,
  type Char,
  equalTo,
  first,
  gives,
  isZero,
  last,
  less,
  type Meaning,
  NULL,
  number,
  pointer,
  when,
} from '../meaning/meaning.ts';
import { type StandardContract, standard } from '../meaning/standard.ts';
import { bytes, c, n, string } from './parameters.ts';

const length = (s: Buffer): Meaning => gives(number(s.length));

const match = (search: typeof first, s: Buffer, c: Char, otherwise = NULL): Meaning =>
  search(equalTo(s, c), (k) => pointer(s, k), otherwise);

/** The terminator is part of a string. */
const matchInString = (search: typeof first, s: Buffer, c: Char, otherwise = NULL): Meaning =>
  when(isZero(c), gives(pointer(s, s.length)), match(search, s, c, otherwise));

const inBlock = { parameters: [bytes('s'), c, n], returns: 'pointer' } as const;
const inString = { parameters: [string('s'), c], returns: 'pointer' } as const;

export const scanning: StandardContract[] = [
  standard({ name: 'strlen', parameters: [string('s')], returns: 'size', means: length }, 'wcslen'),
  standard({ name: 'strnlen', parameters: [string('s', 'n'), n], returns: 'size', means: length }, 'wcsnlen'),
  standard(
    {
      name: 'memchr',
      parameters: [{ ...bytes('s'), until: 'c' }, c, n],
      returns: 'pointer',
      means: (s, _c, n) => when(less(s.length, n), gives(pointer(s, s.length)), gives(NULL)),
    },
    'wmemchr',
  ),
  standard({ ...inBlock, name: 'slice_memchr', means: (s, c) => match(first, s, c) }),
  standard({
    name: 'rawmemchr',
    parameters: [{ name: 's', type: 'bytes', until: 'c' }, c],
    returns: 'pointer',
    means: (s) => gives(pointer(s, s.length)),
  }),
  standard({ ...inBlock, name: 'memrchr', means: (s, c) => match(last, s, c) }),
  standard({ ...inString, name: 'strchr', means: (s, c) => matchInString(first, s, c) }, 'wcschr'),
  standard({ ...inString, name: 'strrchr', means: (s, c) => matchInString(last, s, c) }, 'wcsrchr'),
  standard({ ...inString, name: 'strchrnul', means: (s, c) => matchInString(first, s, c, pointer(s, s.length)) }),
].flat();
