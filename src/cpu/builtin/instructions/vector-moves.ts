import { i32, ZERO } from '../../../wasm/code.ts';
import { LANES, type LaneSize, v128, ZEROS } from '../../../wasm/simd.ts';
import { STATE, vectorOffset } from '../../state.ts';
import { truncate } from '../bits.ts';
import type { Entries, Meaning } from '../entry.ts';
import { type Alignment, fromInteger, readVector, signBits, withAvx, writeVector } from '../vectors.ts';

const move =
  (alignment: Alignment): Meaning =>
  (c) =>
    writeVector(c, c.operands[0], readVector(c, c.operands[1], alignment), alignment);

const moveInteger =
  (size: number): Meaning =>
  (c) => {
    const [to, from] = c.operands;
    const value = from.kind === 'vector' ? truncate(LANES[8].extract(readVector(c, from)[0], 0), size) : c.read(from);
    if (to.kind === 'vector') writeVector(c, to, [fromInteger(value)]);
    else c.write(to, value);
  };

const broadcast =
  (size: LaneSize): Meaning =>
  (c) => {
    const part = LANES[size].splat(LANES[size].extract(readVector(c, c.operands[1])[0], 0));
    writeVector(c, c.operands[0], Array(c.size / 16).fill(part));
  };

const clearFrom =
  (start: number): Meaning =>
  (c) => {
    for (let index = 0; index < 2 * c.wordSize; index++) {
      for (let part = start; part < 64; part += 16) c.f.emit(v128.store(ZERO, ZEROS, vectorOffset(index) + part));
    }
    c.f.emit(i32.store(ZERO, ZERO, STATE.upperDirty));
  };

export const vectorMoves: Entries = {
  ...withAvx({
    movdqa: move('always'),
    movaps: move('always'),
    movntdq: move('always'),
    movdqu: move('never'),
    movups: move('never'),
    movd: moveInteger(4),
    movq: moveInteger(8),
    pmovmskb: (c) => c.write(c.operands[0], signBits(readVector(c, c.operands[1]), 1)),
  }),
  vpbroadcastb: broadcast(1),
  vpbroadcastd: broadcast(4),
  vzeroupper: clearFrom(16),
  vzeroall: clearFrom(0),
};
