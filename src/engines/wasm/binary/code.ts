/** WebAssembly's scalar instructions, as functions from operand code to result code. */

/** Bytes, nested freely. An expression is evaluated each time that it is used. */
export type Bytecode = number | readonly Bytecode[];

export const VALUE_TYPES = { i32: 0x7f, i64: 0x7e, f64: 0x7c, v128: 0x7b } as const;
export type ValueType = keyof typeof VALUE_TYPES;

export function unsigned(value: number): number[] {
  const bytes: number[] = [];
  let rest = value;
  for (; rest > 0x7f; rest >>>= 7) bytes.push((rest & 0x7f) | 0x80);
  bytes.push(rest);
  return bytes;
}

function signed(value: bigint): number[] {
  const bytes: number[] = [];
  let rest = value;
  for (; rest < -64n || rest > 63n; rest >>= 7n) bytes.push(Number(rest & 0x7fn) | 0x80);
  bytes.push(Number(rest & 0x7fn));
  return bytes;
}

export function flatten(code: Bytecode, into: number[] = []): number[] {
  if (typeof code === 'number') into.push(code);
  else for (let index = 0; index < code.length; index++) flatten(code[index], into);
  return into;
}

export const unary =
  (opcode: Bytecode) =>
  (a: Bytecode): Bytecode => [a, opcode];
export const binary =
  (opcode: Bytecode) =>
  (a: Bytecode, b: Bytecode): Bytecode => [a, b, opcode];
export const load =
  (opcode: Bytecode) =>
  (address: Bytecode, offset = 0): Bytecode => [address, opcode, 0, unsigned(offset)];
export const store =
  (opcode: Bytecode) =>
  (address: Bytecode, value: Bytecode, offset = 0): Bytecode => [address, value, opcode, 0, unsigned(offset)];

/** Both integer types number their comparisons, and their arithmetic, in the same order. */
function integerOperations(compare: number, compute: number) {
  return {
    eqz: unary(compare),
    eq: binary(compare + 1),
    ne: binary(compare + 2),
    lt_s: binary(compare + 3),
    lt_u: binary(compare + 4),
    gt_s: binary(compare + 5),
    gt_u: binary(compare + 6),
    le_s: binary(compare + 7),
    le_u: binary(compare + 8),
    ge_s: binary(compare + 9),
    ge_u: binary(compare + 10),
    clz: unary(compute),
    ctz: unary(compute + 1),
    popcnt: unary(compute + 2),
    add: binary(compute + 3),
    sub: binary(compute + 4),
    mul: binary(compute + 5),
    div_s: binary(compute + 6),
    div_u: binary(compute + 7),
    rem_s: binary(compute + 8),
    rem_u: binary(compute + 9),
    and: binary(compute + 10),
    or: binary(compute + 11),
    xor: binary(compute + 12),
    shl: binary(compute + 13),
    shr_s: binary(compute + 14),
    shr_u: binary(compute + 15),
    rotl: binary(compute + 16),
    rotr: binary(compute + 17),
  };
}

export const i32 = {
  ...integerOperations(0x45, 0x67),
  const: (value: number): Bytecode => [0x41, signed(BigInt(value | 0))],
  wrap: unary(0xa7),
  load: load(0x28),
  load8_u: load(0x2d),
  store: store(0x36),
  store8: store(0x3a),
};

export const i64 = {
  ...integerOperations(0x50, 0x79),
  const: (value: number | bigint): Bytecode => [0x42, signed(BigInt.asIntN(64, BigInt(value)))],
  trunc_s: unary(0xb0),
  extend_s: unary(0xac),
  extend_u: unary(0xad),
  extend8_s: unary(0xc2),
  extend16_s: unary(0xc3),
  extend32_s: unary(0xc4),
  load: load(0x29),
  load8_u: load(0x31),
  load16_u: load(0x33),
  load32_u: load(0x35),
  store: store(0x37),
  store8: store(0x3c),
  store16: store(0x3d),
  store32: store(0x3e),
};

export const f64 = { convert_s: unary(0xb9), load: load(0x2b) };

export const memory = {
  copy: (to: Bytecode, from: Bytecode, size: Bytecode): Bytecode => [to, from, size, 0xfc, 10, 0, 0],
  fill: (to: Bytecode, byte: Bytecode, size: Bytecode): Bytecode => [to, byte, size, 0xfc, 11, 0],
};

/** Both values are evaluated. */
export const select = (condition: Bytecode, then: Bytecode, otherwise: Bytecode): Bytecode => [
  then,
  otherwise,
  condition,
  0x1b,
];
export const call = (index: number, ...operands: Bytecode[]): Bytecode => [operands, 0x10, unsigned(index)];
export const ret = (value: Bytecode): Bytecode => [value, 0x0f];
export const UNREACHABLE: Bytecode = 0x00;
/** The base for a load or store at a fixed offset. */
export const ZERO: Bytecode = i32.const(0);
