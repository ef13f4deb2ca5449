import type { Section } from '../objects/object.ts';
import type { Expression } from './expression.ts';
import type { Line, SourceStatement } from './statement.ts';

export interface SourceSection {
  name: string;
  /** Notes and debugging data are `discarded`. */
  kind: Section['kind'] | 'discarded';
  /** The line that first named it. */
  declaration?: Line;
  /** Other objects may hold a copy of it, so its globals must not clash with theirs. */
  comdat: boolean;
  alignment: number;
  fragments: Fragment[];
}

/** Bytes of a fixed size, then perhaps a tail whose size depends on the layout. */
export interface Fragment {
  section: SourceSection;
  subsection: number;
  pieces: Piece[];
  size: number;
  tail?: Tail;
  /** The offset in the section, and the tail's size: both set by the layout. */
  address: number;
  tailSize: number;
}

export interface Position {
  fragment: Fragment;
  offset: number;
}

/** An instruction or the data of one statement. */
export interface Encoded {
  bytes: Uint8Array;
  fields: Field[];
}

export interface Piece extends Encoded {
  statement: SourceStatement;
}

/** Bytes to fill in once the layout is known. */
export interface Field {
  offset: number;
  size: 1 | 2 | 4 | 8;
  value: Expression;
  /** `target` and `rip` count from the instruction's end. `signed` is sign-extended by the CPU. */
  use: 'plain' | 'signed' | 'target' | 'rip';
  /** For an address with no register in it. */
  standsAlone?: boolean;
}

export type Tail =
  | { kind: 'branch'; statement: SourceStatement; target: Expression; short: Encoded; near: Encoded; isNear: boolean }
  /** Without a pattern, code gets NOPs and data gets zeros. */
  | { kind: 'align'; place: Line; boundary: number; most: number; pattern?: Uint8Array }
  | { kind: 'repeat'; place: Line; count: Expression; pattern: Uint8Array };

const FOR_TOOLS = /^\.(debug|zdebug|note|comment|eh_frame|gcc_except_table|llvm|stab|drectve|[px]data$)|^__DWARF/;
const WRITABLE = /^\.[lt]?(data|bss)|^__DATA/;

/** The kind of a section, given what its dialect makes of its name and flags. */
export function sectionKind(name: string, flags: { isCode: boolean; isWritable?: boolean }): SourceSection['kind'] {
  if (FOR_TOOLS.test(name)) return 'discarded';
  if (flags.isCode) return 'code';
  return (flags.isWritable ?? WRITABLE.test(name)) && !name.startsWith('.data.rel.ro') ? 'data' : 'constant';
}
