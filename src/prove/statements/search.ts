/**
 * Functions that look for the members of a set, or for a substring. Their calls are split by the two lengths alone,
 * and the result is a term. The length of a call is the greater of the two.
 */
import { equal } from '../../engines/symbolic/terms/comparisons.ts';
import { allOf, anyOf, choose, not } from '../../engines/symbolic/terms/logic.ts';
import type { Term } from '../../engines/symbolic/terms/term.ts';
import {
  type Inputs,
  type Placed,
  pairsUpTo,
  part,
  range,
  type Statement,
  type Statements,
} from '../scene/situation.ts';

/** For each index of the first buffer, whether the search stops there. Neither list has a terminator. */
type Stops = (searched: Term[], sought: Term[]) => Term[];

const atMembers: Stops = (s, set) => s.map((unit) => anyOf(set.map((member) => equal(unit, member))));
const atOutsiders: Stops = (s, set) => atMembers(s, set).map((isMember) => not(isMember));
const atSubstring: Stops = (haystack, needle) =>
  range(0, haystack.length - needle.length + 1).map((start) =>
    allOf(needle.map((unit, index) => equal(haystack[start + index], unit))),
  );

function firstStop(stops: Term[], length: number, gives: 'size' | 'pointer', inputs: Inputs): Placed {
  return (addresses) => {
    const resultFor = (index: number): Term =>
      gives === 'size' ? inputs.size(index < 0 ? length : index) : inputs.pointer(index)(addresses);
    return stops.reduceRight((later, stop, index) => choose(stop, resultFor(index), later), resultFor(-1));
  };
}

const searching = (stopsOf: Stops, gives: 'size' | 'pointer', kind: 'string' | 'block' = 'string'): Statement => ({
  parts: (length, inputs) =>
    pairsUpTo(length).map((lengths) =>
      part(() => {
        const buffers = lengths.map((each, index) => inputs[kind](['s', 'sought'][index], each));
        const [searched, sought] = buffers.map(({ units }, index) => units.slice(0, lengths[index]));
        return {
          buffers,
          scalars: kind === 'block' ? lengths.map((each) => inputs.size(each)) : [],
          result: firstStop(stopsOf(searched, sought), searched.length, gives, inputs),
        };
      }),
    ),
});

const memmem = searching(atSubstring, 'pointer', 'block');

export const search: Statements = {
  strspn: searching(atOutsiders, 'size'),
  strcspn: searching(atMembers, 'size'),
  strpbrk: searching(atMembers, 'pointer'),
  strstr: searching(atSubstring, 'pointer'),
  memmem: { ...memmem, unsplit: memmem.parts },
};
