/** For a proof of constant time: a second call, which differs from the first only in what the buffers hold. */
import { equal } from '../../engines/symbolic/terms/comparisons.ts';
import { type Model, renamed, subterms, symbolsIn } from '../../engines/symbolic/terms/evaluate.ts';
import { not } from '../../engines/symbolic/terms/logic.ts';
import { symbol, type Term, type Unknown } from '../../engines/symbolic/terms/term.ts';
import type { Flag } from '../../x86/registers.ts';
import type { Situation } from '../scene/situation.ts';
import { undefinedFlag } from '../scene/start.ts';

/** What memory holds, or the flags that instructions on it leave undefined. */
type Kind = 'contents' | 'flags';

export class Secrets {
  private readonly contents: Set<Term>;
  private readonly flags = new Set<Term>();
  private readonly mentions = new WeakMap<Term, boolean>();

  constructor({ buffers, scalars }: Situation) {
    const given = symbolsIn(scalars);
    this.contents = new Set(symbolsIn(buffers.flatMap(({ units }) => units)).filter((each) => !given.includes(each)));
  }

  /** An undefined flag that counts as secret. Its negative serial keeps it apart from the public ones. */
  flag(flag: Flag, serial: number): Term {
    const term = undefinedFlag(flag, -1 - serial);
    this.flags.add(term);
    return term;
  }

  /** Whether the term is built from any secret, even one that makes no difference to it. */
  areIn(term: Term): boolean {
    const { mentions } = this;
    if (term.isConstant) return false;
    for (const each of subterms([term], (part) => (mentions.has(part) ? [] : part.inputs))) {
      if (mentions.has(each)) continue;
      mentions.set(each, each.unknown ? this.kindOf(each) !== undefined : each.inputs.some((at) => mentions.get(at)));
    }
    return mentions.get(term) as boolean;
  }

  /** That the term has different values in two calls that differ in secrets of this kind. */
  differsIn(term: Term, kind: Kind): Term {
    const twin = renamed(term, (each) => this.twinOf(each, kind));
    return not(equal(term, twin));
  }

  /** The values for the second call, from a model of both. */
  secondCall(model: Model): Model {
    return new Map([...model].map(([each, value]) => [each, model.get(this.twinOf(each, 'contents')) ?? value]));
  }

  /** What lies around one buffer is secret too, since it may be the other. */
  private kindOf(term: Term): Kind | undefined {
    if (this.flags.has(term)) return 'flags';
    return this.contents.has(term) || term.unknown?.isIncidental ? 'contents' : undefined;
  }

  private twinOf(term: Term, kind: Kind): Term {
    const unknown = term.unknown as Unknown;
    return this.kindOf(term) === kind ? symbol({ ...unknown, name: `other ${unknown.name}` }) : term;
  }
}
