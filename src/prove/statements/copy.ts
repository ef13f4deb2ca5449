/** Functions that copy or fill. */
import { atMost, below, equalsZero } from '../../engines/symbolic/terms/comparisons.ts';
import { and, not, or } from '../../engines/symbolic/terms/logic.ts';
import { subtract } from '../../engines/symbolic/terms/sums.ts';
import type { Term } from '../../engines/symbolic/terms/term.ts';
import { highestAddress } from '../../harness/memory/addresses.ts';
import {
  type Inputs,
  int,
  type Part,
  part,
  range,
  type Situation,
  type Statement,
  type Statements,
} from '../scene/situation.ts';
import { untilMatch } from './scan.ts';

type Gives = 'start' | 'end';
type Overlap = 'none' | 'same' | 'any';

/** For a function whose calls are not split by content. */
const whateverContent = (parts: Statement['parts']): Statement => ({ parts, unsplit: parts });

const zeros = (count: number, inputs: Inputs): Term[] => range(0, count).map(() => inputs.zero);

/** Copies of so many units: between buffers apart, and with each overlap allowed. */
function blockCopies(length: number, inputs: Inputs, allowed: Overlap, finish: (copy: Situation) => Situation): Part[] {
  const overlaps = { none: [], same: length > 0 ? [0] : [], any: range(1 - length, length) }[allowed];
  return [undefined, ...overlaps].map((overlap) =>
    part(() => {
      const s = inputs.block('s', length);
      return finish({ buffers: [inputs.output(s.units), s], scalars: [inputs.size(length)], overlap });
    }),
  );
}

const blockCopy = (gives: Gives, allowed: Overlap): Statement =>
  whateverContent((length, inputs) =>
    blockCopies(length, inputs, allowed, (copy) => ({ ...copy, result: inputs.pointer(gives === 'end' ? length : 0) })),
  );

const bcopy = whateverContent((length, inputs) =>
  blockCopies(length, inputs, 'any', (copy) => ({ ...copy, buffers: copy.buffers.toReversed() })),
);

/** `memcpy_s` and `memmove_s`. The length of a call is how many bytes it writes. */
const checkedCopy = (mayOverlap: boolean): Statement =>
  whateverContent((length, inputs) => {
    const isSet = (address: Term): Term => not(equalsZero(address));
    const isWithin = (address: Term, start: Term, size: Term): Term =>
      and(atMost(start, address), below(subtract(address, start), size));
    const impossible = 1n << BigInt(inputs.bits - 1);
    const room = inputs.anySize('dmax', { min: BigInt(length), max: impossible - 1n });
    const copies = blockCopies(length, inputs, mayOverlap ? 'any' : 'none', (copy) => ({
      ...copy,
      scalars: [room, ...copy.scalars],
      result: () => int(0),
      assumptions: ([d, s]) => [isSet(d), isSet(s), ...(mayOverlap ? [] : [not(isWithin(s, d, room))])],
    }));

    const n = inputs.anySize('n');
    const violation = (dmax: Term, assumptions: Situation['assumptions'], count = n): Part =>
      part(() => ({
        buffers: [inputs.output(zeros(length, inputs)), inputs.block('s', 0)],
        scalars: [dmax, count],
        result: () => int(1),
        assumptions,
      }));
    const dmax = inputs.size(length);
    const overlapping = ([d, s]: Term[]): Term[] => [atMost(n, dmax), or(isWithin(s, d, n), isWithin(d, s, n))];
    const untouched = [
      violation(inputs.anySize('dmax'), ([d]) => [equalsZero(d)]),
      violation(inputs.anySize('dmax', { min: impossible }), () => []),
    ];
    return [
      ...copies,
      violation(dmax, ([d, s]) => [isSet(d), equalsZero(s)]),
      violation(dmax, ([d]) => [isSet(d)], inputs.limit(length, true)),
      ...(length === 0 ? untouched : mayOverlap ? [] : [violation(dmax, overlapping)]),
    ];
  });

const memset = whateverContent((length, inputs) => [
  part(() => ({
    buffers: [inputs.output(range(0, length).map(() => inputs.char()))],
    scalars: [inputs.char(), inputs.size(length)],
    result: inputs.pointer(0),
  })),
]);

const bzero = whateverContent((length, inputs) => [
  part(() => ({ buffers: [inputs.output(zeros(length, inputs))], scalars: [inputs.size(length)] })),
]);

const stringCopy = (gives: Gives): Statement => ({
  parts: (length, inputs) => [
    part(() => {
      const s = inputs.string('s', length);
      return {
        buffers: [inputs.output(s.units), s],
        scalars: [],
        result: inputs.pointer(gives === 'end' ? length : 0),
      };
    }),
  ],
});

/** The length of a call is n. */
const paddedCopy = (gives: Gives): Statement => ({
  parts: (length, inputs) =>
    range(0, length + 1).map((copied) =>
      part(() => {
        const s = inputs.string('s', copied, copied < length);
        const d = inputs.output([...s.units, ...zeros(length - s.units.length, inputs)]);
        return {
          buffers: [d, s],
          scalars: [inputs.size(length)],
          result: inputs.pointer(gives === 'end' ? copied : 0),
        };
      }),
    ),
});

/** So many units, of which the last is a terminator. */
export const cutTo = (room: number, units: Term[], inputs: Inputs): Term[] =>
  room > 0 ? [...units.slice(0, room - 1), inputs.zero] : [];

const strlcpy: Statement = {
  parts: (length, inputs) =>
    range(0, length + 2).map((room) =>
      part(() => {
        const s = inputs.string('s', length);
        return {
          buffers: [inputs.output(cutTo(room, s.units, inputs)), s],
          scalars: [room > length ? inputs.limit(length, true) : inputs.size(room)],
          result: () => inputs.size(length),
        };
      }),
    ),
};

const stpecpy: Statement = {
  parts: (length, inputs) =>
    [false, true].map((fits) =>
      part(() => {
        const s = inputs.string('s', length, fits);
        const room = inputs.limit(length, fits);
        return {
          buffers: [inputs.output(cutTo(s.units.length, s.units, inputs)), s],
          scalars: [room],
          result: inputs.pointer(length),
          assumptions: ([d]) => [atMost(room, subtract(inputs.size(highestAddress(inputs.bits)), d))],
        };
      }),
    ),
};

const memccpy: Statement = {
  parts: (length, inputs) =>
    [false, true].map((isFound) =>
      part(() => {
        const s = untilMatch(length, isFound, inputs);
        return {
          buffers: [inputs.output(s.units), s],
          scalars: [inputs.char(), inputs.limit(length, isFound)],
          result: inputs.pointer(isFound ? length + 1 : -1),
        };
      }),
    ),
};

/** The length of a call is its index. */
const mtf = whateverContent((index, inputs) => {
  const table = inputs.block('table', 256);
  const moved = table.units[index];
  const writes = { start: 0, units: [moved, ...table.units.toSpliced(index, 1)] };
  const situation = { buffers: [{ ...table, writes }], scalars: [inputs.size(index)], result: () => moved };
  return moved ? [part(() => situation)] : [];
});

export const copy: Statements = {
  memcpy: blockCopy('start', 'same'),
  mempcpy: blockCopy('end', 'none'),
  memmove: blockCopy('start', 'any'),
  wmemcpy: blockCopy('start', 'none'),
  wmemmove: blockCopy('start', 'any'),
  bcopy,
  memcpy_s: checkedCopy(false),
  memmove_s: checkedCopy(true),
  memset,
  wmemset: memset,
  bzero,
  strcpy: stringCopy('start'),
  wcscpy: stringCopy('start'),
  stpcpy: stringCopy('end'),
  wcpcpy: stringCopy('end'),
  strncpy: paddedCopy('start'),
  wcsncpy: paddedCopy('start'),
  stpncpy: paddedCopy('end'),
  wcpncpy: paddedCopy('end'),
  strlcpy,
  stpecpy,
  memccpy,
  mtf,
};
