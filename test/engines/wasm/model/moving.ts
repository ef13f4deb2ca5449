/** The AVX-512 instructions that move lanes about, after the pseudocode in Intel's manual. */
import type { MemoryOperand } from '../../../../src/x86/instruction.ts';
import { times } from '../../support/random.ts';
import { type Cpu, type Rule, sizeOf } from './cpu.ts';

/** An operand and one of its lanes, or nothing for zero. */
type Source = [operand: number, lane: number] | undefined;

/** Reads only the lanes that it needs. */
function take(cpu: Cpu, size: number, sourceOf: (lane: number) => Source, count?: number): void {
  const valueAt = (index: number) => {
    const source = sourceOf(index);
    return source ? cpu.lane(source[0], size, source[1]) : 0n;
  };
  cpu.produce(size, valueAt, { count });
}

const shuffle: typeof take = (cpu, ...rest) => take(cpu.touchAll(), ...rest);

/** A shuffle that treats each 128 bits alike. `sourceOf` counts lanes from the start of theirs. */
function within128(cpu: Cpu, size: number, sourceOf: (lane: number, index: number) => Source): void {
  shuffle(cpu, size, (index) => {
    const lane = index % (16 / size);
    const source = sourceOf(lane, index);
    return source && [source[0], index - lane + source[1]];
  });
}

const field = (cpu: Cpu, width: number, index: number) => (cpu.immediate >> (width * index)) % (1 << width);
const low = (cpu: Cpu, operand: number, size: number, index: number) => Number(cpu.lane(operand, size, index) & 255n);
const byImmediate = (cpu: Cpu, size: number, lane: number, index: number) =>
  size === 4 ? field(cpu, 2, lane) : field(cpu, 1, index);

function move(cpu: Cpu, size: number, isAligned: boolean): void {
  if (isAligned) cpu.requireAlignment();
  take(cpu, size, (i) => [1, i]);
}

/** The first source, with one lane from the second; or with two operands, that lane alone. */
function replace(cpu: Cpu, size: number, to: number, from: number): void {
  if (cpu.operands.length === 2) cpu.setScalar(size, cpu.lane(1, size, to));
  else shuffle(cpu, size, (i) => (i === to ? [2, from] : [1, i]));
}

function insertps(cpu: Cpu): void {
  const from = cpu.operands[2].kind === 'memory' ? 0 : field(cpu, 2, 3);
  shuffle(cpu, 4, (i) => (field(cpu, 1, i) ? undefined : i === field(cpu, 2, 2) ? [2, from] : [1, i]));
}

function block(cpu: Cpu, name: string, bits: string, lanes: string): void {
  const [size, count] = [sizeOf(bits), Number(lanes)];
  const chosen = cpu.immediate % (cpu.length / size / count);
  if (name === 'broadcast') take(cpu, size, (i) => [1, i % count]);
  else if (name === 'extract') shuffle(cpu, size, (i) => [1, chosen * count + i]);
  else shuffle(cpu, size, (i) => (Math.floor(i / count) === chosen ? [2, i % count] : [1, i]));
}

function permute(cpu: Cpu, suffix: string, indices: number, tables: number[]): void {
  const size = sizeOf(suffix);
  const count = cpu.length / size;
  shuffle(cpu, size, (i) => {
    if (cpu.operands[2].kind === 'immediate') return [1, i - (i % 4) + field(cpu, 2, i % 4)];
    const index = low(cpu, indices, size, i) % (count * tables.length);
    return [tables[Math.floor(index / count)], index % count];
  });
}

function permuteWithin(cpu: Cpu, size: number): void {
  within128(cpu, size, (lane, i) => {
    if (cpu.operands[2].kind === 'immediate') return [1, byImmediate(cpu, size, lane, i)];
    return [1, size === 4 ? low(cpu, 2, 4, i) % 4 : (low(cpu, 2, 8, i) >> 1) % 2];
  });
}

function shuffleBlocks(cpu: Cpu, bits: string, lanes: string): void {
  const [count, blocks] = [Number(lanes), cpu.length / 16];
  shuffle(cpu, sizeOf(bits), (i) => {
    const at = Math.floor(i / count);
    return [at < blocks / 2 ? 1 : 2, field(cpu, blocks / 2, at) * count + (i % count)];
  });
}

/** A lane of the two sources side by side, with the second below the first. */
const ofPair = (index: number, count: number): Source =>
  index < count ? [2, index] : index < 2 * count ? [1, index - count] : undefined;

function unpack(cpu: Cpu, half: string, suffix: string): void {
  const size = sizeOf(suffix);
  within128(cpu, size, (lane) => [1 + (lane % 2), (half === 'h' ? 8 / size : 0) + (lane >> 1)]);
}

function shiftBytes(cpu: Cpu, side: string): void {
  within128(cpu, 1, (lane) => {
    const from = side === 'l' ? lane - cpu.immediate : lane + cpu.immediate;
    return from >= 0 && from < 16 ? [1, from] : undefined;
  });
}

function blend(cpu: Cpu, suffix: string): void {
  const size = sizeOf(suffix);
  cpu.produce(size, (i) => cpu.lane(2, size, i), { otherwise: (i) => cpu.lane(1, size, i) });
}

const selectedLanes = (cpu: Cpu, size: number) =>
  times(cpu.length / size, (i) => i).filter((i) => (cpu.mask >> BigInt(i)) & 1n);

function compress(cpu: Cpu, size: number): void {
  const lanes = selectedLanes(cpu, size);
  cpu.produce(size, (i) => cpu.lane(1, size, lanes[i]), { selected: (1n << BigInt(lanes.length)) - 1n });
}

function gatherOrScatter(cpu: Cpu, index: string, suffix: string): void {
  const [memory, register] = cpu.operands[0].kind === 'memory' ? cpu.operands : cpu.operands.toReversed();
  const { indices } = memory as Required<MemoryOperand>;
  take(cpu, sizeOf(suffix), (i) => [1, i], Math.min(register.size / sizeOf(suffix), indices.size / sizeOf(index)));
  cpu.clearMask();
}

const chosenLane = (cpu: Cpu, suffix: string) => cpu.immediate % (16 / sizeOf(suffix));

export const MOVING: Rule[] = [
  [/^vmov(?:dq)?([au])(\d+|p[sd])$/, (cpu, kind, lane) => move(cpu, sizeOf(lane), kind === 'a')],
  [/^vmovnt/, (cpu) => move(cpu, 8, true)],
  [/^vmov([dq])$/, (cpu, lane) => cpu.setScalar(sizeOf(lane), cpu.lane(1, sizeOf(lane), 0))],
  [/^vmov(s[sd])$/, (cpu, lane) => replace(cpu, sizeOf(lane), 0, 0)],
  [/^vmov(l|h|lh|hl)p[sd]$/, (cpu, halves) => replace(cpu, 8, Number(halves.endsWith('h')), Number(halves === 'hl'))],
  [/^vpinsr(.)$/, (cpu, lane) => replace(cpu, sizeOf(lane), chosenLane(cpu, lane), 0)],
  [
    /^v(?:pextr|extract)(.|ps)$/,
    (cpu, lane) => cpu.setScalar(sizeOf(lane), cpu.lane(1, sizeOf(lane), chosenLane(cpu, lane))),
  ],
  [/^vinsertps$/, insertps],
  [/^vp?broadcast(.|s[sd])$/, (cpu, lane) => take(cpu, sizeOf(lane), () => [1, 0])],
  [/^v(broadcast|extract|insert)[if](\d+)x(\d)$/, block],
  [/^vp?compress(.+)$/, (cpu, lane) => compress(cpu, sizeOf(lane))],
  [/^vp?expand(.+)$/, (cpu, lane) => take(cpu, sizeOf(lane), (i) => [1, selectedLanes(cpu, sizeOf(lane)).indexOf(i)])],
  [/^vp?(?:gather|scatter)(.)(.+)$/, gatherOrScatter],
  [/^vp?blendm(.+)$/, blend],
  [/^vp?unpck([lh])(p[sd]|.)/, unpack],
  [
    /^vpshufb$/,
    (cpu) => within128(cpu, 1, (_, i) => (low(cpu, 2, 1, i) < 128 ? [1, low(cpu, 2, 1, i) % 16] : undefined)),
  ],
  [/^vpshufd$/, (cpu) => permuteWithin(cpu, 4)],
  [/^vpshuflw$/, (cpu) => within128(cpu, 2, (lane) => [1, lane < 4 ? field(cpu, 2, lane) : lane])],
  [/^vpshufhw$/, (cpu) => within128(cpu, 2, (lane) => [1, lane < 4 ? lane : 4 + field(cpu, 2, lane - 4)])],
  [/^vshufps$/, (cpu) => within128(cpu, 4, (lane, i) => [1 + (lane >> 1), byImmediate(cpu, 4, lane, i)])],
  [/^vshufpd$/, (cpu) => within128(cpu, 8, (lane, i) => [1 + lane, byImmediate(cpu, 8, lane, i)])],
  [/^vshuf[if](\d+)x(\d)$/, shuffleBlocks],
  [/^vpalignr$/, (cpu) => within128(cpu, 1, (lane) => ofPair(lane + cpu.immediate, 16))],
  [
    /^valign(.)$/,
    (cpu, lane) => {
      const count = cpu.length / sizeOf(lane);
      shuffle(cpu, sizeOf(lane), (i) => ofPair(i + (cpu.immediate % count), count));
    },
  ],
  [/^vps([lr])ldq$/, shiftBytes],
  [/^vmov(d|sl|sh)dup$/, (cpu, kind) => shuffle(cpu, kind === 'd' ? 8 : 4, (i) => [1, kind === 'sh' ? i | 1 : i & ~1])],
  [/^vpermil(..)$/, (cpu, lane) => permuteWithin(cpu, sizeOf(lane))],
  [/^vperm(.|p[sd])$/, (cpu, lane) => permute(cpu, lane, 1, [2])],
  [/^vpermi2(.|p[sd])$/, (cpu, lane) => permute(cpu, lane, 0, [1, 2])],
  [/^vpermt2(.|p[sd])$/, (cpu, lane) => permute(cpu, lane, 1, [0, 2])],
  [/^vpmovzx(.)(.)$/, (cpu, from, to) => cpu.produce(sizeOf(to), (i) => cpu.lane(1, sizeOf(from), i))],
  [/^vpmovsx(.)(.)$/, (cpu, from, to) => cpu.produce(sizeOf(to), (i) => cpu.signed(1, sizeOf(from), i))],
  [
    /^vpmov([wdq])([bwd])$/,
    (cpu, from, to) =>
      cpu.produce(sizeOf(to), (i) => cpu.lane(1, sizeOf(from), i), { count: cpu.length / sizeOf(from) }),
  ],
];
