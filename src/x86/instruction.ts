/** A decoded instruction, as plain data. Sizes are in bytes. */

export interface GprOperand {
  kind: 'gpr';
  index: number;
  size: number;
  /** ah, ch, dh or bh. */
  high?: boolean;
}

export interface MemoryOperand {
  kind: 'memory';
  size: number;
  base?: number;
  index?: number;
  /** A gather's vector register, in place of `index`. */
  indices?: { index: number; size: number };
  scale: number;
  /** For a rip-relative operand, the whole address. */
  displacement: bigint;
  addressSize: number;
  /** Relative to the thread pointer. */
  thread: boolean;
  /** One element of `size` bytes stands for all. */
  broadcast: boolean;
}

export type Operand =
  | GprOperand
  | MemoryOperand
  | { kind: 'vector'; index: number; size: number }
  | { kind: 'mask'; index: number; size: number }
  | { kind: 'immediate'; value: bigint; size: number }
  /** x87, MMX and segment registers, far pointers and the like. */
  | { kind: 'other'; size: number };

export type Flow = 'next' | 'jump' | 'branch' | 'call' | 'indirect-jump' | 'indirect-call' | 'return' | 'trap';

export interface Instruction {
  address: number;
  next: number;
  /** Lower case. String instructions have no size suffix; bytes that are no instruction are `invalid`. */
  mnemonic: string;
  encoding: 'legacy' | 'vex' | 'evex' | 'other';
  operands: Operand[];
  flow: Flow;
  /** Where a direct jump, branch or call goes. */
  target: number;
  /** How far it moves the stack pointer by pushing or popping. */
  stackChange: number;
  /** The width of the count register of a `loop`. */
  countSize: number;
  repeat: 'rep' | 'repne' | undefined;
  /** The AVX-512 write mask, or 0 for none. */
  mask: number;
  zeroing: boolean;
  privileged: boolean;
  locked: boolean;
  /** What the processor must have, under the decoder's names, such as `AVX2`. */
  features: string[];
  /** Sets of flags, laid out as RFLAGS. `modified` includes the last three. */
  flags: { read: number; modified: number; cleared: number; set: number; undefined: number };
}

export const isRepeated = ({ repeat, mnemonic }: Instruction): boolean =>
  repeat !== undefined && /^(movs|stos|lods|scas|cmps)$/.test(mnemonic);

/** It could set the trap flag or the alignment-check flag. */
export const popsFlags = ({ mnemonic }: Instruction): boolean => mnemonic.startsWith('popf');

/** Other processors may see such a store after later ones, unless a fence comes between. */
export const storesNonTemporally = ({ mnemonic, operands }: Instruction): boolean =>
  /^v?(movnt|maskmovdqu)/.test(mnemonic) && operands[0].kind === 'memory';

/** Whether it waits for earlier non-temporal stores. An `xchg` with memory is locked even without the prefix. */
export const fencesStores = ({ mnemonic, operands, locked }: Instruction): boolean =>
  locked || /^([ms]fence|cpuid)$/.test(mnemonic) || (mnemonic === 'xchg' && operands[0].kind === 'memory');

export const isIndirect = ({ flow }: Instruction): boolean => flow.startsWith('indirect');
