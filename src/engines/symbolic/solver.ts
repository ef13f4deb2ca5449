/** The bridge to Z3, which is loaded at the first question. Many proofs ask none. */
import { related } from './refuter.ts';
import { scriptOf } from './smt.ts';
import { type Model, symbolsIn } from './terms/evaluate.ts';
import type { Term } from './terms/term.ts';
import { loadZ3 } from './z3.ts';

export interface Z3 {
  /** What an SMT-LIB script prints, in a context of its own. */
  evaluate(script: string, milliseconds: number, isCancelled: Limits['isCancelled']): Promise<string>;
  close(): void;
}

export type Answer = 'possible' | 'impossible' | 'unknown';
const ANSWERS: Record<string, Answer> = { sat: 'possible', unsat: 'impossible' };

/** Z3 gives up rather than take more. */
const MEGABYTES = 300;
/** The answers are forgotten when their questions come to so many characters. */
const MOST_REMEMBERED = 20_000_000;

export interface Limits {
  /** As `Date.now` counts. */
  deadline: number;
  /** Asked often. True if the answer is no longer wanted. */
  isCancelled(): boolean;
}

export class Solver {
  /** How many questions went to Z3. */
  queries = 0;
  private z3: Promise<Z3> | undefined;
  private readonly answers = new Map<string, Answer>();
  private remembered = 0;

  /**
   * Asks of each group of related constraints in turn, the latest first, whether they can all hold.
   * `reasons` is the group that cannot.
   */
  async check(constraints: readonly Term[], limits: Limits): Promise<{ answer: Answer; reasons: Term[] }> {
    const symbols = new Map(constraints.map((each) => [each, symbolsIn([each])]));
    const symbolsOf = (term: Term): Term[] => symbols.get(term) as Term[];
    let overall: Answer = 'possible';
    for (let rest = constraints.toReversed(); rest.length > 0; ) {
      const reasons = [...new Set([rest[0], ...related(symbolsOf(rest[0]), rest, symbolsOf)])];
      const { text } = scriptOf(reasons);
      const answer = this.answers.get(text) ?? answerIn(await this.run(`${text}\n(check-sat)`, limits));
      if (answer === 'unknown') overall = answer;
      else if (!this.answers.has(text)) this.remember(text, answer);
      if (answer === 'impossible') return { answer, reasons };
      rest = rest.filter((each) => !reasons.includes(each));
    }
    return { answer: overall, reasons: [] };
  }

  /** Values that meet the constraints, for their symbols and for those of `others`. */
  async solve(constraints: readonly Term[], others: readonly Term[], limits: Limits): Promise<Model | undefined> {
    const { text, symbols } = scriptOf(constraints, others);
    const request = symbols.size > 0 ? `(get-value (${[...symbols.keys()].join(' ')}))` : '';
    const output = await this.run(`${text}\n(check-sat)\n${request}`, limits);
    if (answerIn(output) !== 'possible') return undefined;
    const values = [...output.matchAll(/\((t\d+)\s+#([xb]\w+)\)/g)];
    return new Map(values.map(([, name, digits]) => [symbols.get(name) as Term, BigInt(`0${digits}`)]));
  }

  /** Ends Z3's threads, which would keep the process alive. */
  async close(): Promise<void> {
    const { z3 } = this;
    this.z3 = undefined;
    if (z3) (await z3).close();
  }

  private remember(question: string, answer: Answer): void {
    this.remembered += question.length;
    if (this.remembered > MOST_REMEMBERED) {
      this.answers.clear();
      this.remembered = question.length;
    }
    this.answers.set(question, answer);
  }

  private async run(commands: string, limits: Limits): Promise<string> {
    this.z3 ??= loadZ3(MEGABYTES);
    const z3 = await this.z3;
    const milliseconds = Math.min(Math.ceil(limits.deadline - Date.now()), 2 ** 31);
    if (milliseconds <= 0) return '';
    this.queries++;
    return z3.evaluate(`(set-logic QF_BV)${commands}`, milliseconds, () => limits.isCancelled());
  }
}

/** Z3 goes on after an error, so an answer counts only if nothing came before it. */
const answerIn = (output: string): Answer => ANSWERS[output.split('\n')[0]] ?? 'unknown';
