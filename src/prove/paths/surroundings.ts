/**
 * A proof lets the units around a buffer be anything, anew after each store. In a call that the harness makes, each is
 * either a unit of the other buffer or keeps one value.
 */
import { below, equal } from '../../engines/symbolic/terms/comparisons.ts';
import { symbolsIn } from '../../engines/symbolic/terms/evaluate.ts';
import { not, or } from '../../engines/symbolic/terms/logic.ts';
import { plus, subtract } from '../../engines/symbolic/terms/sums.ts';
import { constant, type Term } from '../../engines/symbolic/terms/term.ts';
import type { Anchor } from '../scene/anchors.ts';
import type { Scene } from '../scene/scene.ts';
import { range } from '../scene/situation.ts';
import type { Memory } from './memory.ts';

/** With more pairs of a unit around one buffer and a unit of the other, the buffers are kept apart. */
const MOST_PAIRS = 10_000;

/** Says that of the units which the constraints speak of. Unless `mayMeet`, no buffer lies near another. */
export function realSurroundings(scene: Scene, memory: Memory, constraints: Term[], mayMeet: boolean): Term[] {
  const { unit } = scene.subject;
  const mentioned = new Set(symbolsIn(constraints));
  const anchors = [...scene.anchors.values()].filter((each) => each !== scene.stack);
  const lengthOf = ({ area: { readable } }: Anchor): number => readable.end - readable.start;

  return anchors.flatMap((anchor) => {
    const readings = anchor.area.surroundings.flatMap((pieces, generation) =>
      [...pieces.values()]
        .filter(({ value }) => symbolsIn([value]).some((each) => each.unknown?.isIncidental && mentioned.has(each)))
        .map((piece) => ({ ...piece, generation })),
    );
    const other = mayMeet ? anchors.find((each) => each !== anchor) : undefined;
    return readings.flatMap(({ start, value, generation }) => {
      const isAsFirstRead = equal(value, readings.find((each) => each.start === start)?.value ?? value);
      if (!other) return isAsFirstRead;
      const first = other.area.readable.start;
      const distance = subtract(plus(anchor.origin, start), plus(other.origin, first));
      const isInOther = below(distance, constant(lengthOf(other), distance.width));
      if (readings.length * lengthOf(other) > MOST_PAIRS) return [not(isInOther), isAsFirstRead];
      return [
        or(isInOther, isAsFirstRead),
        ...range(0, lengthOf(other) / unit).map((index) =>
          or(
            not(equal(distance, constant(index * unit, distance.width))),
            equal(value, memory.contentsIn(generation, other.area, first + index * unit, unit)),
          ),
        ),
      ];
    });
  });
}
