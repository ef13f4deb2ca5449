import type { Image, Range } from '../x86/image.ts';
import type { Section } from './object.ts';

/** For 32-bit code, and 64-bit code that is not position-independent: low enough for 32-bit absolute addresses. */
export const IMAGE_BASE = 0x1000_0000;
/** For other 64-bit code. As in a PIE or a shared library, an address cut to 32 bits points at nothing. */
export const HIGH_IMAGE_BASE = 0x7f00_0000_0000 + IMAGE_BASE;
export const MAX_THREAD_SIZE = 1 << 20;
export const MAX_IMAGE_SIZE = 0x0200_0000;

/** A linked image, ready to map. Plain data, so that it can go to a worker. */
export interface Program extends Image {
  /** Those of the image, by rising address. */
  sections: ProgramSection[];
  /** The stretches of the image that came whole from one file. What lies between them is the linker's choice. */
  pieces: Range[];
  /** Whether it came from a COFF or PE file. */
  isForWindows: boolean;
  /** Whether it came from a Mach-O file. */
  isForMacOs?: boolean;
  /** The start values of thread-local data: whole pages, which end at the thread pointer. */
  thread: Uint8Array;
  /** The addresses of the instructions by which the entry point's object calls functions in other objects. */
  externalCalls: number[];
  /** By rising address. Of several names for one address, the best comes last. */
  symbols: ProgramSymbol[];
  /** By rising address. Empty for code that did not come from source text. */
  lines: SourceLine[];
  gaps: Gap[];
  /** Data whose value was assumed, or that start-up code would have set. */
  assumptions: Assumption[];
  /** Only until its constructors have run. */
  startUp?: StartUp;
  /** Only from then on: what it was before, and whether they asked which processor they were on. */
  started?: { linked: Program; asksProcessor: boolean };
}

export interface StartUp {
  /** Their addresses, in the order in which they run. */
  constructors: number[];
  /** The variables that they may set, and those that keep the values given to them whatever they do. */
  data: Range[];
  settled: Range[];
}

export interface ProgramSection extends Range {
  kind: Section['kind'];
  /** What an address that no symbol covers is counted from: a shared object's load address, or the section. */
  origin: { name: string; address: number };
}

export interface ProgramSymbol {
  name: string;
  address: number;
  /** As `.size` gave it, or 0 when unknown. */
  size: number;
  /** Where its bytes end, or else its section. */
  end: number;
  /** The object that defines it. */
  object: string;
}

export interface SourceLine extends Range {
  file: string;
  line: number;
  text: string;
  /** See `LineEntry`. */
  hidesMemory?: true;
}

/**
 * Something that could not be linked, and matters only if a routine gets there: by running an instruction that
 * overlaps the range, or by jumping to, reading or writing it. An unresolved symbol's range lies past the image.
 */
export interface Gap extends Range {
  /** `forbidden` is a symbol that an assignment does not allow. */
  kind: 'unresolved' | 'unsupported' | 'forbidden';
  /** A full message, such as "strlen is not defined; link it with --with FILE". */
  reason: string;
  /** The unresolved symbol that lies here. The harness has stand-ins for some. */
  symbol?: { name: string; address: number };
}

export interface Assumption extends Range {
  /** False when the real value is unknown, so that a failure after reading it proves nothing. */
  sound: boolean;
  note: string;
}
