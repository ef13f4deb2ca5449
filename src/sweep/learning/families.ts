/** The cases that a corpus adds to a plan. */
import { type Family, grid, SHORT } from '../plan/families.ts';
import { PLACE } from '../plan/shape.ts';
import type { Corpus } from './corpus.ts';

/** In bytes. A lane of 8 or 16 bits overflows by these lengths, in vectors of up to 64 bytes, and so does a sum of 32. */
const RUN_SIZES = [2 ** 13, 2 ** 15, 2 ** 17, 2 ** 20, 2 ** 22];
/** In instructions: what all the runs of one size may cost. */
const RUN_ALLOWANCE = 6e7;
const CASES_PER_SAMPLE = 64;

/** Pieces at every position of every short length, and across the edge of a page. */
export const pieceFamilies = (main: number): Family[] => [
  grid(SHORT, 1, 256, (shape, length, _, random) => {
    shape.isLearnt = true;
    shape.position = random.oneIn(2) ? random.below(length + 1) : length - random.smallBelow(length + 1);
  }),
  grid(SHORT, 8, 8, (shape, length, before, random) => {
    shape.isLearnt = true;
    shape.position = random.below(length + 1);
    shape.pin(main, PLACE.across, shape.position + before);
  }),
  grid(
    64,
    1,
    64,
    (shape, _row, _column, random) => {
      shape.isLearnt = true;
      shape.length = SHORT + random.smallBelow(4096);
    },
    1024,
  ),
];

/** Long runs of each extreme value. The first ones overflow soonest, so the longest runs are for those. */
export function runFamilies({ runs, element, cost }: Corpus): Family[] {
  const extremes = runs.filter(({ length }) => length === undefined).length;
  return RUN_SIZES.flatMap((size) => {
    const length = size / element;
    const affordable = Math.floor(RUN_ALLOWANCE / (length * cost));
    const count = Math.min(8 * extremes, Math.max(affordable, length * cost < 8 * RUN_ALLOWANCE ? 1 : 0));
    const family = grid(
      count,
      1,
      1,
      (shape, row, _, random) => {
        shape.isLearnt = true;
        shape.run = row % extremes;
        shape.length = length + 256 + random.below(256);
        shape.position = shape.length;
      },
      length,
    );
    return count > 0 ? [family] : [];
  });
}

/** Each sample whole, then cut short or with a piece put in it. */
export const sampleFamilies = ({ runs, cost }: Corpus): Family[] =>
  runs.flatMap(({ length }, run) => {
    if (length === undefined) return [];
    const count = Math.max(2, Math.min(CASES_PER_SAMPLE, Math.floor(RUN_ALLOWANCE / runs.length / (length * cost))));
    return grid(
      count,
      1,
      1,
      (shape, row, _, random) => {
        shape.isLearnt = true;
        shape.run = run;
        shape.length = row % 4 === 3 ? length - random.smallBelow(length + 1) : length;
        if (row % 4 !== 1) shape.position = shape.length;
      },
      length,
    );
  });
