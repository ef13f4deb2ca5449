/** A thread has one store of terms and one of diagrams, which its proofs use in turn. */
import { Refuter } from '../../engines/symbolic/refuter.ts';
import { forgetResults } from '../../engines/symbolic/terms/memo.ts';
import { forgetTerms } from '../../engines/symbolic/terms/term.ts';

export const refuter: Refuter = new Refuter();

export function freeMemory(): void {
  forgetTerms();
  forgetResults();
  refuter.forget();
}
