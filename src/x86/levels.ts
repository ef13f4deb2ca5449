/** The levels of the x86-64 psABI, and real processors between and beside them: which instructions each has. */
import type { Instruction } from './instruction.ts';

export const CPU_LEVELS = ['x86-64-v1', 'x86-64-v2', 'x86-64-v3', 'x86-64-v4'] as const;

export interface Processor {
  vendor: 'GenuineIntel' | 'AuthenticAMD';
  /** Its family, model and stepping, as `cpuid` gives them. */
  signature: number;
  /** What `cpuid` reports, under the decoder's names. ERMS and FSRM stand for a fast `rep movsb`. */
  features: string[];
  /** XCR0: the registers that the system saves. Zero if it has not enabled `xsave`. */
  saved: number;
}

const SAVES = { nothing: 0, xmm: 0x03, ymm: 0x07, zmm: 0xe7 };

const V1 = 'FPU TSC CX8 CMOV CLFSH MMX FXSR SSE SSE2 SYSCALL X64';
const CORE2 = `${V1} SSE3 CMPXCHG16B LAHF SSSE3`;
const V2 = `${CORE2} SSE4_1 SSE4_2 POPCNT`;
const AVX = `${V2} XSAVE AVX`;
const V3 = `${AVX} F16C FMA MOVBE BMI1 AVX2 BMI2 LZCNT`;
const V4 = `${V3} AVX512F AVX512CD AVX512DQ AVX512BW AVX512VL`;
const CRYPTO = 'AES PCLMULQDQ';
const ICE_LAKE = `${V4} ${CRYPTO} ADX ERMS FSRM GFNI VAES VPCLMULQDQ AVX512_VBMI AVX512_VBMI2 AVX512_BITALG AVX512_VPOPCNTDQ`;

const madeBy =
  (vendor: Processor['vendor']) =>
  (signature: number, features: string, saved = SAVES.nothing): Processor => ({
    vendor,
    signature,
    features: features.split(' '),
    saved,
  });
const [intel, amd] = [madeBy('GenuineIntel'), madeBy('AuthenticAMD')];

/** The levels come first, and then the others from the oldest on, under the names that compilers give them. */
export const PROCESSORS = {
  'x86-64-v1': intel(0x600, V1),
  'x86-64-v2': intel(0x600, V2),
  'x86-64-v3': intel(0x600, `${V3} ERMS`, SAVES.ymm),
  'x86-64-v4': intel(0x600, `${V4} ERMS`, SAVES.zmm),
  k8: amd(0xf48, V1),
  nocona: intel(0xf43, `${V1} SSE3 CMPXCHG16B`),
  amdfam10: amd(0x10_0f42, `${V1} SSE3 CMPXCHG16B LAHF POPCNT LZCNT`),
  core2: intel(0x6f6, CORE2),
  penryn: intel(0x1_0676, `${CORE2} SSE4_1`),
  goldmont: intel(0x5_06c9, `${V2} ${CRYPTO} MOVBE XSAVE ERMS`, SAVES.xmm),
  sandybridge: intel(0x2_06a7, AVX, SAVES.ymm),
  bdver2: amd(0x60_0f20, `${AVX} ${CRYPTO} F16C FMA BMI1 LZCNT`, SAVES.ymm),
  'x86-64-v4-no-xsave': intel(0x600, `${V4} ERMS`),
  'x86-64-v4-no-ymm': intel(0x600, `${V4} ERMS`, SAVES.xmm),
  'x86-64-v4-no-zmm': intel(0x600, `${V4} ERMS`, SAVES.ymm),
  znver1: amd(0x80_0f11, `${V3} ${CRYPTO} ADX`, SAVES.ymm),
  knl: intel(0x5_0671, `${V3} ${CRYPTO} ADX ERMS AVX512F AVX512CD`, SAVES.zmm),
  'icelake-server': intel(0x6_06a6, ICE_LAKE, SAVES.zmm),
  znver4: amd(0xa6_0f12, ICE_LAKE, SAVES.zmm),
} satisfies Record<string, Processor>;

export type CpuLevel = keyof typeof PROCESSORS;
export const CPU_NAMES = Object.keys(PROCESSORS) as CpuLevel[];

/** Older than x86-64, or run as a no-op by a processor that lacks it. */
const ALWAYS = /^(INTEL.*|FPU\d+|CPUID|MULTIBYTENOP|PAUSE|CET_IBT|CLDEMOTE|PREFETCH.*)$/;

/** The registers that the system must save before a feature's instructions run. */
function savingNeeded(feature: string): number {
  if (feature.startsWith('AVX512')) return SAVES.zmm;
  if (/^(AVX2?|FMA|F16C|VAES|VPCLMULQDQ)$/.test(feature)) return SAVES.ymm;
  return feature === 'XSAVE' ? SAVES.xmm : SAVES.nothing;
}

export const reports = (cpu: CpuLevel, feature: string): boolean => PROCESSORS[cpu].features.includes(feature);

const canUse = (cpu: CpuLevel, feature: string): boolean =>
  ALWAYS.test(feature) || (reports(cpu, feature) && (savingNeeded(feature) & ~PROCESSORS[cpu].saved) === 0);

/** The features that the instruction needs and cannot use there. Without a processor, every instruction exists. */
export const featuresLacking = ({ features }: Pick<Instruction, 'features'>, cpu: CpuLevel | undefined): string[] =>
  cpu ? features.filter((feature) => !canUse(cpu, feature)) : [];

/** Whether what the instruction gives depends on the processor. */
export const asksProcessor = ({ mnemonic }: Pick<Instruction, 'mnemonic'>): boolean =>
  mnemonic === 'cpuid' || mnemonic === 'xgetbv';
