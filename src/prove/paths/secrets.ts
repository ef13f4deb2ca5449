/** For a proof of constant time: a second call, which differs from the first only in what the buffers hold. */
import { equal } from '../../engines/symbolic/terms/comparisons.ts';
import { type Model, renamed, symbolsIn } from '../../engines/symbolic/terms/evaluate.ts';
import { not } from '../../engines/symbolic/terms/logic.ts';
import { symbol, type Term, type Unknown } from '../../engines/symbolic/terms/term.ts';
import type { Situation } from '../scene/situation.ts';

export class Secrets {
  private readonly contents: Set<Term>;

  constructor({ buffers, scalars }: Situation) {
    const given = symbolsIn(scalars);
    this.contents = new Set(symbolsIn(buffers.flatMap(({ units }) => units)).filter((each) => !given.includes(each)));
  }

  /** That the term has different values in the two calls. */
  differsIn(term: Term): Term {
    const twin = renamed(term, (each) => this.twinOf(each));
    return not(equal(term, twin));
  }

  /** The values for the second call, from a model of both. */
  secondCall(model: Model): Model {
    return new Map([...model].map(([each, value]) => [each, model.get(this.twinOf(each)) ?? value]));
  }

  /** What lies around one buffer is secret too, since it may be the other. */
  private twinOf(term: Term): Term {
    const unknown = term.unknown as Unknown;
    return this.contents.has(term) || unknown.isIncidental
      ? symbol({ ...unknown, name: `other ${unknown.name}` })
      : term;
  }
}
