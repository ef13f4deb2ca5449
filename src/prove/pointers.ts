/** Works out where an address points: into which area, and at which offset. */
import { bitLength, ones, trailingOnes } from '../engines/symbolic/terms/bounds.ts';
import { below } from '../engines/symbolic/terms/comparisons.ts';
import { subterms } from '../engines/symbolic/terms/evaluate.ts';
import { plus, subtract } from '../engines/symbolic/terms/sums.ts';
import { constant, type Term } from '../engines/symbolic/terms/term.ts';
import { PAGE, type Range } from '../x86/image.ts';
import type { Area } from './areas.ts';
import { AlignmentNeeded } from './endings.ts';
import type { Paths } from './paths.ts';

/** Without a base, the offset is the address itself. */
export interface Pointer {
  base: Term | undefined;
  offset: number;
  /** For an entry of a table: a small term that is added to the offset. */
  index?: Term;
}

const PAGE_BITS = Math.log2(PAGE);
/** A table is read or written whole, so its index may have only so many unknown bits. */
const INDEX_BITS = 8;

const signed = ({ value, width }: Term): number => Number(BigInt.asIntN(width, value));

/** What a term is computed from, leaving out the conditions that only choose among values. */
const ingredients = (term: Term): Term[] =>
  subterms([term], ({ operator, inputs }) => (operator === 'choose' ? inputs.slice(1) : inputs));

/** Stops the run if the term is made by masking low bits of a base that are not yet known. */
function requireAlignment(term: Term, areas: ReadonlyMap<Term, Area>): void {
  for (const { operator, inputs, value, width } of ingredients(term)) {
    if (operator !== 'extract') continue;
    const low = Number(value);
    const bits = low + width <= PAGE_BITS ? low + width : low;
    const base = ingredients(inputs[0]).find((each) => areas.has(each) && trailingOnes(each.known) < bits);
    if (base && bits <= PAGE_BITS) throw new AlignmentNeeded(base, bits);
  }
}

/** The places of a term's unknown bits, lowest first. */
export function openBits({ known, width }: Term): number[] {
  const open = ones(width) ^ known;
  return Array.from({ length: bitLength(open) }, (_, bit) => bit).filter((bit) => (open >> BigInt(bit)) & 1n);
}

/** As a constant plus a small index, if it is that. */
function asTable(offset: Term): Omit<Pointer, 'base'> | undefined {
  const start = offset.operator === 'sum' ? signed(offset) : Number(offset.bits);
  const index = plus(offset, -start);
  return index.max < PAGE && openBits(index).length <= INDEX_BITS ? { offset: start, index } : undefined;
}

export class Pointers {
  private readonly areas: ReadonlyMap<Term, Area>;
  private readonly stack: Area;
  private readonly image: Range;
  private readonly paths: Paths;

  constructor(areas: ReadonlyMap<Term, Area>, stack: Area, image: Range, paths: Paths) {
    this.areas = areas;
    this.stack = stack;
    this.image = image;
    this.paths = paths;
  }

  /** Forks if it may point to several places. Undefined on a path where it points to nothing of the routine's. */
  resolve(address: Term, allowsTable: boolean): Pointer | undefined {
    const { areas } = this;
    if (address.isConstant) return { base: undefined, offset: Number(address.value) };
    if (areas.has(address)) return { base: address, offset: 0 };
    const { operator, inputs, factors } = address;
    if (operator === 'sum' && inputs.length === 1 && factors[0] === 1n && areas.has(inputs[0]))
      return { base: inputs[0], offset: signed(address) };

    for (const base of ingredients(address).filter((each) => areas.has(each))) {
      const area = areas.get(base) as Area;
      const offset = subtract(address, base);
      requireAlignment(offset, areas);
      const table = allowsTable && area === this.stack && asTable(offset);
      if (table) return { base, ...table };
      const within = this.valueWithin(offset, { start: area.readable.start - PAGE, end: area.readable.end + PAGE });
      if (within !== undefined) return { base, offset: within };
    }
    requireAlignment(address, areas);
    const table = allowsTable && asTable(address);
    if (table) return { base: undefined, ...table };
    const within = this.valueWithin(address, this.image);
    return within === undefined ? undefined : { base: undefined, offset: within };
  }

  private valueWithin(term: Term, { start, end }: Range): number | undefined {
    const distance = plus(term, -start);
    if (!this.paths.holds(below(distance, constant(end - start, term.width)))) return undefined;
    return start + Number(this.paths.valueOf(distance, 0n, BigInt(end - start - 1)));
  }
}
