/** Ways in which a step ends early. They are thrown, but are not errors, and so record no stack. */

import type { Form } from '../linear/form.ts';
import type { Knowledge } from './knowledge.ts';

/** The step must be taken again for each of some cases, which between them are all that there are. */
export class Split {
  readonly cases: ((knowledge: Knowledge) => void)[];
  /** The number whose values the cases are, if they are that. There may then be many. */
  readonly number: Form | undefined;

  constructor(cases: Split['cases'], number?: Form) {
    this.cases = cases;
    this.number = number;
  }
}

/** The path goes where the proof cannot follow. */
export class Snag {
  readonly reason: string;
  /** For the calls that meet it, if that is settled. It then counts even if the path's own calls are moot. */
  readonly knowledge: Knowledge | undefined;

  constructor(reason: string, knowledge?: Knowledge) {
    this.reason = reason;
    this.knowledge = knowledge;
  }
}

/** The path goes wrong, unless no call takes it, or what is known of a loop is too little. */
export class Mistake extends Snag {}
