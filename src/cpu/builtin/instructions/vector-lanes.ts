import { i8x16, i16x8, i32x4, v128 } from '../../../wasm/simd.ts';
import type { Entries } from '../entry.ts';
import { partwise, withAvx } from '../vectors.ts';

export const vectorLanes: Entries = withAvx({
  pand: partwise(v128.and),
  por: partwise(v128.or),
  pxor: partwise(v128.xor),
  pcmpeqb: partwise(i8x16.eq),
  pcmpeqw: partwise(i16x8.eq),
  pcmpeqd: partwise(i32x4.eq),
  pminub: partwise(i8x16.min_u),
});
