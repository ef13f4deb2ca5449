/** WebAssembly's 128-bit instructions. */
import { type Bytecode, binary, load, store, unary, unsigned } from './code.ts';

const simd = (opcode: number): Bytecode => [0xfd, unsigned(opcode)];
const one = (opcode: number) => unary(simd(opcode));
const two = (opcode: number) => binary(simd(opcode));

const BYTES = Array.from({ length: 16 }, (_, index) => index);

export const v128 = {
  load: load(simd(0)),
  store: store(simd(11)),
  const: (byteAt: (index: number) => number): Bytecode => [simd(12), BYTES.map(byteAt)],
  /** Bytes 0–15 are a's and 16–31 are b's. */
  shuffle: (a: Bytecode, b: Bytecode, sourceOf: (index: number) => number): Bytecode => [
    a,
    b,
    simd(13),
    BYTES.map(sourceOf),
  ],
  swizzle: two(14),
  not: one(77),
  and: two(78),
  or: two(80),
  xor: two(81),
  bitselect: (mask: Bytecode, set: Bytecode, clear: Bytecode): Bytecode => [set, clear, mask, simd(82)],
  any_true: one(83),
};

export const ZEROS: Bytecode = v128.const(() => 0);

/** The lane shapes number most of their arithmetic in the same order, from `base`. */
function shape(base: number, splat: number, extract: number, replace: number, eq: number, gt: number) {
  return {
    splat: one(splat),
    /** Zero-extended: an i64 for 8-byte lanes, else an i32. */
    extract: (vector: Bytecode, lane: number): Bytecode => [vector, simd(extract), lane],
    replace: (vector: Bytecode, lane: number, value: Bytecode): Bytecode => [vector, value, simd(replace), lane],
    eq: two(eq),
    gt_s: two(gt),
    bitmask: one(base + 4),
    shl: two(base + 11),
    shr_s: two(base + 12),
    shr_u: two(base + 13),
    add: two(base + 14),
    sub: two(base + 17),
  };
}

const extremes = (base: number) => ({
  min_s: two(base + 22),
  min_u: two(base + 23),
  max_s: two(base + 24),
  max_u: two(base + 25),
});

const saturating = (base: number) => ({
  add_sat_s: two(base + 15),
  add_sat_u: two(base + 16),
  sub_sat_s: two(base + 18),
  sub_sat_u: two(base + 19),
  avgr_u: two(base + 27),
});

const i8x16 = { ...shape(96, 15, 22, 23, 35, 39), ...extremes(96), ...saturating(96), gt_u: two(40) };
const i16x8 = { ...shape(128, 16, 25, 26, 45, 49), ...extremes(128), ...saturating(128), gt_u: two(50), mul: two(149) };
const i32x4 = { ...shape(160, 17, 27, 28, 55, 59), ...extremes(160), gt_u: two(60), mul: two(181) };
const i64x2 = { ...shape(192, 18, 29, 30, 214, 217), mul: two(213) };

export const LANES = { 1: i8x16, 2: i16x8, 4: i32x4, 8: i64x2 } as const;
