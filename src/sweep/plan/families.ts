/** Each family of cases walks a grid of two things, and leaves the rest to the seed. */

import { NONE } from '../../contracts/strategies/outline.ts';
import type { Strategy } from '../../contracts/strategies/strategy.ts';
import type { Callee } from '../../harness/subject.ts';
import type { Random } from '../../random.ts';
import { PAGE } from '../../x86/image.ts';
import type { Constants } from './constants.ts';
import { longestFor } from './draw.ts';
import { boundariesOf, bufferAtBoundary, siteCode } from './draw-places.ts';
import { OVERLAPPING, PLACE, type Shape } from './shape.ts';

/** Every length below this meets every alignment. */
export const SHORT = 289;
const LONGEST_OTHER = 300;
const GAPS = 257;

export interface Family {
  /** The size of its grid, and how many cases it has at `normal`. */
  cells: number;
  count: number;
  /** A typical length, which tells what a case costs. */
  length: number;
  /** Its cases are drawn short, and then stretched. */
  isStretched?: boolean;
  fill(shape: Shape, cell: number, random: Random): void;
}

/** `rows` by `columns` cells, each met about `times` times. */
export function grid(
  rows: number,
  columns: number,
  times: number,
  fill: (shape: Shape, row: number, column: number, random: Random) => void,
  length = SHORT,
): Family {
  const cells = rows * columns;
  return {
    cells,
    count: Math.ceil(cells * times),
    length,
    fill(shape, cell, random) {
      const row = (cell / columns) | 0;
      shape.length = row;
      fill(shape, row, cell - row * columns, random);
    },
  };
}

function placeFamilies(buffer: number, share: number): Family[] {
  const edge = (place: number, times: number) =>
    grid(SHORT, GAPS, times * share, (shape, _, gap) => shape.pin(buffer, place, gap));
  return [
    grid(SHORT, 64, Math.max(1, 2 * share), (shape, _, alignment) => shape.pin(buffer, PLACE.aligned, alignment)),
    grid(SHORT, 2, 32, (shape, _, side) => shape.pin(buffer, side ? PLACE.end : PLACE.start, 0)),
    edge(PLACE.end, 1),
    edge(PLACE.across, 1),
    edge(PLACE.start, 0.5),
  ];
}

/** Buffers that straddle each boundary, split at every point. */
function boundaryFamily({ abi, roles, unit }: Callee): Family {
  const [boundaries, buffers] = [boundariesOf(abi.bits).length, roles.buffers.length];
  return grid(boundaries * buffers, 4096, 1 / buffers, (shape, row, _, random) => {
    shape.site = siteCode(shape.site & 1, row % buffers, (row / buffers) | 0);
    shape.length = random.below(random.oneIn(2) ? 80 : 600);
    shape.pin(bufferAtBoundary(shape.site), PLACE.across, random.below((shape.length + 2) * unit));
  });
}

function pairFamilies({ contract }: Callee): Family[] {
  const pair = (place: number, times: number) =>
    grid(64, 64, times, (shape, first, second, random) => {
      shape.length = random.below(random.oneIn(2) ? 80 : 400);
      shape.pin(0, place, first);
      shape.pin(1, place, second);
    });
  const pairs = [pair(PLACE.aligned, 6), pair(PLACE.across, 3), pair(PLACE.end, 3)];
  if (contract.overlap !== 'any') return pairs;
  // Lengths and distances fold into a rectangle: row r holds the distances of length r, then those of its mirror.
  const everyOverlap = grid((SHORT + 1) / 2, 2 * SHORT + 4, 1, (shape, row, column) => {
    const isMirror = column > 2 * row + 2;
    shape.length = isMirror ? SHORT - 1 - row : row;
    shape.distance = (isMirror ? column - 2 * row - 3 : column) - shape.length - 1;
    shape.plain = true;
  });
  const longOverlap = grid(
    32,
    2 * GAPS + 1,
    1,
    (shape, row, column, random) => {
      shape.length = SHORT + 25 * row + random.below(25);
      shape.distance = column - GAPS;
      shape.plain = true;
    },
    700,
  );
  return [...pairs, everyOverlap, longOverlap];
}

/** Every position in every short length: once alone, and once among others. */
function positionFamilies(): Family[] {
  return [true, false].map((plain) =>
    grid((SHORT + 1) / 2, SHORT + 1, 1, (shape, row, column) => {
      shape.length = column > row ? SHORT - 1 - row : row;
      shape.position = column > row ? column - row - 1 : column;
      shape.plain = plain;
    }),
  );
}

/** The second length: of a set, a needle, or a string that is appended to. */
function otherLengthFamilies({ other, multiplies }: Strategy): Family[] {
  const everyLength = grid(LONGEST_OTHER + 1, 64, 1, (shape, row, alignment, random) => {
    shape.otherLength = row;
    shape.length = (multiplies && random.oneIn(2) ? row : 0) + random.smallBelow(SHORT);
    shape.pin(other, PLACE.aligned, alignment);
  });
  const everyPair = grid(72, 72, 6, (shape, _, column) => {
    shape.otherLength = column;
  });
  return [everyLength, everyPair];
}

export function shortFamilies(callee: Callee, strategy: Strategy): Family[] {
  const { buffers } = callee.roles;
  return [
    grid(20, 1, 1600, () => {}),
    grid(72, 1, 800, () => {}),
    ...buffers.flatMap((_, buffer) => placeFamilies(buffer, 1 / buffers.length)),
    boundaryFamily(callee),
    ...(buffers.length > 1 ? pairFamilies(callee) : []),
    ...(strategy.target === 'nothing' ? [] : positionFamilies()),
    ...(strategy.other === NONE ? [] : otherLengthFamilies(strategy)),
  ];
}

/** Lengths around a threshold: on it, next to it, and a few vectors or pages past it. */
export function lengthNear(threshold: number, turn: number, random: Random): number {
  if (turn < 3) return threshold + turn - 1;
  if (turn < 5) return threshold - random.smallBelow(Math.min(threshold, 256));
  return threshold + (turn < 8 ? random.below(256) : random.smallBelow(Math.min(threshold, 4 * PAGE)));
}
export const TURNS = 10;

const fixing = (family: Family, fixed: Partial<Shape>): Family => ({
  ...family,
  fill(shape, cell, random) {
    family.fill(shape, cell, random);
    Object.assign(shape, fixed);
  },
});

const overlapping = (family: Family): Family => fixing(family, { distance: OVERLAPPING });

/** The other buffer has a length near a threshold. A needle gets a haystack that can just hold it. */
function longOtherFamily({ name }: Strategy, threshold: number): Family {
  const fill = (shape: Shape, turn: number, _: number, random: Random): void => {
    shape.otherLength = lengthNear(threshold, turn, random);
    const spare = random.smallBelow(name === 'span' ? 32 : SHORT);
    shape.length = spare + (name === 'substring' ? shape.otherLength : 0);
    // A needle that repeats itself would make a plain search take too long.
    shape.plain = threshold > 1024;
    shape.position = random.oneIn(4) ? shape.length : random.below(spare + 1);
  };
  return grid(TURNS, 1, Math.max(1, 8192 / threshold), fill, threshold);
}

export function longFamilies(callee: Callee, strategy: Strategy, constants: Constants): Family[] {
  const { unit, contract } = callee;
  const longest = longestFor(unit);
  const around = (threshold: number, bytes: number, least: number): Family => ({
    ...grid(
      TURNS,
      1,
      1,
      (shape, turn, _, random) => {
        shape.length = Math.min(lengthNear(threshold, turn, random), longest);
      },
      threshold,
    ),
    count: Math.max(least, Math.min(1000, Math.ceil(bytes / threshold / unit))),
  });
  const range = (from: number, to: number, times: number) =>
    grid(
      to - from,
      1,
      times,
      (shape, row) => {
        shape.length = from + row;
      },
      to,
    );
  const thresholds = new Set(constants.sizes.flatMap((size) => [size, (size / unit) | 0]));
  const powers = (from: number, to: number) => Array.from({ length: to - from + 1 }, (_, index) => 1 << (from + index));
  return [
    range(SHORT, 1100, 16 / unit),
    range(1100, 4400, 1 / unit),
    ...(contract.overlap === 'any' ? [overlapping(range(1100, 4400, 2)), overlapping(range(4400, 17_000, 0.2))] : []),
    ...powers(9, 16).map((power) => around(power, 2e6, 40)),
    ...strategy.ways.flatMap((way, index) =>
      way.other === NONE ? [] : powers(8, 16).map((power) => fixing(longOtherFamily(way, power), { way: index })),
    ),
    ...[...thresholds].filter((size) => size >= SHORT - 64 && size < longest).map((size) => around(size, 2e6, TURNS)),
  ];
}

/** Every short length at every offset in a page. */
export const offsetFamilies = ({ roles }: Callee): Family[] =>
  roles.buffers.map((_, buffer) =>
    grid(SHORT, PAGE, 1, (shape, _length, offset) => shape.pin(buffer, PLACE.start, offset)),
  );
