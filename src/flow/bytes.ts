/** Which bytes each byte of an IR value depends on. It may name too many, but never too few. */
import type { Load, Value } from '../ir/nodes.ts';
import { constantDatum, type Datum, given, rootOf } from './datum.ts';

export const SIZES = { i32: 4, i64: 8, v128: 16 };
const CONSTANTS = Array.from({ length: 256 }, (_, value) => constantDatum(value));
const [ZERO, ONES] = [CONSTANTS[0], CONSTANTS[255]];

function times(count: number, make: (index: number) => Datum): Datum[] {
  const bytes: Datum[] = [];
  for (let index = 0; index < count; index++) bytes.push(make(index));
  return bytes;
}

export const padded = (bytes: readonly Datum[], size: number): Datum[] => times(size, (index) => bytes[index] ?? ZERO);

export function constantBytes(value: bigint, size: number): Datum[] {
  const halves = [value, value >> 32n].map((each) => Number(BigInt.asUintN(32, each)));
  return times(size, (index) => CONSTANTS[(halves[index >> 2] >> (8 * index)) & 255]);
}

/** Shares a load's bytes out among its temporaries. */
export const loadedInto = ({ into }: Load, bytes: readonly Datum[]): Datum[][] =>
  into.map(({ type }, index) => padded(bytes.slice(16 * index), SIZES[type]));

const areSame = (a: Datum[], b: Datum[]): boolean => a.every((each, index) => rootOf(each) === rootOf(b[index]));

/** The low byte is enough for a shift's count. */
function shifted(op: string, a: Datum[], count: Datum, mix: (inputs: Datum[]) => Datum): Datum[] {
  if (count.constant === undefined) return Array(a.length).fill(mix([...a, count]));
  const bits = count.constant % (8 * a.length);
  const direction = op === 'shl' ? -1 : 1;
  const beyond = op === 'shr_s' ? mix([a[a.length - 1]]) : ZERO;
  return times(a.length, (index) => {
    const [near, far] = [0, 1].map((extra) => a[index + direction * ((bits >> 3) + extra)] ?? beyond);
    if (bits % 8 === 0) return near;
    return near.constant === 0 && far.constant === 0 ? ZERO : mix([near, far]);
  });
}

function bitwise(op: string, a: Datum, b: Datum, mix: (inputs: Datum[]) => Datum): Datum {
  const [neutral, absorbing] = op === 'and' ? [255, 0] : [0, op === 'or' ? 255 : -1];
  if (a.constant === neutral || b.constant === absorbing) return b;
  if (b.constant === neutral || a.constant === absorbing) return a;
  if (rootOf(a) === rootOf(b)) return op === 'xor' ? ZERO : a;
  return mix([a, b]);
}

/** `operands` has the bytes of each of the value's inputs. */
export function bytesOf(value: Value, operands: Datum[][], step: number): Datum[] {
  const size = SIZES[value.type];
  const mix = (inputs: Datum[]): Datum => ({ step, inputs });
  const [a, b, c] = operands;
  switch (value.op) {
    case 'const':
      return constantBytes(value.value, size);
    case 'bytes':
      return value.bytes.map((byte) => CONSTANTS[byte]);
    case 'undefined':
      return padded([given({ kind: 'undefined', key: `undefined-${value.flag}` }, step)], size);
    case 'wrap':
    case 'extend_u':
    case 'to_vector':
      return padded(a, size);
    case 'sign_extend':
      return [...a.slice(0, value.size), ...Array(size - value.size).fill(mix([a[value.size - 1]]))];
    case 'and':
    case 'or':
    case 'xor':
      return times(size, (index) => bitwise(value.op, a[index], b[index], mix));
    case 'add':
    case 'sub':
    case 'mul': {
      if (value.op === 'sub' && areSame(a, b)) return padded([], size);
      let carry = ZERO;
      return times(size, (index) => (carry = mix([a[index], b[index], carry])));
    }
    case 'shl':
    case 'shr_u':
    case 'shr_s':
      return shifted(value.op, a, b[0], mix);
    case 'eq':
    case 'lt_u':
    case 'lt_s':
      return padded([areSame(a, b) ? CONSTANTS[Number(value.op === 'eq')] : mix([...a, ...b])], size);
    case 'eqz':
    case 'clz':
    case 'ctz':
    case 'popcnt':
      return padded([mix(a)], size);
    case 'select': {
      const condition = mix(a);
      return times(size, (index) => (b[index] === c[index] ? b[index] : mix([condition, b[index], c[index]])));
    }
    case 'bitselect':
      return times(size, (index) => mix([a[index], b[index], c[index]]));
    case 'lanewise': {
      if (areSame(a, b) && /^(eq|sub|gt)/.test(value.operator))
        return Array(size).fill(value.operator === 'eq' ? ONES : ZERO);
      const lane = (bytes: Datum[], index: number) => bytes.slice(index - (index % value.size)).slice(0, value.size);
      return times(size, (index) => mix([...lane(a, index), ...lane(b, index)]));
    }
    case 'shuffle':
      return value.sources.map((source) => (source < 16 ? a[source] : b[source - 16]));
    case 'swizzle':
      return b.map((index) => (index.constant === undefined ? mix([...a, index]) : (a[index.constant] ?? ZERO)));
    case 'splat':
      return times(size, (index) => a[index % value.size]);
    case 'lane':
      return padded(a.slice(value.index * value.size, (value.index + 1) * value.size), size);
    case 'bitmask':
      return padded([mix(a.slice(0, value.size === 1 ? 8 : 16)), value.size === 1 ? mix(a.slice(8)) : ZERO], size);
    default:
      return Array(size).fill(mix(operands.flat()));
  }
}
