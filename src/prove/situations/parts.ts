/** Lists situations that together hold every valid call of a length. */
import { type CallClass, classesOf } from '../../contracts/meaning/classes.ts';
import { minus, variable } from '../../contracts/meaning/linear.ts';
import { FOUND } from '../../contracts/meaning/meaning.ts';
import { hasMeaning } from '../../contracts/meaning/standard.ts';
import type { Callee } from '../../harness/subject.ts';
import { Inputs, type Situation } from '../scene/situation.ts';
import { overlapsOf, situationOf } from './instances.ts';
import { boundsOf, type Sizes, shapingSizes, sizesAt } from './sizes.ts';

/** Some of the calls of one length, for one thread to prove. */
export interface Part {
  situations(): Iterable<Situation>;
  /** It holds these calls, and calls of other lengths too. If it can be proved, that is done once for its number. */
  broader?: { number: number; situation(): Situation };
}

const classesFor = ({ contract }: Callee, contents?: 'split' | 'whatever'): CallClass[] =>
  hasMeaning(contract) ? classesOf(contract, contents) : [];

/** The greatest length that a call can have, which is seldom finite. */
export function longestCall(callee: Callee): number {
  const classes = classesFor(callee);
  const bounds = classes.flatMap(({ constraints, length }) =>
    length.map((each) => boundsOf('the length', [...constraints, minus(each, variable('the length'))]).max),
  );
  return classes.length > 0 ? Math.max(...bounds) : Number.POSITIVE_INFINITY;
}

export class Parts {
  private readonly callee: Callee;
  private readonly inputs: Inputs;
  /** Each class, with the sizes that are to be given values. */
  private readonly classes: Map<CallClass, string[]>;

  /** With `whatever`, the contents of the buffers split no calls, as a proof of constant time needs. */
  constructor(callee: Callee, contents: 'split' | 'whatever') {
    this.callee = callee;
    this.inputs = new Inputs(callee.unit, callee.abi.bits);
    this.classes = new Map(classesFor(callee, contents).map((each) => [each, shapingSizes(each)]));
  }

  *of(length: number): Generator<Part> {
    const classes = [...this.classes.keys()];
    for (const calls of classes.filter(({ broader }) => !broader)) {
      for (const situation of this.situations([calls], length)) yield { situations: () => [situation] };
    }
    const broad = [...new Set(classes.flatMap(({ broader }) => broader ?? []))];
    for (const [index, broader] of broad.entries()) {
      const narrow = classes.filter((each) => each.broader === broader);
      for (let found = 0; found < length; found++) {
        const sizes = { [FOUND]: found };
        const situation = () => situationOf(this.callee, broader, sizes, this.inputs) as Situation;
        yield {
          situations: () => this.situations(narrow, length, sizes),
          broader: { number: found * broad.length + index, situation },
        };
      }
      // Only a terminator lies at this index, so there is seldom such a call.
      for (const situation of this.situations(narrow, length, { [FOUND]: length }))
        yield { situations: () => [situation] };
    }
  }

  private *situations(classes: CallClass[], length: number, given?: Sizes): Generator<Situation> {
    for (const calls of classes) {
      for (const sizes of sizesAt(calls, this.classes.get(calls) as string[], length, given)) {
        const situation = situationOf(this.callee, calls, sizes, this.inputs);
        if (!situation) continue;
        yield situation;
        for (const overlap of overlapsOf(calls, situation)) yield { ...situation, overlap };
      }
    }
  }
}
