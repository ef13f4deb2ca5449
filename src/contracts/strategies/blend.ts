import type { Case } from '../case.ts';
import type { StrategyName } from '../contract.ts';
import { ANY, NONE } from './outline.ts';
import type { Sketch } from './sketch.ts';
import { type Draw, Strategy, type Target } from './strategy.ts';
import type { Text } from './text.ts';

/** For a contract that fits several strategies and names none: they take turns. The first is the likeliest. */
export class Blend extends Strategy {
  readonly name: StrategyName;
  readonly target: Target;
  override readonly ways: readonly Strategy[];
  override readonly foldedShare: number;

  constructor(members: Strategy[]) {
    const [first] = members;
    super(first.contract, first.roles, first.inputs, members.find(({ other }) => other !== NONE)?.other);
    this.name = first.name;
    this.target = first.target;
    this.ways = members;
    this.foldedShare = first.foldedShare;
  }

  drawer(sketch: Sketch, seed: number): Draw {
    const draws = this.ways.map((member) => member.drawer(sketch, seed));
    return (outline) => draws[outline.way === ANY ? sketch.random.below(draws.length) : outline.way](outline);
  }

  override *shrink(call: Case, unit: number): Iterable<Case> {
    for (const member of this.ways) yield* member.shrink(call, unit);
  }

  override typical(text: Text, unit: number): Case {
    return this.ways[0].typical(text, unit);
  }
}
