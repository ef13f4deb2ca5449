/** The processor levels of the x86-64 psABI: which instructions each has, and what it says of itself. */
import type { Instruction } from './instruction.ts';

export const CPU_LEVELS = ['x86-64-v1', 'x86-64-v2', 'x86-64-v3', 'x86-64-v4'] as const;
export type CpuLevel = (typeof CPU_LEVELS)[number];

/** Where cpuid reports features: a leaf, and a register. */
type Place = 'leaf1Ecx' | 'leaf1Edx' | 'leaf7Ebx' | 'extendedEcx' | 'extendedEdx';

/** What each level adds, under the decoder's names, with each feature's bit. ERMS stands for a fast `rep movsb`. */
const ADDITIONS: Record<CpuLevel, Partial<Record<Place, Record<string, number>>>> = {
  'x86-64-v1': {
    leaf1Edx: { FPU: 0, TSC: 4, CX8: 8, CMOV: 15, CLFSH: 19, MMX: 23, FXSR: 24, SSE: 25, SSE2: 26 },
    extendedEdx: { SYSCALL: 11, X64: 29 },
  },
  'x86-64-v2': {
    leaf1Ecx: { SSE3: 0, SSSE3: 9, CMPXCHG16B: 13, SSE4_1: 19, SSE4_2: 20, POPCNT: 23 },
    extendedEcx: { LAHF: 0 },
  },
  'x86-64-v3': {
    leaf1Ecx: { FMA: 12, MOVBE: 22, XSAVE: 26, OSXSAVE: 27, AVX: 28, F16C: 29 },
    leaf7Ebx: { BMI1: 3, AVX2: 5, BMI2: 8, ERMS: 9 },
    extendedEcx: { LZCNT: 5 },
  },
  'x86-64-v4': { leaf7Ebx: { AVX512F: 16, AVX512DQ: 17, AVX512CD: 28, AVX512BW: 30, AVX512VL: 31 } },
};

/** Older than x86-64, or run as a no-op by a processor that lacks it. */
const ALWAYS = /^(INTEL.*|FPU\d+|CPUID|MULTIBYTENOP|PAUSE|CET_IBT|CLDEMOTE|PREFETCH.*)$/;

const additionsUpTo = (level: CpuLevel) =>
  CPU_LEVELS.slice(0, CPU_LEVELS.indexOf(level) + 1).map((each) => ADDITIONS[each]);

const has = (level: CpuLevel, feature: string): boolean =>
  ALWAYS.test(feature) || additionsUpTo(level).some((added) => Object.values(added).some((bits) => feature in bits));

/** The features that the instruction needs and the level lacks. Without a level, every instruction exists. */
export const featuresLacking = ({ features }: Instruction, level: CpuLevel | undefined): string[] =>
  level ? features.filter((feature) => !has(level, feature)) : [];

/** Whether what the instruction gives depends on the level. */
export const asksProcessor = ({ mnemonic }: Pick<Instruction, 'mnemonic'>): boolean =>
  mnemonic === 'cpuid' || mnemonic === 'xgetbv';

export interface CpuidAnswer {
  leaf: number;
  /** For a leaf that heeds ecx. */
  subleaf?: number;
  registers: [eax: number, ebx: number, ecx: number, edx: number];
}

/** Leaf 4's account of an 8-way cache with lines of 64 bytes. Type 1 holds data, and type 3 code too. */
const cache = (level: number, type: number, size: number): CpuidAnswer => ({
  leaf: 4,
  subleaf: level - 1,
  registers: [0x100 | (level << 5) | type, (7 << 22) | 63, size / 512 - 1, 0],
});

/** Every other leaf is all zeros. */
export function cpuidAnswers(level: CpuLevel): CpuidAnswer[] {
  const word = (place: Place): number =>
    additionsUpTo(level)
      .flatMap((added) => Object.values(added[place] ?? {}))
      .reduce((all, bit) => all + 2 ** bit, 0);
  return [
    // The highest leaf, and "GenuineIntel": dispatchers often give up on a vendor that they do not know.
    { leaf: 0, registers: [7, 0x756e6547, 0x6c65746e, 0x49656e69] },
    // Family 6, and cache lines of 8 quadwords.
    { leaf: 1, registers: [0x600, 8 << 8, word('leaf1Ecx'), word('leaf1Edx')] },
    // This refers to leaf 4 for the caches.
    { leaf: 2, registers: [0xff01, 0, 0, 0] },
    cache(1, 1, 32 << 10),
    cache(2, 3, 256 << 10),
    cache(3, 3, 8 << 20),
    { leaf: 7, subleaf: 0, registers: [0, word('leaf7Ebx'), 0, 0] },
    { leaf: 0x8000_0000, registers: [0x8000_0001, 0, 0, 0] },
    { leaf: 0x8000_0001, registers: [0, 0, word('extendedEcx'), word('extendedEdx')] },
  ];
}

/** XCR0: the system saves the x87, SSE and AVX registers, and those of AVX-512 where there are any. */
export const savedRegisters = (level: CpuLevel): number => (has(level, 'AVX512F') ? 0xe7 : 0x07);
