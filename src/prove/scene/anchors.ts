/**
 * Where an area lies: a symbol, plus whatever is taken as given of its low bits. Those stay unknown until a routine
 * makes an address from them, and then each value of them is proved in a scene of its own.
 */
import { ones } from '../../engines/symbolic/terms/bounds.ts';
import { below } from '../../engines/symbolic/terms/comparisons.ts';
import { not } from '../../engines/symbolic/terms/logic.ts';
import { extract } from '../../engines/symbolic/terms/slices.ts';
import { plus } from '../../engines/symbolic/terms/sums.ts';
import { constant, symbol, type Term } from '../../engines/symbolic/terms/term.ts';
import { highestAddress } from '../../harness/memory/addresses.ts';
import type { Range } from '../../x86/image.ts';
import type { Bits } from '../../x86/registers.ts';
import type { Area } from './areas.ts';

/** Some values of so many low bits. */
interface Residues extends Range {
  bits: number;
}

export interface Alignment {
  /** So many low bits have this value. */
  bits: number;
  value: number;
  /** Other scenes have these. */
  excluded?: Residues[];
}

/** Up to so many bits, every value gets a scene, whether or not the path in hand has it. */
const FEW_BITS = 7;

const bases = new Map<string, Term>();

/** Every scene needs these, and numbers make a quicker key than a symbol's facts do. */
function baseOf(name: string, zeros: number, lowest: number, width: Bits): Term {
  const key = `${name} ${zeros} ${lowest} ${width}`;
  if (!bases.has(key))
    bases.set(
      key,
      symbol({ name, width, min: BigInt(lowest), max: BigInt(highestAddress(width)), known: ones(zeros), bits: 0n }),
    );
  return bases.get(key) as Term;
}

export class Anchor {
  readonly name: string;
  readonly area: Area;
  readonly alignment: Alignment;
  /** Its given bits are zeros, so all the values of them share the terms for aligned addresses. */
  readonly base: Term;
  /** The address of offset 0. */
  readonly origin: Term;

  constructor(name: string, area: Area, alignment: Alignment, lowest: number, width: Bits) {
    this.name = name;
    this.area = area;
    this.alignment = alignment;
    this.base = baseOf(name, alignment.bits, lowest, width);
    this.origin = plus(this.base, alignment.value);
  }

  assumptions(): Term[] {
    return (this.alignment.excluded ?? []).map((residues) => not(this.isAmong(residues)));
  }

  /**
   * Alignments that between them make up this one. Those that a path may have, as far as `isRuledOut` says, have so
   * many bits given. If few may, as on the path for a page's last bytes, the rest stay together.
   */
  refine(bits: number, isRuledOut: (condition: Term) => boolean): Alignment[] {
    const { alignment } = this;
    const all = { bits, start: 0, end: 2 ** bits };
    const possible = bits > FEW_BITS ? this.possibleAmong(all, isRuledOut) : [];
    const finer: Alignment[] = [];
    for (const { start, end } of possible.length > 0 ? possible : [all]) {
      for (let value = start; value < end; value++)
        if (value % 2 ** alignment.bits === alignment.value) finer.push({ ...alignment, bits, value });
    }
    const isWhole = finer.length === 2 ** (bits - alignment.bits);
    return isWhole ? finer : [...finer, { ...alignment, excluded: [...(alignment.excluded ?? []), ...possible] }];
  }

  private isAmong({ bits, start, end }: Residues): Term {
    return below(plus(extract(this.origin, 0, bits), -start), constant(end - start, bits));
  }

  private possibleAmong({ bits, start, end }: Residues, isRuledOut: (condition: Term) => boolean): Residues[] {
    if (end - start === 1) return [{ bits, start, end }];
    const middle = (start + end) / 2;
    const halves = [
      { bits, start, end: middle },
      { bits, start: middle, end },
    ];
    const [low, high] = halves.map((half) =>
      isRuledOut(this.isAmong(half)) ? [] : this.possibleAmong(half, isRuledOut),
    );
    const isJoined = low.at(-1)?.end === middle && high[0]?.start === middle;
    return isJoined
      ? [...low.slice(0, -1), { ...high[0], start: (low.at(-1) as Residues).start }, ...high.slice(1)]
      : [...low, ...high];
  }
}
