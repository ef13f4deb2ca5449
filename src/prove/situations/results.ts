/** The result that a class of calls must give, as a term. */
import { valueAt } from '../../contracts/meaning/linear.ts';
import { type Answer, FOUND, type Search, type Sought, type Unit } from '../../contracts/meaning/meaning.ts';
import { below, equal, less } from '../../engines/symbolic/terms/comparisons.ts';
import { allOf, anyOf, choose, not } from '../../engines/symbolic/terms/logic.ts';
import { plus } from '../../engines/symbolic/terms/sums.ts';
import { constant, type Term } from '../../engines/symbolic/terms/term.ts';
import type { Callee } from '../../harness/subject.ts';
import { type Placed, range } from '../scene/situation.ts';
import type { Sizes } from './sizes.ts';
import { folded } from './units.ts';

/** What a result is worked out from. */
export interface Arguments {
  callee: Callee;
  /** Those that may be read, of each buffer. */
  units: Term[][];
  termFor(unit: Unit): Term;
}

/** For two units that differ. */
export const orderOf = (a: Term, b: Term): Term =>
  choose(a.width === 32 ? less(a, b) : below(a, b), constant(-1, 32), constant(1, 32));

export const resultWidth = ({ returns, abi }: Callee): number =>
  returns === 'int' || returns === 'sign' || returns === 'status' ? 32 : abi.bits;

function answerOf(answer: Answer, sizes: Sizes, { callee, units }: Arguments): Placed {
  const { unit } = callee;
  if (answer.kind === 'number') return () => constant(valueAt(answer.value, sizes), resultWidth(callee));
  const index = valueAt(answer.index, sizes);
  if (answer.kind === 'pointer') return (addresses) => plus(addresses[answer.buffer], index * unit);
  if (answer.kind === 'unit') return () => units[answer.buffer][index];
  const [a, b] = [answer.buffer, answer.other].map((buffer) => folded(units[buffer][index], answer.ignoresCase));
  return () => orderOf(a, b);
}

/** For each index that a search may stop at, whether it finds what it seeks there. */
function stopsOf(sought: Sought, { callee, units, termFor }: Arguments): Term[] {
  // No meaning searches a buffer that a limit or a match may end.
  const text = (buffer: number): Term[] =>
    callee.roles.buffers[buffer].type === 'string' ? units[buffer].slice(0, -1) : units[buffer];
  const iff = (holds: boolean, condition: Term): Term => (holds ? condition : not(condition));
  const searched = text(sought.buffer);
  switch (sought.kind) {
    case 'unit':
      return searched.map((unit) => iff(sought.isEqual, equal(unit, termFor(sought.unit))));
    case 'difference': {
      const [a, b] = [sought.buffer, sought.other].map((each) =>
        units[each].map((unit) => folded(unit, sought.ignoresCase)),
      );
      return range(0, Math.min(a.length, b.length)).map((index) => not(equal(a[index], b[index])));
    }
    case 'member':
      return searched.map((unit) => iff(sought.isMember, anyOf(text(sought.set).map((each) => equal(unit, each)))));
    case 'substring': {
      const needle = text(sought.needle);
      return range(0, searched.length - needle.length + 1).map((start) =>
        allOf(needle.map((unit, index) => equal(searched[start + index], unit))),
      );
    }
  }
}

export function resultOf(result: Answer | Search, sizes: Sizes, given: Arguments): Placed {
  if (result.kind !== 'search') return answerOf(result, sizes, given);
  return (addresses) => {
    const stops = [...stopsOf(result.sought, given).entries()];
    return (result.wanted === 'first' ? stops.toReversed() : stops).reduce(
      (later, [index, stop]) =>
        choose(stop, answerOf(result.found, { ...sizes, [FOUND]: index }, given)(addresses), later),
      answerOf(result.otherwise, sizes, given)(addresses),
    );
  };
}
