/** For a proof of constant time: a second call, which differs from the first only in what the buffers hold. */
import { equal } from '../engines/symbolic/terms/comparisons.ts';
import { renamed, symbolsIn } from '../engines/symbolic/terms/evaluate.ts';
import { not } from '../engines/symbolic/terms/logic.ts';
import { symbol, type Term, type Unknown } from '../engines/symbolic/terms/term.ts';
import type { Situation } from './situation.ts';

export class Secrets {
  /** Each symbol of a buffer's content, and its counterpart in the second call. */
  readonly twins = new Map<Term, Term>();

  constructor({ buffers, scalars }: Situation) {
    const given = symbolsIn(scalars);
    for (const secret of symbolsIn(buffers.flatMap(({ units }) => units))) {
      const unknown = secret.unknown as Unknown;
      if (!given.includes(secret)) this.twins.set(secret, symbol({ ...unknown, name: `other ${unknown.name}` }));
    }
  }

  /** That the term has different values in the two calls. */
  differsIn(term: Term): Term {
    const twin = renamed(term, (each) => this.twins.get(each) ?? each);
    return not(equal(term, twin));
  }
}
