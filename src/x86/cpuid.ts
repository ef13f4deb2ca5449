/** What a processor says of itself. */
import type { Processor } from './levels.ts';

/** Each feature's bit, by the leaf and the register that report it. */
const BITS = {
  leaf1Edx: { FPU: 0, TSC: 4, CX8: 8, CMOV: 15, CLFSH: 19, MMX: 23, FXSR: 24, SSE: 25, SSE2: 26 },
  leaf1Ecx: {
    ...{ SSE3: 0, PCLMULQDQ: 1, SSSE3: 9, FMA: 12, CMPXCHG16B: 13, SSE4_1: 19, SSE4_2: 20 },
    ...{ MOVBE: 22, POPCNT: 23, AES: 25, XSAVE: 26, OSXSAVE: 27, AVX: 28, F16C: 29 },
  },
  leaf7Ebx: {
    ...{ BMI1: 3, AVX2: 5, BMI2: 8, ERMS: 9, ADX: 19 },
    ...{ AVX512F: 16, AVX512DQ: 17, AVX512CD: 28, AVX512BW: 30, AVX512VL: 31 },
  },
  leaf7Ecx: {
    ...{ GFNI: 8, VAES: 9, VPCLMULQDQ: 10 },
    ...{ AVX512_VBMI: 1, AVX512_VBMI2: 6, AVX512_BITALG: 12, AVX512_VPOPCNTDQ: 14 },
  },
  leaf7Edx: { FSRM: 4 },
  extendedEcx: { LAHF: 0, LZCNT: 5 },
  extendedEdx: { SYSCALL: 11, X64: 29 },
};

export interface CpuidAnswer {
  leaf: number;
  /** For a leaf that heeds ecx. */
  subleaf?: number;
  registers: [eax: number, ebx: number, ecx: number, edx: number];
}

/** Every cache has 8 ways, and lines of 64 bytes. Sizes are in KiB. */
const [WAYS, LINE] = [8, 64];
const [LEVEL_1, LEVEL_2, LEVEL_3] = [32, 256, 8192];
/** How leaf 0x80000006 writes 8 ways, above the line size. */
const WAYS_AND_LINE = (6 << 12) | LINE;

/** Leaf 4's account of a cache. Type 1 holds data, and type 3 code too. */
const cache = (level: number, type: number, size: number): CpuidAnswer => ({
  leaf: 4,
  subleaf: level - 1,
  registers: [0x100 | (level << 5) | type, ((WAYS - 1) << 22) | (LINE - 1), (size * 1024) / (WAYS * LINE) - 1, 0],
});

const INTEL_CACHES: CpuidAnswer[] = [
  // This refers to leaf 4.
  { leaf: 2, registers: [0xff01, 0, 0, 0] },
  cache(1, 1, LEVEL_1),
  cache(2, 3, LEVEL_2),
  cache(3, 3, LEVEL_3),
  { leaf: 0x8000_0006, registers: [0, 0, (LEVEL_2 << 16) | WAYS_AND_LINE, 0] },
];

const AMD_LEVEL_1 = (LEVEL_1 << 24) | (WAYS << 16) | (1 << 8) | LINE;
const AMD_CACHES: CpuidAnswer[] = [
  { leaf: 0x8000_0005, registers: [0, 0, AMD_LEVEL_1, AMD_LEVEL_1] },
  {
    leaf: 0x8000_0006,
    registers: [0, 0, (LEVEL_2 << 16) | WAYS_AND_LINE, ((LEVEL_3 / 512) << 18) | WAYS_AND_LINE],
  },
];

/** The bytes that `xsave` needs for the registers of an XCR0. */
const saveSize = (saved: number): number => (saved > 7 ? 2688 : saved > 3 ? 832 : 576);

/** Every other leaf is all zeros. */
export function cpuidAnswers({ vendor, signature, features, saved }: Processor): CpuidAnswer[] {
  const reported = saved === 0 ? features : [...features, 'OSXSAVE'];
  const word = (place: keyof typeof BITS): number =>
    Object.entries(BITS[place]).reduce((all, [name, bit]) => all + (reported.includes(name) ? 2 ** bit : 0), 0);
  const [ebx, edx, ecx] = new Uint32Array(new TextEncoder().encode(vendor).buffer);
  const isAmd = vendor === 'AuthenticAMD';
  const savable = features.includes('AVX512F') ? 0xe7 : features.includes('AVX') ? 7 : 3;
  const saving: CpuidAnswer[] = features.includes('XSAVE')
    ? [{ leaf: 13, subleaf: 0, registers: [savable, saveSize(saved), saveSize(savable), 0] }]
    : [];
  return [
    { leaf: 0, registers: [saving.length > 0 ? 13 : 7, ebx, ecx, edx] },
    { leaf: 1, registers: [signature, (LINE / 8) << 8, word('leaf1Ecx'), word('leaf1Edx')] },
    { leaf: 7, subleaf: 0, registers: [0, word('leaf7Ebx'), word('leaf7Ecx'), word('leaf7Edx')] },
    ...saving,
    { leaf: 0x8000_0000, registers: isAmd ? [0x8000_0008, ebx, ecx, edx] : [0x8000_0008, 0, 0, 0] },
    { leaf: 0x8000_0001, registers: [isAmd ? signature : 0, 0, word('extendedEcx'), word('extendedEdx')] },
    ...(isAmd ? AMD_CACHES : INTEL_CACHES),
    // Addresses have 48 bits, and physical ones 40.
    { leaf: 0x8000_0008, registers: [(48 << 8) | 40, 0, 0, 0] },
  ];
}
