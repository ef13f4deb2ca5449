/** Functions that copy or fill. */
import { type Linear, minus, sum } from '../meaning/linear.ts';
import {
  type Answer,
  type Buffer,
  copy,
  fill,
  gives,
  INVALID,
  isImpossible,
  isNull,
  less,
  type Meaning,
  NULL,
  number,
  overlaps,
  pointer,
  startsWithin,
  TERMINATOR,
  unitAt,
  when,
  writes,
  ZERO,
} from '../meaning/meaning.ts';
import { type StandardContract, standard } from '../meaning/standard.ts';
import { bytes, c, n, output, size, string } from './parameters.ts';

type Gives = 'start' | 'end';

const blockCopy = (gives: Gives) =>
  ({
    parameters: [output('n'), bytes('s'), n],
    returns: 'pointer',
    means: (d: Buffer, s: Buffer, n: Linear): Meaning => writes([copy(s, n)], pointer(d, gives === 'end' ? n : 0)),
  }) as const;

const stringCopy = (gives: Gives) =>
  ({
    parameters: [output(), string('s')],
    returns: 'pointer',
    means: (d: Buffer, s: Buffer): Meaning => writes([copy(s, s.readable)], pointer(d, gives === 'end' ? s.length : 0)),
  }) as const;

const paddedCopy = (gives: Gives) =>
  ({
    parameters: [output('n'), string('s', 'n'), n],
    returns: 'pointer',
    means: (d: Buffer, s: Buffer, n: Linear): Meaning =>
      writes([copy(s, s.length), fill(ZERO, minus(n, s.length))], pointer(d, gives === 'end' ? s.length : 0), n),
  }) as const;

const checkedCopy = (mayOverlap: boolean) =>
  ({
    parameters: [output('dmax'), { name: 'dmax', type: 'size' }, bytes('s'), n],
    returns: 'status',
    overlap: 'any',
    validates: true,
    means(d: Buffer, dmax: Linear, s: Buffer, n: Linear): Meaning {
      const copied = writes([copy(s, n)], number(0), n);
      const cleared = writes([fill(ZERO, dmax)], number(1), dmax);
      // Libraries disagree on whether a source that lies in the unused part of d overlaps it.
      const ifApart = when(startsWithin(s, d, dmax), INVALID, copied);
      const ifFitting = mayOverlap ? copied : when(overlaps(d, s, n), cleared, ifApart);
      const untouched = writes([], number(1), 0);
      return when([isNull(d), isImpossible(dmax)], untouched, when([isNull(s), less(dmax, n)], cleared, ifFitting));
    },
  }) as const;

/** Copies as much of a string as leaves room for a terminator. With no room, it writes nothing. */
export const cutToFit = (s: Buffer, room: Linear, result: Answer): Meaning =>
  when(
    less(s.length, room),
    writes([copy(s, s.readable)], result),
    when(less(0, room), writes([copy(s, minus(room, 1)), TERMINATOR], result), gives(result)),
  );

const duplicate = (s: Buffer, block: Buffer): Meaning => writes([copy(s, s.length), TERMINATOR], pointer(block));

export const copying: StandardContract[] = [
  // Compilers emit memcpy(p, p, n) for the assignment of a struct to itself.
  standard({ ...blockCopy('start'), name: 'memcpy', overlap: 'same' }),
  standard({ ...blockCopy('end'), name: 'mempcpy' }),
  standard({ ...blockCopy('start'), name: 'wmemcpy', wide: true }),
  standard({ ...blockCopy('start'), name: 'memmove', overlap: 'any' }, 'wmemmove'),
  standard({ ...stringCopy('start'), name: 'strcpy' }, 'wcscpy'),
  standard({ ...stringCopy('end'), name: 'stpcpy' }, 'wcpcpy'),
  standard({ ...paddedCopy('start'), name: 'strncpy' }, 'wcsncpy'),
  standard({ ...paddedCopy('end'), name: 'stpncpy' }, 'wcpncpy'),
  standard({ ...checkedCopy(false), name: 'memcpy_s' }),
  standard({ ...checkedCopy(true), name: 'memmove_s' }),
  standard(
    {
      name: 'memset',
      parameters: [output('n'), c, n],
      returns: 'pointer',
      means: (d, c, n) => writes([fill(c, n)], pointer(d), n),
    },
    'wmemset',
  ),
  standard({
    name: 'bzero',
    parameters: [output('n'), n],
    returns: 'void',
    means: (_d, n) => writes([fill(ZERO, n)], undefined, n),
  }),
  standard({
    name: 'bcopy',
    parameters: [bytes('s'), output('n'), n],
    returns: 'void',
    overlap: 'any',
    means: (s, _d, n) => writes([copy(s, n)]),
  }),
  standard({
    name: 'strlcpy',
    parameters: [output('size'), string('s'), size],
    returns: 'size',
    means: (_d, s, size) => cutToFit(s, size, number(s.length)),
  }),
  standard({ name: 'strdup', parameters: [string('s')], returns: 'block', means: duplicate }),
  standard({
    name: 'strndup',
    parameters: [string('s', 'n'), n],
    returns: 'block',
    means: (s, _n, block) => duplicate(s, block),
  }),
  standard({
    name: 'memccpy',
    parameters: [output(), { ...bytes('s'), until: 'c' }, c, n],
    returns: 'pointer',
    means: (d, s, _c, n) =>
      when(less(s.length, n), writes([copy(s, s.readable)], pointer(d, s.readable)), writes([copy(s, n)], NULL)),
  }),
  standard({
    name: 'stpecpy',
    parameters: [output('end'), string('s', 'end'), { name: 'end', type: 'end', of: 'd' }],
    returns: 'pointer',
    means: (d, s, room) => cutToFit(s, room, pointer(d, s.length)),
  }),
  standard({
    name: 'mtf',
    parameters: [
      { name: 'table', type: 'bytes', size: 256, writable: true },
      { name: 'i', type: 'size', below: 256 },
    ],
    returns: 'byte',
    means: (table, i) =>
      writes([copy(table, 1, i), copy(table, i), copy(table, minus(255, i), sum(i, 1))], unitAt(table, i), i),
  }),
].flat();
