/** The IR's values in WebAssembly. */
import type { LaneOperator, LaneSize, Value } from '../../ir/nodes.ts';
import { STATE } from '../state.ts';
import { type Bytecode, i32, i64, select } from './binary/code.ts';
import type { Local } from './binary/function.ts';
import { LANES, v128, ZEROS } from './binary/simd.ts';
import { type Frame, flagIn } from './frame.ts';

type Binary = (a: Bytecode, b: Bytecode) => Bytecode;

const INTEGERS = { i32, i64 };
const SIGN_EXTEND = { 1: i64.extend8_s, 2: i64.extend16_s, 4: i64.extend32_s };
const QUADWORD_SIGNS = v128.const((byte) => (byte % 8 === 7 ? 0x80 : 0));

const splat = (value: Bytecode, size: LaneSize): Bytecode => LANES[size].splat(size === 8 ? value : i32.wrap(value));

function lanewise(operator: LaneOperator, size: LaneSize, a: Bytecode, b: Bytecode): Bytecode {
  if (operator === 'gt_u' && size === 8) return LANES[8].gt_s(v128.xor(a, QUADWORD_SIGNS), v128.xor(b, QUADWORD_SIGNS));
  return (LANES[size] as unknown as Record<LaneOperator, Binary>)[operator](a, b);
}

/** A lane is all ones where its bit of an i64 is set. */
export function spread(bits: Bytecode, size: LaneSize): Bytecode {
  const copies = size === 1 ? v128.shuffle(splat(bits, 2), ZEROS, (byte) => byte >> 3) : splat(bits, size);
  const places = v128.const((byte) => (byte % size === 0 ? 1 << ((byte / size) % 8) : 0));
  return LANES[size].eq(v128.and(copies, places), places);
}

/** WebAssembly divides only 64 bits, so a wider dividend goes bit by bit. */
function quotient(frame: Frame, high: Bytecode, low: Bytecode, by: Bytecode): Bytecode {
  const { f } = frame;
  const [remainder, result, divisor] = [high, low, by].map((value) => frame.variable('i64', value));
  const [one, top] = [i64.const(1), i64.const(63)];
  const bitByBit = (): void => {
    const steps = frame.variable('i32', i32.const(64));
    f.while(steps.get, () => {
      const carried = frame.variable('i32', i32.wrap(i64.shr_u(remainder.get, top)));
      f.emit(remainder.set(i64.or(i64.shl(remainder.get, one), i64.shr_u(result.get, top))));
      f.emit(result.set(i64.shl(result.get, one)), steps.set(i32.sub(steps.get, i32.const(1))));
      f.if(i32.or(carried.get, i64.ge_u(remainder.get, divisor.get)), () => {
        f.emit(remainder.set(i64.sub(remainder.get, divisor.get)), result.set(i64.or(result.get, one)));
      });
    });
  };
  f.if(i64.eqz(remainder.get), () => f.emit(result.set(i64.div_u(result.get, divisor.get))), bitByBit);
  return result.get;
}

/** Gives a function that lowers the values of one instruction, whose temporaries are in these locals. */
export function valueLowering(frame: Frame, temporaries: readonly Local[]): (value: Value) => Bytecode {
  return function lower(value: Value): Bytecode {
    switch (value.op) {
      case 'temporary':
        return temporaries[value.id].get;
      case 'gpr':
      case 'flag':
      case 'mask':
      case 'vector':
      case 'status':
        return frame.place(value).get;
      case 'const':
        return value.type === 'i64' ? i64.const(value.value) : i32.const(Number(value.value));
      case 'bytes':
        return v128.const((index) => value.bytes[index]);
      case 'undefined':
        return flagIn(STATE.undefinedFlags, value.flag);
      case 'wrap':
        return i32.wrap(lower(value.a));
      case 'extend_u':
        return i64.extend_u(lower(value.a));
      case 'sign_extend':
        return SIGN_EXTEND[value.size](lower(value.a));
      case 'eqz':
      case 'clz':
      case 'ctz':
      case 'popcnt':
        return INTEGERS[value.a.type as 'i32' | 'i64'][value.op](lower(value.a));
      case 'quotient':
        return quotient(frame, lower(value.high), lower(value.low), lower(value.divisor));
      case 'select':
        return select(lower(value.condition), lower(value.a), lower(value.b));
      case 'bitselect':
        return v128.bitselect(lower(value.mask), lower(value.a), lower(value.b));
      case 'lanewise':
        return lanewise(value.operator, value.size, lower(value.a), lower(value.b));
      case 'shift_lanes':
        return LANES[value.size][value.operator](lower(value.a), lower(value.count));
      case 'shuffle':
        return v128.shuffle(lower(value.a), lower(value.b), (index) => value.sources[index]);
      case 'swizzle':
        return v128.swizzle(lower(value.a), lower(value.b));
      case 'splat':
        return splat(lower(value.a), value.size);
      case 'to_vector':
        return LANES[8].replace(ZEROS, 0, lower(value.a));
      case 'lane': {
        const lane = LANES[value.size].extract(lower(value.a), value.index);
        return value.size === 8 ? lane : i64.extend_u(lane);
      }
      case 'bitmask':
        return LANES[value.size].bitmask(lower(value.a));
      case 'spread':
        return spread(lower(value.a), value.size);
      default: {
        const { op, a, b } = value;
        const operation = a.type === 'v128' ? v128[op as 'and' | 'or' | 'xor'] : INTEGERS[a.type][op];
        return operation(lower(a), lower(b));
      }
    }
  };
}
