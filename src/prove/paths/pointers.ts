/** Works out where an address points: into which area, and at which offset. */

import { bitLength, ones } from '../../engines/symbolic/terms/bounds.ts';
import { atMost } from '../../engines/symbolic/terms/comparisons.ts';
import { subterms } from '../../engines/symbolic/terms/evaluate.ts';
import { choose } from '../../engines/symbolic/terms/logic.ts';
import { bitOf } from '../../engines/symbolic/terms/slices.ts';
import { plus, subtract } from '../../engines/symbolic/terms/sums.ts';
import { constant, type Term } from '../../engines/symbolic/terms/term.ts';
import { PAGE, type Range } from '../../x86/image.ts';
import type { Anchor } from '../scene/anchors.ts';
import { AlignmentNeeded } from './endings.ts';
import type { Paths } from './paths.ts';

/** Without an anchor, the offset is the address itself. */
export interface Pointer {
  anchor: Anchor | undefined;
  offset: number;
  /** For an entry of a table: a small term that is added to the offset. */
  index?: Term;
}

export const PAGE_BITS = Math.log2(PAGE);
/** A table is read or written whole, so its index may have only so many unknown bits. */
const INDEX_BITS = 8;

const signed = ({ value, width }: Term): number => Number(BigInt.asIntN(width, value));

/** What a term is computed from, leaving out the conditions that only choose among values. */
const ingredients = (term: Term): Term[] =>
  subterms([term], ({ operator, inputs }) => (operator === 'choose' ? inputs.slice(1) : inputs));

const anchorsIn = (term: Term, anchors: ReadonlyMap<Term, Anchor>): Anchor[] =>
  ingredients(term).flatMap((each) => anchors.get(each) ?? []);

/** Stops the run if the term is made by masking low bits of an anchor that are not yet given. */
function requireAlignment(term: Term, anchors: ReadonlyMap<Term, Anchor>): void {
  for (const { operator, inputs, value, width } of ingredients(term)) {
    if (operator !== 'extract') continue;
    const low = Number(value);
    const bits = low + width <= PAGE_BITS ? low + width : low;
    const anchor = anchorsIn(inputs[0], anchors).find(({ alignment }) => alignment.bits < bits);
    if (anchor && bits <= PAGE_BITS) throw new AlignmentNeeded(anchor, bits);
  }
}

/** The places of a term's unknown bits, lowest first. */
export function openBits({ known, width }: Term): number[] {
  const open = ones(width) ^ known;
  return Array.from({ length: bitLength(open) }, (_, bit) => bit).filter((bit) => (open >> BigInt(bit)) & 1n);
}

/** A choice, by the bits of a small index, among the entries that it may name. */
export function tableEntry(index: Term, entryAt: (value: number) => Term): Term {
  const entry = (value: number, bits: number[]): Term | undefined => {
    if (bits.length === 0) return value < index.min || value > index.max ? undefined : entryAt(value);
    const [low, high] = [0, 2 ** bits[0]].map((step) => entry(value + step, bits.slice(1)));
    return low && high ? choose(bitOf(index, bits[0]), high, low) : (low ?? high);
  };
  return entry(Number(index.bits), openBits(index).reverse()) as Term;
}

/** As a constant plus a small index, if it is that. */
function asTable(offset: Term): Omit<Pointer, 'anchor'> | undefined {
  const start = offset.operator === 'sum' ? signed(offset) : Number(offset.bits);
  const index = plus(offset, -start);
  return index.max < PAGE && openBits(index).length <= INDEX_BITS ? { offset: start, index } : undefined;
}

/** The term's value on this path, unless that is outside the range. */
export function valueWithin(term: Term, { start, end }: Range, paths: Paths): number | undefined {
  const distance = plus(term, -start);
  // The side that is outside comes first, since it is the likelier to show a fault.
  if (paths.holds(atMost(constant(end - start, term.width), distance))) return undefined;
  return start + Number(paths.valueOf(distance, 0n, BigInt(end - start - 1)));
}

/**
 * Forks if the address may point to several places. Undefined on a path where it points to nothing of the routine's.
 * Only the stack and the program's image can hold a table.
 */
export function resolve(
  address: Term,
  { anchors, stack }: { anchors: ReadonlyMap<Term, Anchor>; stack: Anchor },
  image: Range,
  paths: Paths,
  allowsTable: boolean,
): Pointer | undefined {
  if (address.isConstant) return { anchor: undefined, offset: Number(address.value) };
  const { operator, inputs, factors } = address;
  const isSum = operator === 'sum' && inputs.length === 1 && factors[0] === 1n;
  const plain = anchors.get(isSum ? inputs[0] : address);
  if (plain) return { anchor: plain, offset: (isSum ? signed(address) : 0) - plain.alignment.value };

  for (const anchor of anchorsIn(address, anchors)) {
    const offset = subtract(address, anchor.origin);
    requireAlignment(offset, anchors);
    const table = allowsTable && anchor === stack && asTable(offset);
    if (table) return { anchor, ...table };
    const { start, end } = anchor.area.readable;
    const within = valueWithin(offset, { start: start - PAGE, end: end + PAGE }, paths);
    if (within !== undefined) return { anchor, offset: within };
  }
  requireAlignment(address, anchors);
  const table = allowsTable && asTable(address);
  if (table) return { anchor: undefined, ...table };
  const within = valueWithin(address, image, paths);
  return within === undefined ? undefined : { anchor: undefined, offset: within };
}
