import type { LaneSize, Value } from '../../ir/nodes.ts';
import { i8x16, i32, LANES, v128, ZEROS } from '../../ir/values.ts';
import { greater, isZero, signBits } from '../lanes.ts';
import { writeMask } from '../masks.ts';
import type { Meaning, Spec, Specs } from '../spec.ts';
import { combine, floating, maskable, type PartOperation, sized, withAvx } from '../vector-specs.ts';
import { readSources, readVector, writeVector } from '../vectors.ts';

/** The outcome for each lane goes to a whole lane of a vector, or to one bit of a mask register. */
const comparing = (lane: LaneSize, holds: PartOperation): Spec =>
  maskable((c) => {
    const [destination] = c.operands;
    const outcome = combine(c, readSources(c, { lane }), holds);
    if (destination.kind === 'mask') writeMask(c, destination, signBits(outcome, lane));
    else writeVector(c, destination, outcome);
  });

/** The immediate names equal, less, less or equal, or false; its bit 2 negates that. */
const byPredicate = (lane: LaneSize, signed: boolean): Spec =>
  comparing(lane, (a, b, c) => {
    const predicates = [
      LANES[lane].eq(a, b),
      greater(b, a, lane, signed),
      v128.not(greater(a, b, lane, signed)),
      ZEROS,
    ];
    const holds = predicates[c.immediate() & 3];
    return c.immediate() & 4 ? v128.not(holds) : holds;
  });

/** Looks at the sign bit of each lane or, without a lane size, at every bit. */
const testing =
  (lane?: LaneSize): Meaning =>
  (c) => {
    const both = c.operands.map((operand) => readVector(c, operand));
    const none = (operation: PartOperation): Value => {
      const bits = combine(c, both, operation).reduce((a, b) => v128.or(a, b));
      return lane ? i32.eqz(LANES[lane].bitmask(bits)) : i32.eq(i8x16.bitmask(isZero(bits, 1)), i32.const(0xffff));
    };
    c.setFlags({ zf: none(v128.and), cf: none((a, b) => v128.andnot(b, a)) });
  };

const gatherSigns = (lane: LaneSize): Spec =>
  maskable((c) => writeMask(c, c.operands[0], signBits(readVector(c, c.operands[1]), lane)));

export const vectorComparisons: Specs = {
  ...withAvx({
    ...sized('pcmpeq*', 'bwdq', (lane) => comparing(lane, LANES[lane].eq)),
    ...sized('pcmpgt*', 'bwdq', (lane) => comparing(lane, LANES[lane].gt_s)),
    ptest: testing(),
    pmovmskb: gatherSigns(1),
    ...floating('movmsk', gatherSigns),
  }),
  ...floating('vtest', testing),
  ...sized('vpcmp*', 'bwdq', (lane) => byPredicate(lane, true)),
  ...sized('vpcmpu*', 'bwdq', (lane) => byPredicate(lane, false)),
  ...sized('vptestm*', 'bwdq', (lane) => comparing(lane, (a, b) => v128.not(isZero(v128.and(a, b), lane)))),
  ...sized('vptestnm*', 'bwdq', (lane) => comparing(lane, (a, b) => isZero(v128.and(a, b), lane))),
  ...sized('vpmov*2m', 'bwdq', gatherSigns),
};
