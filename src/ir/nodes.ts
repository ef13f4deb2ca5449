/**
 * The IR: what one instruction does, as plain data that any engine or analysis can read.
 *
 * An instruction is a straight list of statements. Nothing in it branches on data: a choice is a `select`, and an
 * access that may not happen has a `selection`. The only loop is that of a repeated string instruction.
 */
import type { Flag } from '../x86/registers.ts';

/** A truth value is an i32 of 0 or 1. A condition is any i32, and holds unless it is 0. */
export type Type = 'i32' | 'i64' | 'v128';

/** In bytes. Lane 0 is the lowest. */
export type LaneSize = 1 | 2 | 4 | 8;

/** State that instructions change in passing, and that a calling convention cares about. */
export type Status =
  /** i32. 1 while the upper halves of ymm0–15 are in use. */
  | 'upperDirty'
  /** i32. */
  | 'mxcsr'
  /** i32. */
  | 'x87Control'
  /** i32. 1 while the x87 stack is not empty. Only Unicorn runs instructions that fill it. */
  | 'x87InUse'
  /** i32, laid out as RFLAGS: the bits of SYSTEM_FLAGS. */
  | 'systemFlags'
  /** i64. The address of the last instruction that made a non-temporal store, or 0 if a fence has followed it. */
  | 'unfencedStore';

export type Register =
  /** All 64 bits. In 32-bit mode the upper half is zero. */
  | { op: 'gpr'; type: 'i64'; index: number }
  | { op: 'flag'; type: 'i32'; flag: Flag }
  | { op: 'mask'; type: 'i64'; index: number }
  /** One of the four 16-byte parts of a zmm register. */
  | { op: 'vector'; type: 'v128'; index: number; part: number }
  | { op: 'status'; type: 'i32' | 'i64'; name: Status };

/** Holds what one `let` or `load` gave it. The ids within an instruction count up from 0. */
export interface Temporary {
  op: 'temporary';
  type: Type;
  id: number;
}

/** `clz` and `ctz` of 0 give the width. `eqz` gives a truth value, `wrap` an i64's low half, `extend_u` an i64. */
export type UnaryOperator = 'eqz' | 'clz' | 'ctz' | 'popcnt' | 'wrap' | 'extend_u';

/** Both operands have one type, which may be v128 for `and`, `or` and `xor`. A shift takes its count modulo the width. */
export type BinaryOperator = 'add' | 'sub' | 'mul' | 'and' | 'or' | 'xor' | 'shl' | 'shr_u' | 'shr_s' | Comparison;
/** These give a truth value. */
export type Comparison = 'eq' | 'lt_u' | 'lt_s';

/**
 * A comparison fills each lane with ones or zeros. `sat` clamps to the lane's range; `avgr_u` is (a + b + 1) >> 1.
 * values.ts says which sizes of lane have which operators.
 */
export type LaneOperator =
  'add' | 'sub' | 'mul' | 'eq' | 'avgr_u' | `${'gt' | 'min' | 'max' | 'add_sat' | 'sub_sat'}_${'s' | 'u'}`;
export type ShiftOperator = 'shl' | 'shr_u' | 'shr_s';

/** A value has no effects. The registers in it are read when the statement that holds it runs. */
export type Value =
  | Register
  | Temporary
  /** Unsigned. */
  | { op: 'const'; type: 'i32' | 'i64'; value: bigint }
  | { op: 'bytes'; type: 'v128'; bytes: readonly number[] }
  /** Any truth value, and perhaps another each time: the manuals leave this flag undefined. */
  | { op: 'undefined'; type: 'i32'; flag: Flag }
  | { op: UnaryOperator; type: 'i32' | 'i64'; a: Value }
  | { op: BinaryOperator; type: Type; a: Value; b: Value }
  /** Copies the top bit of the low `size` bytes upward. */
  | { op: 'sign_extend'; type: 'i64'; size: 1 | 2 | 4; a: Value }
  /** The unsigned 128 bits `high`:`low` over `divisor`. An earlier `stop` has made sure that `high` is less than `divisor`. */
  | { op: 'quotient'; type: 'i64'; high: Value; low: Value; divisor: Value }
  /** `a` if the condition holds, else `b`. */
  | { op: 'select'; type: Type; condition: Value; a: Value; b: Value }
  /** The bits of `a` where `mask` has a 1, and those of `b` elsewhere. */
  | { op: 'bitselect'; type: 'v128'; mask: Value; a: Value; b: Value }
  | { op: 'lanewise'; type: 'v128'; operator: LaneOperator; size: LaneSize; a: Value; b: Value }
  /** Shifts every lane by one i32, modulo the lane's width. */
  | { op: 'shift_lanes'; type: 'v128'; operator: ShiftOperator; size: LaneSize; a: Value; count: Value }
  /** Byte i is byte `sources[i]` of `a`, or from 16 up, of `b`. */
  | { op: 'shuffle'; type: 'v128'; a: Value; b: Value; sources: readonly number[] }
  /** Byte i is the byte of `a` that byte i of `b` names, or 0 if that is over 15. */
  | { op: 'swizzle'; type: 'v128'; a: Value; b: Value }
  /** The low `size` bytes of an i64, in every lane. */
  | { op: 'splat'; type: 'v128'; size: LaneSize; a: Value }
  /** An i64 in the low half, and zeros above it. */
  | { op: 'to_vector'; type: 'v128'; a: Value }
  /** One lane, zero-extended. */
  | { op: 'lane'; type: 'i64'; size: LaneSize; index: number; a: Value }
  /** Bit i is the top bit of lane i. */
  | { op: 'bitmask'; type: 'i32'; size: LaneSize; a: Value }
  /** Lane i is all ones if bit i of an i64 is set, and else zero. */
  | { op: 'spread'; type: 'v128'; size: LaneSize; a: Value };

/** The elements of `lane` bytes that an access touches: an i64 with a bit for each, and none set beyond the last. */
export interface Selection {
  bits: Value;
  lane: LaneSize;
}

/**
 * One access of `size` bytes at an i64 address. With a selection, each run of selected elements is an access, and
 * the rest are not touched. The data is one i64 if `size` is under 16 and there is no selection; else v128s, lowest first.
 */
interface MemoryAccess {
  address: Value;
  size: number;
  selection?: Selection;
}

/** An i64 is zero-extended. Bytes that were not selected may be given any value: they never reach a result. */
export interface Load extends MemoryAccess {
  kind: 'load';
  into: Temporary[];
}

/** Stores the low `size` bytes of the data. */
export interface Store extends MemoryAccess {
  kind: 'store';
  data: Value[];
}

/** Why an instruction cannot finish. */
export const FAULTS = [
  'misaligned',
  'divide',
  'invalid',
  'privileged',
  'breakpoint',
  /** The processor's level lacks it. */
  'absent',
  /** It sets a reserved bit of MXCSR, or names a control register that does not exist. */
  'reserved',
  /** It sets the trap flag. */
  'single-step',
  /** It makes a misaligned access while the alignment-check flag is set. */
  'alignment-check',
  /** It cannot be run faithfully, or it overlaps a gap in the program. */
  'unsupported',
] as const;
export type Fault = (typeof FAULTS)[number];

/** Runs the body while `condition` holds, and leaves early if `until` holds after a round. */
export interface Repeat {
  kind: 'repeat';
  condition: Value;
  body: Statement[];
  until?: Value;
}

export type Statement =
  | { kind: 'let'; into: Temporary; value: Value }
  | { kind: 'set'; register: Register; value: Value }
  | Load
  | Store
  /** Ends the run if the condition holds. */
  | { kind: 'stop'; condition: Value; fault: Fault }
  | Repeat;

/** All that an instruction does. Where control goes is the instruction's `flow`, with `target` or `next`. */
export interface Effect {
  statements: Statement[];
  /** How many temporaries the statements use. */
  temporaries: number;
  /**
   * Evaluated after the statements. For a conditional branch, whether it is taken.
   * For a return, or an indirect jump or call, the address that it goes to.
   */
  control?: Value;
  /** Laid out as RFLAGS: the flags that it always sets, so that their earlier values matter only if it reads them. */
  overwrittenFlags: number;
}

/** The values that a value is computed from. */
export function inputsOf(value: Value): Value[] {
  if (value.op === 'quotient') return [value.high, value.low, value.divisor];
  if (value.op === 'select') return [value.condition, value.a, value.b];
  if (value.op === 'bitselect') return [value.mask, value.a, value.b];
  if (value.op === 'shift_lanes') return [value.a, value.count];
  return 'b' in value ? [value.a, value.b] : 'a' in value ? [value.a] : [];
}
