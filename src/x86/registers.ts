export type Bits = 32 | 64;

export const GPR_NAMES = 'rax rcx rdx rbx rsp rbp rsi rdi r8 r9 r10 r11 r12 r13 r14 r15'.split(' ');
export const [RAX, RCX, RDX, RBX, RSP, RBP, RSI, RDI, R8, R9] = GPR_NAMES.keys();

/** Each flag's bit in RFLAGS. */
export const FLAG_BITS = { cf: 0, pf: 2, af: 4, zf: 6, sf: 7, df: 10, of: 11 } as const;
export type Flag = keyof typeof FLAG_BITS;
export const FLAGS = Object.keys(FLAG_BITS) as Flag[];
export const flagMask = (flag: Flag): number => 1 << FLAG_BITS[flag];
export const ALL_FLAGS = FLAGS.reduce((all, flag) => all | flagMask(flag), 0);
export const STATUS_FLAGS = ALL_FLAGS & ~flagMask('df');

export const TRAP_FLAG = 1 << 8;
export const ALIGNMENT_CHECK = 1 << 18;
/** The other bits of RFLAGS that user code can change: nested task, alignment check, and the test for `cpuid`. */
export const SYSTEM_FLAGS = (1 << 14) | ALIGNMENT_CHECK | (1 << 21);
/** Bit 1 of RFLAGS is always set, and user code always sees interrupts enabled. */
export const FIXED_FLAGS = 0x202;

/** A process starts with `initial`. A routine must keep the `control` bits; those below them record exceptions. */
export const MXCSR = { initial: 0x1f80, control: 0xffc0, reserved: ~0xffff } as const;

/** A process starts with `initial`. Only the `settable` bits can differ from that. */
export const X87_CONTROL = { initial: 0x37f, settable: 0x1f3f } as const;

/** The base of fs in 64-bit mode, and of gs in 32-bit mode. */
export const THREAD_BASE = 0x1400_0000;
