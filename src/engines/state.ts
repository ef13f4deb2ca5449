/** Where the CPU's state lies at the start of the heap. Both engines take it from there and leave it there. */
import type { Register } from '../ir/nodes.ts';
import { MXCSR, X87_CONTROL } from '../x86/registers.ts';

export const STATE = {
  /** 16 of 8 bytes. In 32-bit mode the upper halves are zero. */
  gprs: 0,
  rflags: 128,
  /** Laid out as RFLAGS: the values of flags that an instruction leaves undefined. */
  undefinedFlags: 132,
  rip: 136,
  /** 8 of 8 bytes. */
  masks: 144,
  mxcsr: 208,
  x87Control: 212,
  x87InUse: 216,
  /** Laid out as RFLAGS: the bits of SYSTEM_FLAGS. */
  systemFlags: 220,
  /** 32 of 64 bytes. */
  vectors: 256,
  /** Non-zero while the upper halves of ymm0–15 are in use. */
  upperDirty: 2304,
  /** The offset in the image of the instruction at which the machine stopped. */
  stoppedAt: 2308,
  /** 8 bytes: what is left of the budget. */
  fuel: 2312,
  /** The stack's windows reach down to the stack pointer less `redZone`, but never below `stackFloor`. */
  redZone: 2320,
  stackFloor: 2328,
  /** The heap offset of the stack's pair of windows. */
  stackWindows: 2336,
  /** 8 bytes: the address of the last instruction that made a non-temporal store, or 0 if a fence has followed it. */
  unfencedStore: 2352,
  /** 8 bytes: the fuel that went on repeats of string instructions. */
  repeats: 2360,
  /** 256 bytes for an instruction's own use. */
  scratch: 2368,
  windows: 4096,
  end: 8192,
} as const;

export const gprOffset = (index: number): number => STATE.gprs + 8 * index;
export const maskOffset = (index: number): number => STATE.masks + 8 * index;
export const vectorOffset = (index: number): number => STATE.vectors + 64 * index;

/** The flags share one word, and so have no place of their own. */
export function registerOffset(register: Exclude<Register, { op: 'flag' }>): number {
  if (register.op === 'status') return STATE[register.name];
  if (register.op === 'vector') return vectorOffset(register.index) + 16 * register.part;
  return register.op === 'mask' ? maskOffset(register.index) : gprOffset(register.index);
}

/** Forgets what the last call did that only earns a warning. */
export function resetStatus(words: Int32Array): void {
  words[STATE.upperDirty >> 2] = words[STATE.unfencedStore >> 2] = words[(STATE.unfencedStore >> 2) + 1] = 0;
}

/** Sets the control registers of the state at a heap offset as a process starts with them. */
export function resetControls(words: Int32Array, state = 0): void {
  words[(state + STATE.mxcsr) >> 2] = MXCSR.initial;
  words[(state + STATE.x87Control) >> 2] = X87_CONTROL.initial;
  words[(state + STATE.x87InUse) >> 2] = words[(state + STATE.systemFlags) >> 2] = 0;
}
