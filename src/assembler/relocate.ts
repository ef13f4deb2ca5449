import { InputError } from '../errors.ts';
import type { RelocationKind } from '../objects/object.ts';
import type { Bits } from '../x86/registers.ts';
import type { Value } from './evaluate.ts';
import type { Field, SourceSection } from './fragments.ts';
import { shown } from './statement.ts';
import type { SourceSymbol } from './symbols.ts';

/** Where a field lies: its section, and the offsets there of its instruction or data statement. */
export interface Site {
  section: SourceSection;
  start: number;
  end: number;
  bits: Bits;
}

export type Resolution = { constant: bigint } | { kind: RelocationKind; symbol: SourceSymbol; addend: bigint };

const GOT = '_GLOBAL_OFFSET_TABLE_';
const THREAD_LOCAL = /^(\.\.)?(tls(gd|ld|ldm|desc|call|ie)|(got|ind)?n?tpoff|dtpoff|size)$/;

export function offsetOf({ position }: SourceSymbol): number {
  return position ? position.fragment.address + position.offset : 0;
}

function kindFor(modifier: string | undefined, isRelative: boolean, field: Field, bits: Bits): RelocationKind {
  switch (modifier) {
    case undefined:
    case '..sym':
      return isRelative ? 'relative' : 'absolute';
    case 'plt':
    case '..plt':
      return 'relative';
    case 'gotpcrel':
    case '..gotpcrel':
      return 'got-relative';
    case 'got':
    case '..got':
      if (isRelative) return 'got-relative';
      return field.standsAlone && bits === 32 ? 'got-absolute' : 'got-entry';
    case 'gotoff':
    case '..gotoff':
    case 'pltoff':
      return 'got-offset';
    case '..gotpc':
      return bits === 64 && isRelative ? 'got-relative' : 'got-base';
    default:
      if (THREAD_LOCAL.test(modifier)) return 'unsupported';
      throw new InputError(`unknown symbol modifier ${shown(modifier)}`);
  }
}

/** What goes into a field: a number, or a relocation for the linker. */
export function resolveField(field: Field, value: Value | undefined, site: Site): Resolution {
  if (value && !value.terms.length) {
    if (field.use === 'target') throw new InputError('a jump or a call needs a label, not a number');
    return { constant: value.constant };
  }
  const isLocal = ({ position }: SourceSymbol): boolean => position?.fragment.section === site.section;
  const fromEnd = field.use === 'target' || field.use === 'rip';
  const symbol = value?.terms.find(({ factor }) => factor === 1n)?.symbol;
  const origin = value?.terms.find((term) => term.factor === -1n && isLocal(term.symbol) && !fromEnd)?.symbol;
  if (!value || !symbol || value.terms.length !== (origin ? 2 : 1)) {
    throw new InputError('this is neither a constant nor an address plus a constant');
  }
  const place = site.start + field.offset;
  const isRelative = fromEnd || origin !== undefined;
  let addend = value.constant + BigInt(isRelative ? place - (origin ? offsetOf(origin) : site.end) : 0);
  if (symbol.name === GOT && !symbol.position) {
    // NASM counts from the section's start, and GNU as from the instruction's.
    if (!isRelative) addend += BigInt(value.modifier === '..gotpc' ? place : field.offset);
    return { kind: 'got-base', symbol, addend };
  }
  const kind = kindFor(value.modifier, isRelative, field, site.bits);
  if (kind === 'relative' && isLocal(symbol) && symbol.binding !== 'weak' && !symbol.indirect) {
    return { constant: addend + BigInt(offsetOf(symbol) - place) };
  }
  return { kind, symbol, addend };
}
