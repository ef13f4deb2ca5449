import { type Bits, GPR_NAMES, RAX } from './registers.ts';

export const ABI_NAMES = ['sysv64', 'win64', 'cdecl', 'stdcall'] as const;
export type AbiName = (typeof ABI_NAMES)[number];

export interface Abi {
  title: string;
  bits: Bits;
  /** Register numbers. Further arguments go on the stack. */
  arguments: number[];
  /** Undefined if the routine returns nothing, whatever its function would. */
  result: number | undefined;
  /** Whether the routine, rather than its caller, takes the arguments off the stack. */
  popsArguments: boolean;
  preserved: number[];
  /** The vector registers whose low 16 bytes are preserved. */
  preservedVectors: number[];
  /** Whether the x87 stack must be empty on return. MMX instructions fill it. */
  emptiesX87: boolean;
  redZone: number;
  /** Bytes above the return address, before any arguments, that the routine may use. */
  shadowSpace: number;
  /** What the stack pointer must be a multiple of at a call. */
  callAlignment: number;
  /** What the address of a block from `malloc` is a multiple of. */
  blockAlignment: number;
  /** Whether the stack grows only by a page at a time, so that a large frame must touch its pages in order. */
  probesStack: boolean;
  /** Whether a caller widens an argument of 8 or 16 bits to 32. No document says so, but Clang's code relies on it. */
  widensArguments: boolean;
  /** The size of `wchar_t`. */
  wideUnit: number;
}

const registers = (names: string): number[] => names.split(' ').map((name) => GPR_NAMES.indexOf(name));

const CDECL: Abi = {
  title: 'x86 cdecl',
  bits: 32,
  arguments: [],
  result: RAX,
  popsArguments: false,
  preserved: registers('rbx rbp rsi rdi'),
  preservedVectors: [],
  emptiesX87: true,
  redZone: 0,
  shadowSpace: 0,
  callAlignment: 16,
  blockAlignment: 16,
  probesStack: false,
  widensArguments: true,
  wideUnit: 4,
};

/** How 32-bit Windows differs from other systems, under cdecl too. */
export const ON_WINDOWS_32 = { callAlignment: 4, blockAlignment: 8, probesStack: true, wideUnit: 2 };

export const ABIS: Record<AbiName, Abi> = {
  sysv64: {
    title: 'x86-64 System V',
    bits: 64,
    arguments: registers('rdi rsi rdx rcx r8 r9'),
    result: RAX,
    popsArguments: false,
    preserved: registers('rbx rbp r12 r13 r14 r15'),
    preservedVectors: [],
    emptiesX87: true,
    redZone: 128,
    shadowSpace: 0,
    callAlignment: 16,
    blockAlignment: 16,
    probesStack: false,
    widensArguments: true,
    wideUnit: 4,
  },
  win64: {
    title: 'x86-64 Windows',
    bits: 64,
    arguments: registers('rcx rdx r8 r9'),
    result: RAX,
    popsArguments: false,
    preserved: registers('rbx rbp rsi rdi r12 r13 r14 r15'),
    preservedVectors: [6, 7, 8, 9, 10, 11, 12, 13, 14, 15],
    emptiesX87: false,
    redZone: 0,
    shadowSpace: 32,
    callAlignment: 16,
    blockAlignment: 16,
    probesStack: true,
    widensArguments: false,
    wideUnit: 2,
  },
  cdecl: CDECL,
  stdcall: { ...CDECL, ...ON_WINDOWS_32, title: 'x86 stdcall', popsArguments: true },
};

/** Where an argument arrives: in a register, or so many bytes above the stack pointer on entry. */
export type ArgumentPlace = { register: number } | { offset: number; words?: number };

/** The offset of the first argument on the stack, past the return address and any shadow space. */
export const firstStackOffset = ({ bits, shadowSpace }: Abi): number => bits / 8 + shadowSpace;

/** In 32-bit code, an argument that `isWide` has 64 bits, and takes two words. */
export function placesOf(abi: Abi, count: number, isWide = (_index: number): boolean => false): ArgumentPlace[] {
  let next = firstStackOffset(abi);
  return Array.from({ length: count }, (_, index) => {
    if (index < abi.arguments.length) return { register: abi.arguments[index] };
    const [offset, words] = [next, abi.bits === 32 && isWide(index) ? 2 : 1];
    next += (abi.bits / 8) * words;
    return words > 1 ? { offset, words } : { offset };
  });
}

/** How far up from the stack pointer on entry a routine may write: to the end of its arguments. */
export const ownedStack = (abi: Abi, places: readonly ArgumentPlace[]): number =>
  Math.max(
    firstStackOffset(abi),
    ...places.map((place) => ('offset' in place ? place.offset + (abi.bits / 8) * (place.words ?? 1) : 0)),
  );

export const registerName = (index: number, bits: Bits): string =>
  bits === 32 ? GPR_NAMES[index].replace('r', 'e') : GPR_NAMES[index];

/** How a routine departs from its ABI: `--arguments`, `--result` and `--clobbers`, as they are typed. */
export interface PrivateConvention {
  arguments?: string;
  result?: string;
  clobbers?: string;
}

const CONVENTION_PARTS = ['arguments', 'result', 'clobbers'] as const;

const partsGiven = (options: PrivateConvention) =>
  CONVENTION_PARTS.flatMap((part) => (options[part] === undefined ? [] : [[part, `${options[part]}`]]));

/** Picks the private convention out of other options, if there is one. */
export function conventionIn(options: PrivateConvention): PrivateConvention | undefined {
  const parts = partsGiven(options);
  return parts.length > 0 ? Object.fromEntries(parts) : undefined;
}

/** The same as words of a command line. */
export const conventionWords = (convention: PrivateConvention = {}): string[] =>
  partsGiven(convention).flatMap(([part, value]) => [`--${part}`, value]);

/** The items of `--arguments` or `--clobbers`, in lower case and without the `%` of AT&T syntax. */
export const itemsOf = (list: string): string[] =>
  list
    .toLowerCase()
    .replace(/\s*\+\s*/g, '+')
    .replaceAll('%', '')
    .split(/[\s,]+/)
    .filter(Boolean);
