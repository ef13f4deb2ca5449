import { type Bits, GPR_NAMES, X87 } from './registers.ts';

export const ABI_NAMES = ['sysv64', 'win64', 'cdecl'] as const;
export type AbiName = (typeof ABI_NAMES)[number];

export interface Abi {
  title: string;
  bits: Bits;
  /** Register numbers. Further arguments go on the stack. */
  arguments: number[];
  preserved: number[];
  /** The vector registers whose low 16 bytes are preserved. */
  preservedVectors: number[];
  /** Bits of X87. */
  preservedX87: number;
  redZone: number;
  /** Bytes above the return address, before any arguments, that the routine may use. */
  shadowSpace: number;
  /** The size of `wchar_t`. */
  wideUnit: number;
}

const registers = (names: string): number[] => names.split(' ').map((name) => GPR_NAMES.indexOf(name));

export const ABIS: Record<AbiName, Abi> = {
  sysv64: {
    title: 'x86-64 System V',
    bits: 64,
    arguments: registers('rdi rsi rdx rcx r8 r9'),
    preserved: registers('rbx rbp r12 r13 r14 r15'),
    preservedVectors: [],
    preservedX87: X87.stack | X87.control,
    redZone: 128,
    shadowSpace: 0,
    wideUnit: 4,
  },
  win64: {
    title: 'x86-64 Windows',
    bits: 64,
    arguments: registers('rcx rdx r8 r9'),
    preserved: registers('rbx rbp rsi rdi r12 r13 r14 r15'),
    preservedVectors: [6, 7, 8, 9, 10, 11, 12, 13, 14, 15],
    preservedX87: X87.control,
    redZone: 0,
    shadowSpace: 32,
    wideUnit: 2,
  },
  cdecl: {
    title: 'x86 cdecl',
    bits: 32,
    arguments: [],
    preserved: registers('rbx rbp rsi rdi'),
    preservedVectors: [],
    preservedX87: X87.stack | X87.control,
    redZone: 0,
    shadowSpace: 0,
    wideUnit: 4,
  },
};

export const registerName = (index: number, bits: Bits): string =>
  bits === 32 ? GPR_NAMES[index].replace('r', 'e') : GPR_NAMES[index];
