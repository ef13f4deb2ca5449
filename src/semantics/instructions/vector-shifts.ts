import type { LaneSize, ShiftOperator, Value } from '../../ir/nodes.ts';
import { i32, i64, LANES, lanesOf, select, v128, ZEROS } from '../../ir/values.ts';
import { isNegative, isZero, laneAt, NOTHING, pick } from '../lanes.ts';
import type { Spec, Specs } from '../spec.ts';
import { lanewise, producing, sized, withAvx } from '../vector-specs.ts';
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

/** A count for each lane. Each of its bits in turn decides on a shift by that power of two. */
const variable = (direction: ShiftOperator) => (lane: LaneSize) =>
  lanewise(lane, (part, counts, c) => {
    const lacks = (bits: number): Value =>
      isZero(
        v128.and(
          counts,
          lanesOf(lane, () => bits),
        ),
        lane,
      );
    let value = part;
    for (let step = 1; step < 8 * lane; step *= 2) {
      value = c.keep(v128.bitselect(lacks(step), value, LANES[lane][direction](value, i32.const(step))));
    }
    return v128.bitselect(lacks(-8 * lane), value, shiftedOut(part, lane, direction));
  });

const rotation = (sign: 1 | -1) => (lane: LaneSize) =>
  producing(lane, (c) => {
    const left = sign * c.immediate();
    return readVector(c, c.operands[1], { lane }).map((part) =>
      v128.or(LANES[lane].shl(part, i32.const(left)), LANES[lane].shr_u(part, i32.const(-left))),
    );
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
};
