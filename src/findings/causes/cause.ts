/** Finds the cause of a finding. The rules are tried in order, the most specific first. */

import { InputError } from '../../errors.ts';
import { withHarness } from '../../harness/harness.ts';
import type { Kind } from '../../harness/kinds.ts';
import type { Observation } from '../../harness/observe.ts';
import type { Subject } from '../../harness/subject.ts';
import { causeInSurroundings } from '../surroundings.ts';
import * as answers from './answers.ts';
import * as bounds from './bounds.ts';
import * as comparisons from './comparisons.ts';
import * as data from './data.ts';
import * as extremes from './extremes.ts';
import { type Cause, Inquiry, type Rule } from './inquiry.ts';
import { failurePathIsWrong, nullBlockIsUsed } from './library.ts';
import { loopStandsStill, pointerMovesTwice, stackKeepsGrowing } from './loops.ts';
import { needleIsEmpty, partialMatchHidesTheMatch } from './needles.ts';
import * as outputs from './outputs.ts';
import { registersAreExchanged } from './saved.ts';
import * as ofTwin from './twin.ts';
import * as unset from './unset.ts';
import { pointerIsWild } from './wild.ts';

const inSurroundings: Rule = ({ subject, seen, kind }) => causeInSurroundings(subject, seen, kind);

const OF_ANY_KIND = [unset.returnAddressIsUsed, unset.junkIsUsed, failurePathIsWrong, inSurroundings];
const IN_A_TEST = [
  data.characterHasOtherSize,
  comparisons.orderHasWrongSign,
  comparisons.pointersAreCut,
  extremes.limitIsHuge,
];

const STRAY_ACCESS = [
  ...OF_ANY_KIND,
  nullBlockIsUsed,
  stackKeepsGrowing,
  pointerIsWild,
  bounds.copyGoesBackward,
  bounds.inputIsChanged,
  bounds.operandIsTooWide,
  bounds.bytesAreStoredBack,
  ...IN_A_TEST,
  pointerMovesTwice,
  bounds.terminatorIsExtra,
  bounds.terminatorIsRepeated,
  bounds.countIsNotHeeded,
  bounds.terminatorIsMissed,
  bounds.matchIsPassed,
  bounds.scanPassesTheStart,
  bounds.accessStraddles,
];

const RULES: Record<Kind, Rule[]> = {
  'abi-violation': [registersAreExchanged, failurePathIsWrong, inSurroundings],
  'over-read': [inSurroundings],
  'read-fault': STRAY_ACCESS,
  'write-out-of-bounds': STRAY_ACCESS,
  'cpu-exception': OF_ANY_KIND,
  'no-return': [...OF_ANY_KIND, loopStandsStill, ...IN_A_TEST],
  'wrong-result': [
    unset.resultIsUnset,
    ...OF_ANY_KIND,
    extremes.sourceIsOverwritten,
    answers.resultIsAnIndex,
    answers.resultIsAnAddress,
    answers.resultIsNegated,
    answers.signIsFixed,
    comparisons.signIsReversed,
    comparisons.differenceIsNarrow,
    comparisons.byteIsSignExtended,
    comparisons.comparisonIsTooWide,
    comparisons.wordsAreLittleEndian,
    ...IN_A_TEST,
    pointerMovesTwice,
    outputs.resultIsPartlyOverwritten,
    outputs.resultIsAlwaysOff,
    extremes.addressesAreHigh,
    data.terminatorIsSought,
    answers.endStandsForNull,
    needleIsEmpty,
    partialMatchHidesTheMatch,
    ofTwin.oddByteDecides,
    ofTwin.runIsTooLong,
    data.valueDecides,
    data.outsideByteDecides,
    outputs.bytesAreLeftOut,
    outputs.wrongByteIsCopied,
    outputs.rightByteIsOverwritten,
    outputs.pointerIsOff,
    extremes.alignmentMatters,
  ],
};

/** A user's contract may refuse the call that an experiment needs. That shows nothing, and is no error of theirs. */
function apply(rule: Rule, inquiry: Inquiry): ReturnType<Rule> {
  try {
    return rule(inquiry);
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** Undefined if nothing shows one. Most rules know only the buffers, and not the C library or its blocks. */
export function causeOf(subject: Subject, seen: Observation, kind: Kind, isAboutLibrary: boolean): Cause | undefined {
  if (!seen.isRecorded) return undefined;
  const rules = !isAboutLibrary ? RULES[kind] : kind === 'abi-violation' ? [] : OF_ANY_KIND;
  return withHarness(subject, (harness) => {
    const inquiry = new Inquiry(harness, seen, kind);
    for (const rule of rules) {
      const cause = apply(rule, inquiry);
      if (cause) return typeof cause === 'string' ? { text: cause } : cause;
    }
    return undefined;
  });
}
