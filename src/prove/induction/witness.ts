/** From what is known of a path to the shortest call that may take it. */

import { addMark, type Case, type Content, contentOf, setScalar, unitsToBytes } from '../../contracts/case.ts';
import type { Fact } from '../../contracts/meaning/classes.ts';
import type { Linear } from '../../contracts/meaning/linear.ts';
import { homeIn } from '../../harness/memory/huge.ts';
import { PAGE } from '../../x86/image.ts';
import type { Calls } from './calls.ts';
import { type Facts, IMPOSSIBLE } from './linear/facts.ts';
import { type Form, gcd, minus, offset, times } from './linear/form.ts';
import { isBounded } from './linear/projection.ts';
import type { Knowledge } from './path/knowledge.ts';

export interface Witness {
  length: number;
  call: Case;
}

const TRIES = 4;
/** A prime number of letters, so that a copy from the wrong place shows. None is the `char` or the odd one out. */
const LETTERS = Array.from({ length: 23 }, (_, index) => 0x61 + index);
const [SOUGHT, ODD] = [0x78, 0x7a];

/** The facts with more assumed, unless they cannot hold. */
function given(facts: Facts, assume: (copy: Facts) => Facts | undefined): Facts | undefined {
  const copy = facts.copy();
  try {
    return assume(copy) ?? undefined;
  } catch (ending) {
    if (ending === IMPOSSIBLE) return undefined;
    throw ending;
  }
}

/** Gives the form each of its lowest values in turn, until the rest can be done. */
function fixing(facts: Facts, form: Form, rest: (facts: Facts) => Facts | undefined): Facts | undefined {
  return given(facts, (before) => {
    const { min, max } = before.span(form);
    const step = gcd(before.normal(form).factors) || 1n;
    const first = isBounded(min) ? min : isBounded(max) ? max - step * BigInt(TRIES - 1) : 0n;
    for (let value = first, left = TRIES; value <= max && left > 0; value += step, left--) {
      const found = given(before, (copy) => {
        copy.equate(offset(form, -value));
        return rest(copy);
      });
      if (found) return found;
    }
    return undefined;
  });
}

function solved(facts: Facts): Facts | undefined {
  const open = facts.openVariable();
  return open ? fixing(facts, open, solved) : facts;
}

/** The least value that the form has at whole numbers, as far as can be found. */
function leastOf(facts: Facts, form: Form): bigint | undefined {
  const valueUpTo = (max: bigint): bigint | undefined =>
    given(facts, (copy) => {
      copy.assume(offset(times(form, -1), max));
      return solved(copy);
    })?.fixedValue(form);
  const span = facts.span(form);
  let { min } = span;
  let best = valueUpTo(min) ?? valueUpTo(span.max);
  while (best !== undefined && min < best) {
    const middle = (min + best) / 2n;
    const found = valueUpTo(middle);
    if (found === undefined) min = middle + 1n;
    else best = found;
  }
  return best;
}

function contentsOf(calls: Calls, at: (size: Linear) => number, char: number): Content[] {
  const { unit, roles } = calls.subject;
  const contents: Content[] = [];
  const valuesOf = ({ to }: Fact): number[] =>
    to.kind === 'buffer' ? LETTERS : [to.kind === 'char' ? char : to.value];
  for (const [buffer, { type }] of roles.buffers.entries()) {
    const facts = calls.shape.facts.filter((each) => each.buffer === buffer);
    const countOf = ({ start, end }: Fact): number => at(end) - at(start);
    const run = facts.find((each) => each.isEqual && countOf(each) > 1);
    const values = run ? valuesOf(run) : type === 'output' ? [] : LETTERS;
    const content = contentOf(unitsToBytes(values, unit), unit * Math.max(...calls.extents(buffer).map(at)), unit);
    const singles = facts.filter((each) => countOf(each) === 1);
    // A terminator is marked last, and so wins.
    for (const fact of singles) if (!fact.isEqual) addMark(content, unit * at(fact.start), ODD + buffer);
    for (const fact of singles)
      if (fact.isEqual && fact.to.kind !== 'buffer') addMark(content, unit * at(fact.start), valuesOf(fact)[0]);
    contents.push(content);
  }
  return contents;
}

function callOf(calls: Calls, facts: Facts, parameters: readonly Form[]): Case {
  const { shape } = calls;
  const amountOf = (size: Linear): bigint => facts.fixedValue(calls.count(size, parameters)) ?? 0n;
  const isZero = shape.tests.some(({ test, holds }) => test.kind === 'zero' && holds);
  const char = isZero ? 0 : SOUGHT;
  const call: Case = { buffers: contentsOf(calls, (size) => Number(amountOf(size)), char), scalars: [], junk: 0 };
  for (const [index, size] of shape.scalars.entries()) setScalar(call, index, size ? amountOf(size) : BigInt(char));
  for (const [index, content] of call.buffers.entries()) content.address = Number(facts.fixedValue(parameters[index]));
  return call;
}

/** With each buffer near its usual home, unless its place follows from the other's. */
function atHome(calls: Calls, facts: Facts, parameters: readonly Form[]): Facts | undefined {
  const sized = callOf(calls, facts, parameters);
  let placed = facts;
  for (const buffer of [...calls.addresses.keys()].reverse()) {
    const home = BigInt(homeIn(sized, buffer, calls.subject.abi.bits));
    const near = given(placed, (copy) => {
      copy.confine(parameters[buffer], { min: home, max: home + BigInt(2 * PAGE) });
      return solved(copy) && copy;
    });
    placed = near ?? placed;
  }
  return solved(placed);
}

/** Whether the shortest calls of the claim are ruled out. */
export const isOnlyLonger = (calls: Calls, { facts, parameters }: Knowledge): boolean =>
  calls.shape.length.some((each) =>
    given(facts, (copy) =>
      copy.implies(offset(calls.count(each, parameters), -calls.shortest - 1)) ? copy : undefined,
    ),
  );

export function witnessOf(calls: Calls, { facts, parameters }: Knowledge): Witness | undefined {
  const lengths = calls.shape.length.map((each) => calls.count(each, parameters));
  const sizes = parameters.slice(calls.addresses.length, -1);
  const sized = (known: Facts, index = 0): Facts | undefined =>
    index === sizes.length
      ? atHome(calls, known, parameters)
      : fixing(known, sizes[index], (more) => sized(more, index + 1));
  const witnesses = lengths.flatMap((length) => {
    const found = given(facts, (copy) => {
      copy.assume(offset(length, -calls.shortest));
      for (const other of lengths) copy.assume(minus(length, other));
      const shortest = leastOf(copy, length);
      if (shortest === undefined) return undefined;
      copy.equate(offset(length, -shortest));
      return sized(copy);
    });
    return found ? { length: Number(found.fixedValue(length)), call: callOf(calls, found, parameters) } : [];
  });
  return witnesses.sort((a, b) => a.length - b.length)[0];
}
