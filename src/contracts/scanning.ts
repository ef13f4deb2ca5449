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

export const scanning: Contract[] = [
  strlen,
  strnlen,
  { ...strlen, name: 'wcslen', wide: true },
  { ...strnlen, name: 'wcsnlen', wide: true },
  defineContract({
    name: 'memchr',
    parameters: [{ ...bytes('s'), until: 'c' }, c, n],
    returns: 'pointer',
    reference: (s, _c, n) => (s.length < n ? s.pointer(s.length) : 0),
  }),
  defineContract({
    name: 'memrchr',
    parameters: [bytes('s'), c, n],
    returns: 'pointer',
    reference: (s, c) => s.pointer(s.lastIndexOf(c)),
  }),
  defineContract({
    name: 'strchr',
    parameters: [string('s'), c],
    returns: 'pointer',
    reference: (s, c) => s.pointer(s.indexOf(c)),
  }),
  defineContract({
    name: 'strrchr',
    parameters: [string('s'), c],
    returns: 'pointer',
    reference: (s, c) => s.pointer(s.lastIndexOf(c)),
  }),
  defineContract({
    name: 'strpbrk',
    parameters: [string('s'), { ...string('set'), set: true }],
    returns: 'pointer',
    reference(s, set) {
      let first = s.length;
      for (let member = 0; member < set.length; member++) {
        const index = s.indexOf(set.at(member));
        if (index >= 0 && index < first) first = index;
      }
      return first < s.length ? s.pointer(first) : 0;
    },
  }),
];
