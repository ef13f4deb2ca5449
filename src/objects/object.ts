/** What the assembler and the readers of binaries produce, and the linker consumes. */

import type { Place } from '../errors.ts';
import type { AbiName } from '../x86/conventions.ts';
import type { Bits } from '../x86/registers.ts';
import type { Prototype } from './prototype.ts';

export interface ObjectFile {
  /** The file's name as the user gave it; `libc.a(strlen.o)` for a member. */
  name: string;
  bits: Bits;
  sections: Section[];
  symbols: ObjectSymbol[];
  /** Set for a program or the C library, whose writable data is filled in by more than constructors. */
  needsStartUp?: boolean;
  /** Set if its tables of constructors are not to be run: they are `needless`, or there is `hidden` start-up code too. */
  startUp?: 'needless' | 'hidden';
  /** Set for an executable that runs only where it was linked: each `loadOffset` is then an address. */
  isFixed?: boolean;
  /** The calling convention of the system that it was built for, where the format tells. */
  abi?: AbiName;
  /** In 32-bit code too, `wchar_t` then has two bytes. */
  isForWindows?: boolean;
  isForMacOs?: boolean;
  /** Looks a function up in the debug information, which is read on first use. See `prototypeAt`. */
  prototypeNamed?: (name: string) => Prototype | undefined;
}

export interface Section {
  name: string;
  /** `thread` holds the start values of thread-local variables. A linked file has one at most, as its last section. */
  kind: 'code' | 'constant' | 'data' | 'thread';
  alignment: number;
  bytes: Uint8Array;
  relocations: Relocation[];
  /** One entry for each instruction or data statement that came from source text, by rising offset. */
  lines: LineEntry[];
  /** In a shared object, the fixed distance from the object's load address. */
  loadOffset?: number;
  /** The line of source that first named it. */
  declaration?: Place;
}

export interface LineEntry {
  offset: number;
  size: number;
  file: string;
  /** Counted from 1. In a macro or a repeat, the line in its body. */
  line: number;
  /** The statement as written, without labels or comment. */
  text: string;
  /** It is inline assembly that touches memory, and does not tell the compiler so. */
  hidesMemory?: true;
}

/**
 * With S the symbol, A the addend, P the place, GOT the global offset table and E the symbol's entry in it:
 *
 *     absolute   S + A          relative      S + A - P      got-relative  E + A - P
 *     got-entry  E + A - GOT    got-offset    S + A - GOT    got-base      GOT + A - P
 *     got-absolute  E + A
 *
 * The addend is always explicit: the linker overwrites the bytes at the place.
 * `unsupported` is an error only if the routine reaches it.
 */
export type RelocationKind =
  'absolute' | 'relative' | 'got-relative' | 'got-entry' | 'got-absolute' | 'got-offset' | 'got-base' | 'unsupported';

export interface Relocation {
  offset: number;
  size: 1 | 2 | 4 | 8;
  kind: RelocationKind;
  /** An index into the object's symbols. */
  symbol: number;
  addend: number;
  /** S is then the symbol's distance from the thread pointer. */
  isThreadOffset?: true;
}

export interface ObjectSymbol {
  /** Empty for a symbol that only stands for its section. */
  name: string;
  /** An index into the object's sections. */
  section: number | 'undefined' | 'absolute';
  /** The offset in that section, or the absolute value. */
  value: number;
  /** 0 when unknown. */
  size: number;
  binding: 'local' | 'global' | 'weak';
  /** A GNU indirect function: its code picks an implementation at load time. */
  indirect?: boolean;
  /** A static function in C that another of the same kind calls, as `memcpy_fast` calls `memcpy_tiny`. */
  isPart?: boolean;
  /** What `.type` said, if anything. */
  type?: 'function' | 'data';
}

/** A symbol that stands for nothing, where a table has an entry that is of no use here. */
export const noSymbol = (): ObjectSymbol => ({ name: '', section: 'absolute', value: 0, size: 0, binding: 'local' });

export const namelessSymbol = (section: number, value = 0): ObjectSymbol => ({ ...noSymbol(), section, value });

export const undefinedSymbol = (name: string, binding: ObjectSymbol['binding'] = 'global'): ObjectSymbol => ({
  ...noSymbol(),
  name,
  section: 'undefined',
  binding,
});
