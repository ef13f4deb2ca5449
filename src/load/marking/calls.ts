/** What a submission may use outside itself. The rest is left unlinked, so that no way of reaching it gets round the rule. */

import { resolve } from 'node:path';
import { standInsOf } from '../../harness/stand-ins/names.ts';
import type { Gap } from '../../objects/program.ts';
import type { Routine } from '../../objects/routine.ts';
import { joined } from '../../words.ts';
import { catalogueFiles } from '../catalogue/files.ts';
import type { Input, Supplier } from '../inputs.ts';
import { matchesSymbol, type Rule } from '../select/rules.ts';
import type { Assignment } from './assignment.ts';

/** Each system has its own name for the function behind `errno`. */
const ERRNO = /^_*(errno|errno_location|error)$/;

const isListed = (name: string, { mayCall = [] }: Assignment): boolean =>
  mayCall.some((each) => matchesSymbol(name, each) || (ERRNO.test(name) && ERRNO.test(each)));

const isRestricted = ({ isMarking, mayCall }: Assignment): boolean => isMarking || mayCall !== undefined;

/** The catalogue holds the answers, so a submission gets only what the assignment names. */
export const allowedSupplier =
  (supply: Supplier, assignment: Assignment): Supplier =>
  async (symbol, bits) =>
    isRestricted(assignment) && !isListed(symbol, assignment) ? undefined : supply(symbol, bits);

/** A file with the twin has the answer too, so no submission is linked with it. */
export const holdsTwin = ({ library }: Input, rules: readonly Rule[] = []): boolean =>
  rules.some(
    ({ against }) =>
      against !== undefined &&
      (resolve(against) === resolve(library.name) ||
        library.exportedNames().some((name) => matchesSymbol(name, against))),
  );

/** `isOwn` tells a symbol that the project means to define, and that is undefined only by mistake. */
export function withCallsForbidden(
  routine: Routine,
  assignment: Assignment,
  isOwn: (name: string) => boolean,
): Routine {
  if (!isRestricted(assignment)) return routine;
  const { mayCall, isMarking, required } = assignment;
  const standIns = standInsOf(routine.program);
  const objectionTo = ({ name, address }: NonNullable<Gap['symbol']>): string | undefined => {
    const does = standIns.get(address)?.does;
    if (does === 'probe' || does === 'probe-and-grow') return undefined;
    const isAllowed = isListed(name, assignment);
    // A list that allows strlen for the sake of strdup does not allow it to strlen.
    const isItself = isMarking && typeof does === 'object' && does.name === routine.function;
    const isTwin = isMarking && routine.twin !== undefined && matchesSymbol(name, routine.twin.routine.symbol);
    if (isTwin || (isItself && !(isAllowed && required.length === 1)))
      return `it hands its work to ${name}, the function that it is meant to write`;
    if (isAllowed) return undefined;
    if (catalogueFiles().some(({ symbol }) => symbol === name))
      return `it uses ${name}, a routine of fencepost's own catalogue`;
    if (mayCall === undefined || (does === undefined && isOwn(name))) return undefined;
    return `it uses ${name}, and may call ${mayCall.length > 0 ? `only ${joined(mayCall)}` : 'nothing'} outside its project`;
  };
  const gaps = routine.program.gaps.map((gap): Gap => {
    const reason = gap.symbol?.name ? objectionTo(gap.symbol) : undefined;
    return reason ? { start: gap.start, end: gap.end, kind: 'forbidden', reason } : gap;
  });
  return { ...routine, program: { ...routine.program, gaps } };
}
