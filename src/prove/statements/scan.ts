/** Functions that look along one buffer for a terminator or for c. */
import { equalsZero } from '../../engines/symbolic/terms/comparisons.ts';
import { allOf, xor } from '../../engines/symbolic/terms/logic.ts';
import { resize } from '../../engines/symbolic/terms/slices.ts';
import type { Term } from '../../engines/symbolic/terms/term.ts';
import {
  type Buffer,
  type Inputs,
  NOT_ZERO,
  type Part,
  part,
  range,
  type Situation,
  type Statement,
  type Statements,
} from '../scene/situation.ts';

const strlen: Statement = {
  parts: (length, inputs) => [
    part(() => ({ buffers: [inputs.string('s', length)], scalars: [], result: () => inputs.size(length) })),
  ],
};

const strnlen: Statement = {
  parts: (length, inputs) =>
    [false, true].map((isTerminated) =>
      part(() => ({
        buffers: [inputs.string('s', length, isTerminated)],
        scalars: [inputs.limit(length, isTerminated)],
        result: () => inputs.size(length),
      })),
    ),
};

/** So many units that are not c, and then c if it is found. */
export function untilMatch(length: number, isFound: boolean, inputs: Inputs): Buffer {
  const c = inputs.char();
  return { name: 's', units: [...inputs.others('s', 0, length, c), ...(isFound ? [c] : [])], relativeTo: c };
}

const matching = (length: number, isFound: boolean, inputs: Inputs): Situation => ({
  buffers: [untilMatch(length, isFound, inputs)],
  scalars: [inputs.char(), inputs.limit(length, isFound)],
  result: inputs.pointer(isFound ? length : -1),
});

const memchr: Statement = {
  parts: (length, inputs) => [false, true].map((isFound) => part(() => matching(length, isFound, inputs))),
};

const rawmemchr: Statement = {
  parts: (length, inputs) => [part(() => ({ ...matching(length, true, inputs), scalars: [inputs.char()] }))],
};

/** Finds the first or the last c in a block that may all be read. */
function searchingBlock(wanted: 'first' | 'last'): Statement {
  const situation = (units: Term[], result: Situation['result'], inputs: Inputs): Situation => ({
    buffers: [{ name: 's', units, relativeTo: inputs.char() }],
    scalars: [inputs.char(), inputs.size(units.length)],
    result,
  });
  const any = (start: number, end: number, inputs: Inputs): Term[] =>
    inputs.units('s', start, end).map((unit) => xor(inputs.char(), unit));
  return {
    parts: (length, inputs) => [
      part(() => matching(length, false, inputs)),
      ...range(0, length).map((index) =>
        part(() => {
          const c = inputs.char();
          const before = wanted === 'first' ? inputs.others('s', 0, index, c) : any(0, index, inputs);
          const after = wanted === 'last' ? inputs.others('s', index + 1, length, c) : any(index + 1, length, inputs);
          return situation([...before, c, ...after], inputs.pointer(index), inputs);
        }),
      ),
    ],
    unsplit: (length, inputs) => [part(() => situation(any(0, length, inputs), undefined, inputs))],
  };
}

/** Finds the first or the last c in a string. With no match, it gives NULL or the terminator. */
const searchingString = (wanted: 'first' | 'last', otherwise: 'null' | 'end'): Statement => ({
  parts(length, inputs) {
    const c = inputs.char(NOT_ZERO);
    const any = (start: number, end: number): Term[] => inputs.units('s', start, end, NOT_ZERO);
    const others = (start: number, end: number): Term[] => inputs.units('s', start, end, { ...NOT_ZERO, avoids: [c] });
    const situation = (units: Term[], index: number, sought = c): Situation => ({
      buffers: [{ name: 's', units }],
      scalars: [sought],
      result: inputs.pointer(index),
    });
    const firstAt = (index: number): Part => ({
      situations: () => [situation([...others(0, index), c, ...any(index + 1, length), inputs.zero], index)],
      broader: () => situation([...others(0, index), c, inputs.unit('s', index + 1)], index),
    });
    const lastAt = (index: number): Part =>
      part(() => situation([...any(0, index), c, ...others(index + 1, length), inputs.zero], index));
    return [
      part(() => situation([...others(0, length), inputs.zero], otherwise === 'end' ? length : -1)),
      part(() => situation([...any(0, length), inputs.zero], length, inputs.zero)),
      ...range(0, length).map(wanted === 'first' ? firstAt : lastAt),
    ];
  },
});

function allZero(units: Term[], inputs: Inputs): Situation {
  const result = resize(allOf(units.map((unit) => equalsZero(unit))), 32);
  return { buffers: [{ name: 's', units }], scalars: [inputs.size(units.length)], result: () => result };
}

const memeqzero: Statement = {
  parts: (length, inputs) =>
    range(0, length + 1).map((zeros) =>
      part(() => {
        const rest = zeros < length ? [inputs.unit('s', zeros, NOT_ZERO), ...inputs.units('s', zeros + 1, length)] : [];
        return allZero([...range(0, zeros).map(() => inputs.zero), ...rest], inputs);
      }),
    ),
  unsplit: (length, inputs) => [part(() => allZero(inputs.units('s', 0, length), inputs))],
};

const strchr = searchingString('first', 'null');
const strrchr = searchingString('last', 'null');

export const scan: Statements = {
  strlen,
  wcslen: strlen,
  strnlen,
  wcsnlen: strnlen,
  memchr,
  wmemchr: memchr,
  rawmemchr,
  slice_memchr: searchingBlock('first'),
  memrchr: searchingBlock('last'),
  strchr,
  wcschr: strchr,
  strchrnul: searchingString('first', 'end'),
  strrchr,
  wcsrchr: strrchr,
  memeqzero,
};
