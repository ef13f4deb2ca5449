/** Functions that add one string to another. The length of a call is that of the longer. */
import type { Term } from '../../engines/symbolic/terms/term.ts';
import {
  type Buffer,
  type Inputs,
  pairsUpTo,
  part,
  range,
  type Statement,
  type Statements,
} from '../scene/situation.ts';
import { cutTo } from './copy.ts';

/** A string that must have these units in place of its terminator. */
function extended(length: number, units: Term[], inputs: Inputs): Buffer {
  const d = inputs.string('d', length);
  const room = inputs.units('d', length + 1, length + units.length);
  return { ...d, units: [...d.units, ...room], writes: { start: length, units } };
}

const appending = (isLimited: boolean): Statement => ({
  parts: (length, inputs) =>
    pairsUpTo(length).flatMap(([held, added]) =>
      (isLimited ? [false, true] : [true]).map((isTerminated) =>
        part(() => {
          const s = inputs.string('s', added, isTerminated);
          return {
            buffers: [extended(held, cutTo(added + 1, s.units, inputs), inputs), s],
            scalars: isLimited ? [inputs.limit(added, isTerminated)] : [],
            result: inputs.pointer(0),
          };
        }),
      ),
    ),
});

const strlcat: Statement = {
  *parts(length, inputs) {
    for (const [held, added] of pairsUpTo(length)) {
      // The room that `size` leaves after d's units. With none, d has no terminator within it.
      yield* range(0, added + 2).map((room) =>
        part(() => {
          const s = inputs.string('s', added);
          const d = room > 0 ? extended(held, cutTo(room, s.units, inputs), inputs) : inputs.string('d', held, false);
          const size = room > added ? inputs.limit(held + added, true) : inputs.size(held + room);
          return { buffers: [d, s], scalars: [size], result: () => inputs.size(held + added) };
        }),
      );
    }
  },
};

export const append: Statements = {
  strcat: appending(false),
  wcscat: appending(false),
  strncat: appending(true),
  wcsncat: appending(true),
  strlcat,
};
