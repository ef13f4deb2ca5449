/** The bridge to Z3, which is loaded at the first question. Many proofs ask none. */
import { related } from './refuter.ts';
import { scriptOf } from './smt.ts';
import { type Model, symbolsIn } from './terms/evaluate.ts';
import type { Term } from './terms/term.ts';

type Z3 = Awaited<ReturnType<typeof import('z3-solver').init>>;

export type Answer = 'possible' | 'impossible' | 'unknown';
const ANSWERS: Record<string, Answer> = { sat: 'possible', unsat: 'impossible' };

/** Z3 gives up rather than take more. */
const MEGABYTES = 300;

const POLL_MS = 100;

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
      else this.answers.set(text, answer);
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
    if (z3) (await z3).em.PThread.terminateAllThreads();
  }

  private async run(commands: string, limits: Limits): Promise<string> {
    // Its runtime would complain on stderr of threads that `close` ends.
    this.z3 ??= import('z3-solver').then(({ init }) => init({ printErr() {} }));
    const { Z3, em } = await this.z3;
    const milliseconds = Math.min(Math.ceil(limits.deadline - Date.now()), 2 ** 31);
    if (milliseconds <= 0) return '';
    this.queries++;
    Z3.global_param_set('memory_max_size', String(MEGABYTES));
    const config = Z3.mk_config();
    const context = Z3.mk_context(config);
    Z3.del_config(config);
    const watch = setInterval(() => limits.isCancelled() && Z3.interrupt(context), POLL_MS);
    // The package's own wrapper leaves the text on a stack that is reused while Z3's thread is still reading it.
    const text = Buffer.from(`(set-option :timeout ${milliseconds})(set-logic QF_BV)${commands}\0`);
    const pointer = em._malloc(text.length);
    em.HEAPU8.set(text, pointer);
    try {
      return await em.async_call(() => em._async_Z3_eval_smtlib2_string(context, pointer));
    } finally {
      em._free(pointer);
      clearInterval(watch);
      Z3.del_context(context);
    }
  }
}

/** Z3 goes on after an error, so an answer counts only if nothing came before it. */
const answerIn = (output: string): Answer => ANSWERS[output.split('\n')[0]] ?? 'unknown';
