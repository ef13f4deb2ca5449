/** One call, instruction by instruction, as plain data. */
import type { Stop } from '../engines/machine.ts';
import type { Site } from '../findings/site.ts';
import { type Outcome, OVER_READ } from '../harness/kinds.ts';
import type { Observation } from '../harness/observe.ts';
import type { Flag } from '../x86/registers.ts';

export type RegisterKind = 'gpr' | 'vector' | 'mask';

export interface RegisterWrite {
  kind: RegisterKind;
  index: number;
  /** The whole of a general register (`rdx`), and a vector register as wide as it was used (`xmm1`). */
  name: string;
  /** How many bytes the name covers. */
  size: number;
  /** The whole register, lowest byte first. The two are equal if it was given the value that it had. */
  before: Uint8Array;
  after: Uint8Array;
  /** For a general register, the memory that its bytes were worked out from, each from its own. */
  word?: Word;
  /** Set where a stand-in has spoilt a register that it need not keep. */
  isJunk?: true;
}

/** Four or eight bytes of a buffer's pages, as they were loaded. */
export interface Word {
  address: number;
  bytes: Uint8Array;
}

/** A load or a store. Those of a repeated string instruction are joined into one. */
export interface StepAccess {
  address: number;
  size: number;
  write: boolean;
  /** Zero, or the bit of what is wrong with it. */
  outcome: Outcome;
  /** What was loaded or stored, if that happened and was in a buffer's pages. */
  bytes?: Uint8Array;
}

/** An over-read goes ahead; any other wrong access is refused. */
export const happened = ({ outcome }: StepAccess): boolean => (outcome & ~OVER_READ) === 0;

/** Bytes that a mask describes: those at an address, or else those in a register. */
export interface MaskSource {
  address?: number;
  register?: string;
  bytes: Uint8Array;
}

/** A register with one bit for each lane of a vector. */
export interface StepMask {
  name: string;
  /** Lane 0 first. */
  bits: boolean[];
  /** The bytes in a lane. */
  laneSize: number;
  sources: MaskSource[];
}

export interface TraceStep {
  address: number;
  site: Site;
  registers: RegisterWrite[];
  /** The flags that it changed or defined, with their new values. */
  flags: Partial<Record<Flag, boolean>>;
  accesses: StepAccess[];
  mask?: StepMask;
  /** The function of the C library that it called. The step includes all that its stand-in did. */
  standIn?: string;
  /** For a conditional branch. */
  taken?: boolean;
  /** Where control went, and RFLAGS afterwards. */
  next: number;
  rflags: number;
  /** The bits of RFLAGS whose values then mean nothing: the caller's junk, or left undefined by an instruction. */
  undefinedFlags: number;
  /** `stepped`, unless the call ended here. */
  stop: Stop;
}

export interface Recording {
  /** The registers on entry, laid out as STATE says. */
  start: Uint8Array;
  steps: TraceStep[];
  /** Whether the call went on after the last step recorded. */
  isCut: boolean;
  /** The whole call as `run` judges it, however few of its steps were recorded. */
  observation: Observation;
}
