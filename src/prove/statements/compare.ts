/** Functions that compare two buffers. Their calls are split by the index of the first difference. */
import { below, equal, less } from '../../engines/symbolic/terms/comparisons.ts';
import { choose, not } from '../../engines/symbolic/terms/logic.ts';
import { bitOf, concat, extract } from '../../engines/symbolic/terms/slices.ts';
import { plus } from '../../engines/symbolic/terms/sums.ts';
import { constant, type Term, TRUE } from '../../engines/symbolic/terms/term.ts';
import {
  type Inputs,
  int,
  NOT_ZERO,
  type Part,
  pairsUpTo,
  part,
  range,
  type Situation,
  type Statement,
  type Statements,
} from '../scene/situation.ts';

/** For two units that differ. A `wchar_t` of 32 bits is signed. */
const orderOf = (a: Term, b: Term): Term => choose(a.width === 32 ? less(a, b) : below(a, b), int(-1), int(1));

interface Answers {
  different(a: Term, b: Term, index: number, inputs: Inputs): Term;
  same(length: number, inputs: Inputs): Term;
}

function comparingBlocks({ different, same }: Answers): Statement {
  const situation = (a: Term[], b: Term[], result: Term, inputs: Inputs): Situation => ({
    buffers: [
      { name: 'a', units: a },
      { name: 'b', units: b },
    ],
    scalars: [inputs.size(a.length)],
    result: () => result,
  });
  return {
    parts: (length, inputs) =>
      range(0, length + 1).map((index) =>
        part(() => {
          const a = inputs.units('a', 0, length);
          if (index === length) return situation(a, a, same(length, inputs), inputs);
          const other = inputs.unit('b', index, { avoids: [a[index]] });
          const b = [...a.slice(0, index), other, ...inputs.units('b', index + 1, length)];
          return situation(a, b, different(a[index], other, index, inputs), inputs);
        }),
      ),
    unsplit: (length, inputs) => [
      part(() => ({ buffers: ['a', 'b'].map((name) => inputs.block(name, length)), scalars: [inputs.size(length)] })),
    ],
  };
}

/** What it means for two units of strings to be alike. */
interface Likeness {
  /** The same for units that are alike. */
  fold(unit: Term): Term;
  /** Any unit that is like this one. */
  twin(unit: Term, index: number, inputs: Inputs): Term;
}

const EXACT: Likeness = { fold: (unit) => unit, twin: (unit) => unit };

const CASE_BIT = 5;
const withCase = (unit: Term, bit: Term): Term =>
  concat([extract(unit, 0, CASE_BIT), bit, extract(unit, CASE_BIT + 1, 2)]);
const isLetter = (unit: Term): Term => below(plus(withCase(unit, TRUE), -0x61), constant(26, 8));
const inCase = (unit: Term, bit: Term): Term => withCase(unit, choose(isLetter(unit), bit, bitOf(unit, CASE_BIT)));

const IGNORING_CASE: Likeness = {
  fold: (unit) => inCase(unit, TRUE),
  twin: (unit, index, inputs) => inCase(unit, bitOf(inputs.unit('b', index), CASE_BIT)),
};

const comparingStrings = ({ fold, twin }: Likeness, isLimited: boolean): Statement => ({
  parts(length, inputs) {
    /** Alike for so many units, and then these. */
    const situation = (alike: number, [restOfA, restOfB]: Term[][], limit: Term): Situation => {
      const a = inputs.units('a', 0, alike, NOT_ZERO);
      const buffers = [
        { name: 'a', units: [...a, ...restOfA] },
        { name: 'b', units: [...a.map((unit, index) => twin(unit, index, inputs)), ...restOfB] },
      ];
      const scalars = isLimited ? [limit] : [];
      if (restOfA[0] === restOfB[0]) return { buffers, scalars, result: () => int(0) };
      const [x, y] = [fold(restOfA[0]), fold(restOfB[0])];
      return { buffers, scalars, result: () => orderOf(x, y), assumptions: () => [not(equal(x, y))] };
    };
    /** Both strings end, or else the limit is `length`, and a string of that length has no terminator. */
    const endings = isLimited ? [true, false] : [true];
    const rest = (name: string, start: number, end: number, bothEnd: boolean): Term[] =>
      inputs.string(name, end, bothEnd || end < length).units.slice(start);

    const differingAt = (index: number): Part => ({
      situations: () =>
        endings.flatMap((bothEnd) =>
          pairsUpTo(length, index).map(([a, b]) =>
            situation(
              index,
              [rest('a', index, a, bothEnd), rest('b', index, b, bothEnd)],
              inputs.limit(length, bothEnd),
            ),
          ),
        ),
      broader() {
        const a = inputs.unit('a', index);
        return situation(index, [[a], [inputs.unit('b', index, { avoids: [a] })]], inputs.limit(index, true));
      },
    });
    const alike = (bothEnd: boolean): Part => {
      const end = bothEnd ? [inputs.zero] : [];
      return part(() => situation(length, [end, end], inputs.limit(length, bothEnd)));
    };
    return [...endings.map(alike), ...range(0, length).map(differingAt)];
  },
});

const memcmp = comparingBlocks({ different: orderOf, same: () => int(0) });
const strcmp = comparingStrings(EXACT, false);
const strncmp = comparingStrings(EXACT, true);

export const compare: Statements = {
  memcmp,
  wmemcmp: memcmp,
  bcmp: comparingBlocks({ different: () => int(1), same: () => int(0) }),
  mismatch: comparingBlocks({
    different: (_a, _b, index, inputs) => inputs.size(index),
    same: (length, inputs) => inputs.size(length),
  }),
  strcmp,
  wcscmp: strcmp,
  strncmp,
  wcsncmp: strncmp,
  strcasecmp: comparingStrings(IGNORING_CASE, false),
  strncasecmp: comparingStrings(IGNORING_CASE, true),
};
