import { type Contract, IMPOSSIBLE_SIZE, type Span } from './contract.ts';
import { defineContract } from './define.ts';
import { bytes, c, n, output, size, string } from './parameters.ts';

const blockCopy = (name: string, gives: 'start' | 'end', overlap?: Contract['overlap']): Contract =>
  defineContract({
    name,
    parameters: [output('n'), bytes('s'), n],
    returns: 'pointer',
    overlap,
    reference(d, s, n) {
      d.copy(s, n);
      return d.pointer(gives === 'end' ? n : 0);
    },
  });

const memset = defineContract({
  name: 'memset',
  parameters: [output('n'), c, n],
  returns: 'pointer',
  reference(d, c, n) {
    d.fill(c, 0, n);
    return d.address;
  },
});

const duplicate = (s: Span, block: Span): number => {
  block.copy(s, s.length);
  block.set(s.length, 0);
  return block.address;
};

const stringCopy = (name: string, gives: 'start' | 'end', wide = false): Contract =>
  defineContract({
    name,
    parameters: [output(), string('s')],
    returns: 'pointer',
    wide,
    reference(d, s) {
      d.copy(s, s.readable);
      return d.pointer(gives === 'end' ? s.length : 0);
    },
  });

const paddedCopy = (name: string, gives: 'start' | 'end', wide = false): Contract =>
  defineContract({
    name,
    parameters: [output('n'), string('s', 'n'), n],
    returns: 'pointer',
    wide,
    reference(d, s, n) {
      d.copy(s, s.length);
      d.fill(0, s.length, n);
      return d.pointer(gives === 'end' ? s.length : 0);
    },
  });

const checkedCopy = (name: string, mayOverlap: boolean): Contract =>
  defineContract({
    name,
    parameters: [output('dmax'), { name: 'dmax', type: 'size' }, bytes('s'), n],
    returns: 'status',
    overlap: 'any',
    validates: true,
    reference(d, dmax, s, n) {
      if (d.address === 0 || dmax === IMPOSSIBLE_SIZE) return 1;
      if (s.address === 0 || n > dmax || (!mayOverlap && d.overlaps(s, n))) {
        d.fill(0, 0, dmax);
        return 1;
      }
      // Libraries disagree on whether a source that lies in the unused part of d overlaps it.
      if (!mayOverlap && s.address >= d.address && s.address < d.pointer(dmax)) return undefined;
      d.copy(s, n);
      return 0;
    },
  });

export const copying: Contract[] = [
  // Compilers emit memcpy(p, p, n) for the assignment of a struct to itself.
  blockCopy('memcpy', 'start', 'same'),
  blockCopy('mempcpy', 'end'),
  blockCopy('memmove', 'start', 'any'),
  { ...blockCopy('wmemcpy', 'start'), wide: true },
  { ...blockCopy('wmemmove', 'start', 'any'), wide: true },
  stringCopy('strcpy', 'start'),
  stringCopy('wcscpy', 'start', true),
  stringCopy('stpcpy', 'end'),
  stringCopy('wcpcpy', 'end', true),
  paddedCopy('strncpy', 'start'),
  paddedCopy('wcsncpy', 'start', true),
  paddedCopy('stpncpy', 'end'),
  paddedCopy('wcpncpy', 'end', true),
  checkedCopy('memcpy_s', false),
  checkedCopy('memmove_s', true),
  memset,
  { ...memset, name: 'wmemset', wide: true },
  defineContract({
    name: 'bzero',
    parameters: [output('n'), n],
    returns: 'void',
    reference: (d, n) => d.fill(0, 0, n),
  }),
  defineContract({
    name: 'bcopy',
    parameters: [bytes('s'), output('n'), n],
    returns: 'void',
    overlap: 'any',
    reference: (s, d, n) => d.copy(s, n),
  }),
  defineContract({
    name: 'strlcpy',
    parameters: [output('size'), string('s'), size],
    returns: 'size',
    reference(d, s, size) {
      const count = Math.min(s.length, size - 1);
      d.copy(s, count);
      if (size > 0) d.set(count, 0);
      return s.length;
    },
  }),
  defineContract({ name: 'strdup', parameters: [string('s')], returns: 'block', reference: duplicate }),
  defineContract({
    name: 'strndup',
    parameters: [string('s', 'n'), n],
    returns: 'block',
    reference: (s, _n, block) => duplicate(s, block),
  }),
  defineContract({
    name: 'memccpy',
    parameters: [output(), { ...bytes('s'), until: 'c' }, c, n],
    returns: 'pointer',
    reference(d, s, _c, n) {
      d.copy(s, s.readable);
      return s.length < n ? d.pointer(s.readable) : 0;
    },
  }),
  defineContract({
    name: 'stpecpy',
    parameters: [output('end'), string('s', 'end'), { name: 'end', type: 'end', of: 'd' }],
    returns: 'pointer',
    reference(d, s, room) {
      d.copy(s, s.readable);
      if (room > 0 && s.length === room) d.set(room - 1, 0);
      return d.pointer(s.length);
    },
  }),
  defineContract({
    name: 'mtf',
    parameters: [
      { name: 'table', type: 'bytes', size: 256, writable: true },
      { name: 'i', type: 'size', below: 256 },
    ],
    returns: 'byte',
    reference(table, i) {
      table.set(0, table.at(i));
      table.copy(table, i, 1);
      return table.at(i);
    },
  }),
];
