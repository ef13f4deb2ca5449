import type { LaneSize, Selection } from '../../ir/nodes.ts';
import { statusRegister, vectorPart } from '../../ir/registers.ts';
import { i32, v128, ZEROS } from '../../ir/values.ts';
import type { MemoryOperand } from '../../x86/instruction.ts';
import type { Context } from '../context.ts';
import { isNegative, laneAt, NOTHING, pick, rearrange, signBits, type Vector, withLane } from '../lanes.ts';
import { all, type Meaning, type Spec, type Specs } from '../spec.ts';
import { floating, maskable, producing, sized, unmasked, withAvx } from '../vector-specs.ts';
import { readSources, readVector, sources, writeVector } from '../vectors.ts';

const move = (aligned: boolean, lane?: LaneSize): Spec =>
  (lane ? maskable : unmasked)((c) => {
    const rules = { aligned, lane };
    writeVector(c, c.operands[0], readVector(c, c.operands[1], rules), rules);
  });

/** One lane to memory, to a general register, or to the bottom of a cleared vector. */
function extractLane(c: Context, size: LaneSize, lane: number): void {
  const [to, from] = c.operands;
  const value = from.kind === 'vector' ? laneAt(readVector(c, from), size, lane) : c.read(from);
  if (to.kind === 'vector') writeVector(c, to, [v128.from(value)]);
  else c.write(to, value);
}

/** A lane of the second source takes the place of one of the first. */
function insertLane(c: Context, size: LaneSize, to: number, from: number): void {
  const [[a], [b]] = readSources(c);
  writeVector(c, c.operands[0], [pick(a, b, size, (lane) => (lane === to ? 16 / size + from : lane))]);
}

const moveLow = (size: LaneSize): Spec => unmasked((c) => extractLane(c, size, 0));

const moveHalf = (half: number): Spec =>
  unmasked((c) => (c.operands[0].kind === 'memory' ? extractLane(c, 8, half) : insertLane(c, 8, half, 0)));

const moveScalar = (size: LaneSize): Spec =>
  unmasked((c) =>
    c.operands.some(({ kind }) => kind === 'memory') ? extractLane(c, size, 0) : insertLane(c, size, 0, 0),
  );

const extract = (size: LaneSize): Spec => unmasked((c) => extractLane(c, size, c.immediate() % (16 / size)));

const insert = (size: LaneSize): Spec =>
  unmasked((c) => {
    const [into, source] = sources(c);
    const value = v128.from(c.read(source));
    writeVector(c, c.operands[0], [withLane(readVector(c, into)[0], size, c.immediate() % (16 / size), value)]);
  });

const insertps = unmasked((c) => {
  const [[a], [b]] = readSources(c);
  const control = c.immediate();
  const from = sources(c)[1].kind === 'memory' ? 0 : control >> 6;
  const sourceOf = (lane: number): number => (lane === ((control >> 4) & 3) ? 4 + from : lane);
  writeVector(c, c.operands[0], [pick(a, b, 4, (lane) => ((control >> lane) & 1 ? NOTHING : sourceOf(lane)))]);
});

/** The block of `size` bytes that the immediate names. */
const extractBlock = (size: number, lane: LaneSize): Spec =>
  maskable((c) => {
    const [to, from] = c.operands;
    const block = rearrange(readVector(c, from), size, size, () => c.immediate() % (from.size / size));
    // A store can fault on the lanes that its mask leaves out.
    if (to.kind === 'memory' && c.instruction.mask) c.f.load(c.addressOf(to), size);
    writeVector(c, to, block, { lane });
  });

const insertBlock = (size: number, lane: LaneSize): Spec =>
  producing(lane, (c) => {
    const count = c.size / size;
    return rearrange(readSources(c).flat(), c.size, size, (block) => (block === c.immediate() % count ? count : block));
  });

/** Fills the register with copies of the source's first `size` bytes. */
const broadcast = (size: number, lane: LaneSize): Spec =>
  producing(lane, (c) => {
    const block = rearrange(readVector(c, c.operands[1], { lane }), Math.max(size, 16), size, () => 0);
    const kept = block.map((part) => c.keep(part));
    return Array.from({ length: c.size / 16 }, (_, part) => kept[part % kept.length]);
  });

/** A block instruction under its integer and its floating-point names, for each size of block and of lane. */
function blocks(stem: string, make: (size: number, lane: LaneSize) => Spec): Specs {
  const shapes = {
    128: make(16, 8),
    '32x4': make(16, 4),
    '64x2': make(16, 8),
    '32x8': make(32, 4),
    '64x4': make(32, 8),
  };
  return Object.assign(
    {},
    ...Object.entries(shapes).map(([shape, each]) => all(`${stem}i${shape} ${stem}f${shape}`, each)),
  );
}

const bySigns = (c: Context, mask: Vector, lane: LaneSize): Selection => ({
  bits: c.keep(signBits(mask, lane)),
  lane,
});

const maskedMove =
  (lane: LaneSize): Meaning =>
  (c) => {
    const [to, selector, from] = c.operands;
    const mask = readVector(c, selector);
    if (to.kind === 'memory') {
      c.f.store(c.addressOf(to), to.size, readVector(c, from), bySigns(c, mask, lane));
      return;
    }
    const loaded = c.f.load(c.addressOf(from as MemoryOperand), from.size, bySigns(c, mask, lane));
    const cleared = loaded.map((part, index) => v128.and(part, isNegative(mask[index], lane)));
    writeVector(c, to, cleared);
  };

const maskmovdqu: Meaning = (c) => {
  const [to, from, selector] = c.operands;
  const address = c.addressOf(to as MemoryOperand);
  // It can fault on the bytes that its mask leaves out.
  c.f.load(address, 16);
  c.f.store(address, 16, readVector(c, from), bySigns(c, readVector(c, selector), 1));
};

const clearFrom =
  (start: number): Meaning =>
  (c) => {
    for (let index = 0; index < 2 * c.wordSize; index++) {
      for (let part = start / 16; part < 4; part++) c.f.set(vectorPart(index, part), ZEROS);
    }
    c.f.set(statusRegister('upperDirty'), i32.const(0));
  };

export const vectorMoves: Specs = {
  ...withAvx({
    ...all('movdqa movntdq movntdqa movntps movntpd', move(true)),
    ...all('movdqu lddqu', move(false)),
    ...floating('mova', (lane) => move(true, lane)),
    ...floating('movu', (lane) => move(false, lane)),
    ...sized('mov*', 'dq', moveLow),
    ...floating('movl', () => moveHalf(0)),
    ...floating('movh', () => moveHalf(1)),
    movhlps: unmasked((c) => insertLane(c, 8, 0, 1)),
    movlhps: unmasked((c) => insertLane(c, 8, 1, 0)),
    movss: moveScalar(4),
    movsd: moveScalar(8),
    ...sized('pextr*', 'bwdq', extract),
    ...sized('pinsr*', 'bwdq', insert),
    extractps: extract(4),
    insertps,
    maskmovdqu,
  }),
  vmovdqa32: move(true, 4),
  vmovdqa64: move(true, 8),
  vmovdqu8: move(false, 1),
  vmovdqu16: move(false, 2),
  vmovdqu32: move(false, 4),
  vmovdqu64: move(false, 8),
  ...sized('vpmaskmov*', 'dq', maskedMove),
  ...floating('vmaskmov', maskedMove),
  ...sized('vpbroadcast*', 'bwdq', (size) => broadcast(size, size)),
  vbroadcastss: broadcast(4, 4),
  vbroadcastsd: broadcast(8, 8),
  ...all('vbroadcasti32x2 vbroadcastf32x2', broadcast(8, 4)),
  ...blocks('vbroadcast', broadcast),
  ...blocks('vextract', extractBlock),
  ...blocks('vinsert', insertBlock),
  vzeroupper: clearFrom(16),
  vzeroall: clearFrom(0),
};
