/** What a routine finds in the places of its arguments. */

import { signExtend } from '../../engines/symbolic/terms/shifts.ts';
import { concat, extract, resize } from '../../engines/symbolic/terms/slices.ts';
import { add, multiply } from '../../engines/symbolic/terms/sums.ts';
import { constant, type Term } from '../../engines/symbolic/terms/term.ts';
import type { Callee } from '../../harness/subject.ts';
import { type ArgumentPlace, registerName } from '../../x86/conventions.ts';
import type { Bits } from '../../x86/registers.ts';
import { setting, stackWordName } from './start.ts';

/** The bits above a `char` are junk, which is named for the whole of its register or word. */
export const charJunk = (place: ArgumentPlace, bits: Bits): Term =>
  setting('offset' in place ? stackWordName(place.offset, bits) : registerName(place.register, bits), bits);

/** In the order of the signature. */
export function argumentsOf({ roles, places, unit, abi }: Callee, addresses: Term[], scalars: Term[]): Term[] {
  return roles.slots.map(({ isBuffer, index }, slot) => {
    if (isBuffer) return addresses[index];
    const { type, of, integer } = roles.scalars[index];
    const isWidened = integer !== undefined && integer.bits < 32 && abi.widensArguments;
    const value = isWidened ? (integer.signed ? signExtend : resize)(scalars[index], 32) : scalars[index];
    if (type === 'end') return add(addresses[of], multiply(value, constant(unit, abi.bits)));
    if (value.width === abi.bits) return value;
    return concat([value, extract(charJunk(places[slot], abi.bits), value.width, abi.bits - value.width)]);
  });
}
