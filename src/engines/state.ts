/** Where the CPU's state lies at the start of the heap. Both engines take it from there and leave it there. */

export const STATE = {
  /** 16 of 8 bytes. In 32-bit mode the upper halves are zero. */
  gprs: 0,
  rflags: 128,
  /** Laid out as RFLAGS: the values of flags that an instruction leaves undefined. */
  undefinedFlags: 132,
  rip: 136,
  /** 8 of 8 bytes. */
  masks: 144,
  /** 32 of 64 bytes. */
  vectors: 256,
  /** Non-zero while the upper halves of ymm0–15 are in use. */
  upperDirty: 2304,
  /** The instruction at which the machine stopped. */
  stoppedAt: 2308,
  fuel: 2312,
  /** Fuel that went on repeats of string instructions. */
  repeats: 2316,
  /** The stack's windows reach down to the stack pointer less `redZone`, but never below `stackFloor`. */
  redZone: 2320,
  stackFloor: 2328,
  /** The heap offset of the stack's pair of windows. */
  stackWindows: 2336,
  /** Bits of X87. An engine without that unit leaves it zero. */
  x87: 2340,
  /** 256 bytes for an instruction's own use. */
  scratch: 2368,
  windows: 4096,
  end: 8192,
} as const;

export const gprOffset = (index: number): number => STATE.gprs + 8 * index;
export const maskOffset = (index: number): number => STATE.masks + 8 * index;
export const vectorOffset = (index: number): number => STATE.vectors + 64 * index;
