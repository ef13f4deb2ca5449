/** The AVX-512 instructions that compute, after the pseudocode in Intel's manual. */
import { times } from '../../support/random.ts';
import { type Cpu, type Rule, sizeOf } from './cpu.ts';

type Binary = (a: bigint, b: bigint) => bigint | boolean;

const read = (cpu: Cpu, isSigned: boolean) => (isSigned ? cpu.signed : cpu.lane).bind(cpu);

function binary(cpu: Cpu, suffix: string, operation: Binary, isSigned = false): void {
  const [size, lane] = [sizeOf(suffix), read(cpu, isSigned)];
  cpu.produce(size, (i) => operation(lane(1, size, i), lane(2, size, i)));
}

function saturate(value: bigint, size: number, isSigned: boolean): bigint {
  const limit = 1n << BigInt(8 * size - Number(isSigned));
  const least = isSigned ? -limit : 0n;
  return value < least ? least : value >= limit ? limit - 1n : value;
}

const sum = (count: number, term: (index: number) => bigint) => times(count, term).reduce((a, b) => a + b);
const absolute = (value: bigint) => (value < 0n ? -value : value);
const low32 = (value: bigint, isSigned: boolean) => (isSigned ? BigInt.asIntN : BigInt.asUintN)(32, value);

const OPERATIONS: Record<string, Binary> = {
  and: (a, b) => a & b,
  andn: (a, b) => ~a & b,
  or: (a, b) => a | b,
  xor: (a, b) => a ^ b,
  xnor: (a, b) => ~(a ^ b),
  add: (a, b) => a + b,
  sub: (a, b) => a - b,
  mull: (a, b) => a * b,
  avg: (a, b) => (a + b + 1n) >> 1n,
  min: (a, b) => (a + b - absolute(a - b)) / 2n,
  max: (a, b) => (a + b + absolute(a - b)) / 2n,
  cmpeq: (a, b) => a === b,
  cmpgt: (a, b) => a > b,
  testm: (a, b) => (a & b) !== 0n,
  testnm: (a, b) => (a & b) === 0n,
};

const PREDICATES = (a: bigint, b: bigint) => [a === b, a < b, a <= b, false, a !== b, a >= b, a > b, true];

/** BigInts have no width, so a count of 64 shifts everything out. */
function shift(direction: string, value: bigint, count: bigint): bigint {
  const capped = count > 64n ? 64n : count;
  return direction === 'll' ? value << capped : value >> capped;
}

function shiftLanes(cpu: Cpu, direction: string, eachOwn: string, suffix: string): void {
  const size = sizeOf(suffix);
  const isImmediate = cpu.operands[2].kind === 'immediate';
  if (!isImmediate && !eachOwn) cpu.touchAll();
  const count = (i: number) =>
    isImmediate ? BigInt(cpu.immediate) : eachOwn ? cpu.lane(2, size, i) : cpu.lane(2, 8, 0);
  cpu.produce(size, (i) => shift(direction, read(cpu, direction === 'ra')(1, size, i), count(i)));
}

function rotate(cpu: Cpu, direction: string, eachOwn: string, suffix: string): void {
  const size = sizeOf(suffix);
  const width = BigInt(8 * size);
  cpu.produce(size, (i) => {
    const count = (eachOwn ? cpu.lane(2, size, i) : BigInt(cpu.immediate)) % width;
    const left = direction === 'l' ? count : width - count;
    return (cpu.lane(1, size, i) << left) | (cpu.lane(1, size, i) >> (width - left));
  });
}

function shiftPairs(cpu: Cpu, direction: string, suffix: string): void {
  const width = BigInt(8 * sizeOf(suffix));
  const count = BigInt(cpu.immediate) % width;
  binary(cpu, suffix, (a, b) =>
    direction === 'l' ? (((a << width) | b) << count) >> width : ((b << width) | a) >> count,
  );
}

function narrow(cpu: Cpu, u: string, from: string, to: string): void {
  const valueAt = (i: number) => saturate(read(cpu, !u)(1, sizeOf(from), i), sizeOf(to), !u);
  cpu.produce(sizeOf(to), valueAt, { count: cpu.length / sizeOf(from) });
}

function ternary(cpu: Cpu, suffix: string): void {
  const size = sizeOf(suffix);
  cpu.produce(size, (i) => {
    const inputs = [2, 1, 0].map((operand) => cpu.lane(operand, size, i));
    const row = (index: number) => inputs.reduce((all, each, bit) => all & ((index >> bit) & 1 ? each : ~each), -1n);
    return sum(8, (index) => ((cpu.immediate >> index) & 1 ? row(index) : 0n));
  });
}

/** Each 128 bits get the lanes of the first source's, and then those of the second's. */
function pack(cpu: Cpu, sign: string, from: string, to: string): void {
  const [wide, narrow] = [sizeOf(from), sizeOf(to)];
  const half = 16 / wide;
  cpu.touchAll().produce(narrow, (i) => {
    const group = Math.floor(i / half);
    return saturate(cpu.signed(1 + (group % 2), wide, (group >> 1) * half + (i % half)), narrow, sign === 's');
  });
}

function onMasks(cpu: Cpu, suffix: string, operation: Binary): void {
  const size = sizeOf(suffix);
  const second = cpu.operands[2]?.kind === 'mask' ? cpu.lane(2, size, 0) : BigInt(cpu.immediate || 0);
  cpu.setScalar(size, BigInt(operation(cpu.lane(1, size, 0), second)));
}

function testMasks(cpu: Cpu, or: string, suffix: string): void {
  const [a, b] = [0, 1].map((operand) => cpu.signed(operand, sizeOf(suffix), 0));
  cpu.setFlags(or ? { zf: (a | b) === 0n, cf: (a | b) === -1n } : { zf: (a & b) === 0n, cf: (~a & b) === 0n });
}

export const COMPUTING: Rule[] = [
  [/^vp?(andn?|x?or)(d|q|ps|pd)$/, (cpu, name, lane) => binary(cpu, lane, OPERATIONS[name])],
  [/^vp(add|sub|mull|avg|testn?m)(.)$/, (cpu, name, lane) => binary(cpu, lane, OPERATIONS[name])],
  [/^vp(cmpeq|cmpgt)(.)$/, (cpu, name, lane) => binary(cpu, lane, OPERATIONS[name], true)],
  [/^vpcmp(u?)(.)$/, (cpu, u, lane) => binary(cpu, lane, (a, b) => PREDICATES(a, b)[cpu.immediate % 8], !u)],
  [/^vp(min|max)(.)(.)$/, (cpu, name, sign, lane) => binary(cpu, lane, OPERATIONS[name], sign === 's')],
  [
    /^vp(add|sub)(u?)s(.)$/,
    (cpu, name, u, lane) => binary(cpu, lane, (a, b) => saturate(name === 'add' ? a + b : a - b, sizeOf(lane), !u), !u),
  ],
  [/^vpabs(.)$/, (cpu, lane) => cpu.produce(sizeOf(lane), (i) => absolute(cpu.signed(1, sizeOf(lane), i)))],
  [/^vpmulh(u?)w$/, (cpu, u) => binary(cpu, 'w', (a, b) => (a * b) >> 16n, !u)],
  [/^vpmulhrsw$/, (cpu) => binary(cpu, 'w', (a, b) => (((a * b) >> 14n) + 1n) >> 1n, true)],
  [/^vpmul(u?)dq$/, (cpu, u) => binary(cpu, 'q', (a, b) => low32(a, !u) * low32(b, !u))],
  [
    /^vpmaddwd$/,
    (cpu) => cpu.touchAll().produce(4, (i) => sum(2, (j) => cpu.signed(1, 2, 2 * i + j) * cpu.signed(2, 2, 2 * i + j))),
  ],
  [
    /^vpmaddubsw$/,
    (cpu) => {
      const product = (index: number) => cpu.lane(1, 1, index) * cpu.signed(2, 1, index);
      cpu.touchAll().produce(2, (i) => saturate(product(2 * i) + product(2 * i + 1), 2, true));
    },
  ],
  [
    /^vpsadbw$/,
    (cpu) => cpu.produce(8, (i) => sum(8, (j) => absolute(cpu.lane(1, 1, 8 * i + j) - cpu.lane(2, 1, 8 * i + j)))),
  ],
  [/^vpternlog(.)$/, ternary],
  [/^vps(ll|rl|ra)(v?)(.)$/, shiftLanes],
  [/^vpro([lr])(v?)(.)$/, rotate],
  [/^vpsh([lr])d(.)$/, shiftPairs],
  [/^vpmov(u?)s([wdq])(.)$/, narrow],
  [/^vpack(.)s(.)(.)$/, pack],
  [/^vpmov(.)2m$/, (cpu, lane) => cpu.produce(sizeOf(lane), (i) => cpu.signed(1, sizeOf(lane), i) < 0n)],
  [/^vpmovm2(.)$/, (cpu, lane) => cpu.produce(sizeOf(lane), (i) => -((cpu.lane(1, 8, 0) >> BigInt(i)) & 1n))],
  [/^k(andn?|or|xn?or|add)(.)$/, (cpu, name, lane) => onMasks(cpu, lane, OPERATIONS[name])],
  [/^k(mov|not)(.)$/, (cpu, name, lane) => onMasks(cpu, lane, (a) => (name === 'not' ? ~a : a))],
  [/^kshift(.)(.)$/, (cpu, side, lane) => onMasks(cpu, lane, (a, count) => shift(`${side}l`, a, count))],
  [
    /^kunpck(.)(.)$/,
    (cpu, half, lane) => onMasks(cpu, lane, (a) => (a << BigInt(8 * sizeOf(half))) | cpu.lane(2, sizeOf(half), 0)),
  ],
  [/^k(or|)test(.)$/, testMasks],
  // Outside a transaction. No AVX-512 instruction, but few CPUs have it.
  [/^xtest$/, (cpu) => cpu.setFlags({ zf: true })],
];
