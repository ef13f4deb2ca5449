import type { LaneSize, ShiftOperator, Value } from '../../ir/nodes.ts';
import { i32, i64, LANES, lanesOf, select, v128, ZEROS } from '../../ir/values.ts';
import type { Context } from '../context.ts';
import { isNegative, isZero, laneAt, NOTHING, pick } from '../lanes.ts';
import type { Spec, Specs } from '../spec.ts';
import { eachLane, lanewise, producing, sized, withAvx } from '../vector-specs.ts';
import { readVector, sources } from '../vectors.ts';

/** What a count of the lane's width or more leaves. The IR would wrap such a count. */
const shiftedOut = (part: Value, lane: LaneSize, direction: ShiftOperator): Value =>
  direction === 'shr_s' ? isNegative(part, lane) : ZEROS;

/** One count for all lanes: an immediate, or the low quadword of a vector. */
const uniform = (direction: ShiftOperator) => (lane: LaneSize) =>
  producing(lane, (c) => {
    const [source, by] = sources(c);
    const count = by.kind === 'immediate' ? c.read(by) : c.keep(laneAt(readVector(c, by), 8, 0));
    const inRange = i64.lt_u(count, i64.const(8 * lane));
    return readVector(c, source, { lane }).map((part) =>
      select(inRange, LANES[lane][direction](part, i32.wrap(count)), shiftedOut(part, lane, direction)),
    );
  });

const lacks = (counts: Value, bits: number, lane: LaneSize): Value =>
  isZero(
    v128.and(
      counts,
      lanesOf(lane, () => bits),
    ),
    lane,
  );

/** With a count for each lane, each of its bits in turn decides on a move by that power of two. */
function inSteps(
  c: Context,
  part: Value,
  counts: Value,
  lane: LaneSize,
  move: (value: Value, by: number) => Value,
): Value {
  let value = part;
  for (let by = 1; by < 8 * lane; by *= 2)
    value = c.keep(v128.bitselect(lacks(counts, by, lane), value, move(value, by)));
  return value;
}

const variable = (direction: ShiftOperator) => (lane: LaneSize) =>
  lanewise(lane, (part, counts, c) => {
    const shifted = inSteps(c, part, counts, lane, (value, by) => LANES[lane][direction](value, i32.const(by)));
    return v128.bitselect(lacks(counts, -8 * lane, lane), shifted, shiftedOut(part, lane, direction));
  });

/** The lanes of `high` move left, and the top bits of `low` follow them. A negative count moves those of `low` right. */
const funnel = (high: Value, low: Value, lane: LaneSize, left: number): Value =>
  v128.or(LANES[lane].shl(high, i32.const(left)), LANES[lane].shr_u(low, i32.const(-left)));

const rotation = (sign: 1 | -1) => (lane: LaneSize) =>
  eachLane(lane, (part, c) => funnel(part, part, lane, sign * c.immediate()));

const variableRotation = (sign: 1 | -1) => (lane: LaneSize) =>
  lanewise(lane, (part, counts, c) =>
    inSteps(c, part, counts, lane, (value, by) => funnel(value, value, lane, sign * by)),
  );

/** The first source is shifted, and the bits that come in are the second's. */
const double = (sign: 1 | -1) => (lane: LaneSize) =>
  lanewise(lane, (a, b, c) => {
    const count = c.immediate() % (8 * lane);
    if (count === 0) return a;
    return sign > 0 ? funnel(a, b, lane, count) : funnel(b, a, lane, -count);
  });

/** Each 128-bit part moves by whole bytes. */
const byBytes = (sign: 1 | -1): Spec =>
  producing(1, (c) => {
    const sourceOf = (byte: number): number => {
      const source = byte - sign * c.immediate();
      return source >= 0 && source < 16 ? source : NOTHING;
    };
    return readVector(c, sources(c)[0]).map((part) => pick(part, ZEROS, 1, sourceOf));
  });

export const vectorShifts: Specs = {
  ...withAvx({
    ...sized('psll*', 'wdq', uniform('shl')),
    ...sized('psrl*', 'wdq', uniform('shr_u')),
    ...sized('psra*', 'wd', uniform('shr_s')),
    pslldq: byBytes(1),
    psrldq: byBytes(-1),
  }),
  vpsraq: uniform('shr_s')(8),
  ...sized('vpsllv*', 'wdq', variable('shl')),
  ...sized('vpsrlv*', 'wdq', variable('shr_u')),
  ...sized('vpsrav*', 'wdq', variable('shr_s')),
  ...sized('vprol*', 'dq', rotation(1)),
  ...sized('vpror*', 'dq', rotation(-1)),
  ...sized('vprolv*', 'dq', variableRotation(1)),
  ...sized('vprorv*', 'dq', variableRotation(-1)),
  ...sized('vpshld*', 'wdq', double(1)),
  ...sized('vpshrd*', 'wdq', double(-1)),
};
