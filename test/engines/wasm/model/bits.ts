/** The instructions that work on the bits within lanes, after the pseudocode in Intel's manual. */
import { times } from '../../support/random.ts';
import { type Cpu, type Rule, sizeOf } from './cpu.ts';

const ones = (value: bigint) => value.toString(2).replaceAll('0', '').length;
const xorOf = (terms: bigint[]) => terms.reduce((a, b) => a ^ b);

function multishift(cpu: Cpu): void {
  cpu.touchAll().produce(1, (i) => {
    const quadword = cpu.lane(2, 8, i >> 3);
    return ((quadword << 64n) | quadword) >> (cpu.lane(1, 1, i) % 64n);
  });
}

/** The SSE encoding's first source is its destination. */
function sourcesOf(cpu: Cpu, v: string): [number, number] {
  if (!v) cpu.requireAlignment();
  cpu.touchAll();
  return v ? [1, 2] : [0, 1];
}

function affine(cpu: Cpu, v: string): void {
  const [x, matrix] = sourcesOf(cpu, v);
  cpu.produce(1, (i) => {
    const row = (bit: number) => cpu.lane(matrix, 8, i >> 3) >> BigInt(8 * (7 - bit));
    return xorOf(times(8, (bit) => BigInt((ones(row(bit) & cpu.lane(x, 1, i)) % 2) << bit))) ^ BigInt(cpu.immediate);
  });
}

function carryless(cpu: Cpu, v: string): void {
  const [first, second] = sourcesOf(cpu, v);
  cpu.produce(8, (i) => {
    const a = cpu.lane(first, 8, (i & ~1) + (cpu.immediate & 1));
    const b = cpu.lane(second, 8, (i & ~1) + ((cpu.immediate >> 4) & 1));
    return xorOf(times(64, (bit) => a * (b & (1n << BigInt(bit))))) >> BigInt(64 * (i % 2));
  });
}

function count(cpu: Cpu, name: string, suffix: string): void {
  const size = sizeOf(suffix);
  const leadingZeros = (value: bigint) => `${value.toString(2).padStart(8 * size, '0')}1`.indexOf('1');
  cpu.produce(size, (i) => BigInt((name === 'popcnt' ? ones : leadingZeros)(cpu.lane(1, size, i))));
}

export const BITS: Rule[] = [
  [/^vplzcnt(.)$/, (cpu, lane) => count(cpu, 'lzcnt', lane)],
  [/^vpopcnt(.)$/, (cpu, lane) => count(cpu, 'popcnt', lane)],
  [/^vpmultishiftqb$/, multishift],
  [/^(v?)gf2p8affineqb$/, affine],
  [/^(v?)pclmulqdq$/, carryless],
];
