/** Calls a routine and its reference on chosen data, in a machine of their own, and sees what they made of it. */
import { type Case, copyCase, patternOf } from '../../contracts/case.ts';
import { elementSizesOf } from '../../contracts/declared/contract.ts';
import { strategyOf } from '../../contracts/strategies/choose.ts';
import { Harness } from '../../harness/harness.ts';
import { INVALID, type Outcome } from '../../harness/kinds.ts';
import { typicalCase } from '../../harness/reference/measure.ts';
import type { Subject } from '../../harness/subject.ts';
import type { Piece } from './corpus.ts';

export interface Probed {
  /** The reference's result. A pointer counts from the main buffer. */
  result: number;
  /** The instructions of the twin, or else of the routine. */
  steps: number;
  /** Whether it changed a buffer. */
  hasWritten: boolean;
  /** Whether it reached code that no earlier call did. */
  isNew: boolean;
}

const MOST_FINDS = 512;

export class Prober {
  readonly element: number;
  readonly finds: Case[] = [];
  /** The instructions that all its calls have taken, and that the last one took. */
  spent = 0;
  lastCost = 0;
  private readonly harness: Harness;
  private readonly main: number;
  private readonly seen = [new Set<number>(), new Set<number>()];
  private readonly templates = new Map<number, Case>();
  private failures: Outcome = 0;

  constructor(subject: Subject) {
    this.harness = new Harness(subject);
    this.main = strategyOf(subject).main;
    this.element = elementSizesOf(subject.contract, subject.unit)[this.main];
  }

  get isOfString(): boolean {
    return this.harness.subject.roles.buffers[this.main].type === 'string';
  }

  /** The typical call of that many elements, or of the nearest length that is valid. */
  template(length: number): Case {
    const call = this.templates.get(length) ?? typicalCase(this.harness.subject, { length });
    this.templates.set(length, call);
    return call;
  }

  /** The piece repeats to fill the main buffer. Undefined if no valid caller makes that call. */
  probe(piece: Piece, length = piece.length / this.element): Probed | undefined {
    const { harness, main } = this;
    const { twin, expectation, subject } = harness;
    const call = copyCase(this.template(length));
    const content = call.buffers[main];
    content.pattern = patternOf(piece);
    const outcome = harness.call(call);
    if (outcome === INVALID) return undefined;
    const steps = (twin?.harness ?? harness).instructions;
    this.lastCost = harness.instructions + (twin ? steps : 0);
    this.spent += this.lastCost;
    const isNew =
      [harness, twin?.harness].filter((each, index) => each && this.reachedMore(each, this.seen[index])).length > 0;
    if ((isNew && this.finds.length < MOST_FINDS) || outcome & ~this.failures) this.finds.push(call);
    this.failures |= outcome;
    const isPlace = subject.returns === 'pointer' && expectation.result !== 0;
    const result = isPlace ? expectation.result - content.address + 1 : expectation.result;
    return { result, steps, hasWritten: twin?.hasWritten ?? false, isNew };
  }

  dispose(): void {
    this.harness.dispose();
  }

  private reachedMore({ machine }: Harness, seen: Set<number>): boolean {
    const before = seen.size;
    for (const key of machine.takeCoverage(seen)) seen.add(key);
    return seen.size > before;
  }
}
