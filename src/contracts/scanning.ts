import type { Contract } from './contract.ts';
import { defineContract } from './define.ts';
import { bytes, c, n, string } from './parameters.ts';

const strlen = defineContract({
  name: 'strlen',
  parameters: [string('s')],
  returns: 'size',
  reference: (s) => s.length,
});

const strnlen = defineContract({
  name: 'strnlen',
  parameters: [string('s', 'n'), n],
  returns: 'size',
  reference: (s) => s.length,
});

const memchr = defineContract({
  name: 'memchr',
  parameters: [{ ...bytes('s'), until: 'c' }, c, n],
  returns: 'pointer',
  reference: (s, _c, n) => (s.length < n ? s.pointer(s.length) : 0),
});

const strchr = defineContract({
  name: 'strchr',
  parameters: [string('s'), c],
  returns: 'pointer',
  reference: (s, c) => s.pointer(s.indexOf(c)),
});

const strrchr = defineContract({
  name: 'strrchr',
  parameters: [string('s'), c],
  returns: 'pointer',
  reference: (s, c) => s.pointer(s.lastIndexOf(c)),
});

export const scanning: Contract[] = [
  strlen,
  strnlen,
  { ...strlen, name: 'wcslen', wide: true },
  { ...strnlen, name: 'wcsnlen', wide: true },
  memchr,
  { ...memchr, name: 'wmemchr', wide: true },
  defineContract({
    name: 'slice_memchr',
    parameters: [bytes('s'), c, n],
    returns: 'pointer',
    reference: (s, c) => s.pointer(s.indexOf(c)),
  }),
  defineContract({
    name: 'rawmemchr',
    parameters: [{ name: 's', type: 'bytes', until: 'c' }, c],
    returns: 'pointer',
    reference: (s) => s.pointer(s.length),
  }),
  defineContract({
    name: 'memrchr',
    parameters: [bytes('s'), c, n],
    returns: 'pointer',
    reference: (s, c) => s.pointer(s.lastIndexOf(c)),
  }),
  strchr,
  strrchr,
  { ...strchr, name: 'wcschr', wide: true },
  { ...strrchr, name: 'wcsrchr', wide: true },
  defineContract({
    name: 'strchrnul',
    parameters: [string('s'), c],
    returns: 'pointer',
    reference(s, c) {
      const index = s.indexOf(c);
      return s.pointer(index < 0 ? s.length : index);
    },
  }),
];
