export interface IntegerType {
  bits: 8 | 16 | 32 | 64;
  signed: boolean;
}

export const INTEGER_TYPES = {
  int8: { bits: 8, signed: true },
  uint8: { bits: 8, signed: false },
  int16: { bits: 16, signed: true },
  uint16: { bits: 16, signed: false },
  int32: { bits: 32, signed: true },
  uint32: { bits: 32, signed: false },
  int64: { bits: 64, signed: true },
  uint64: { bits: 64, signed: false },
} as const satisfies Record<string, IntegerType>;

export type IntegerName = keyof typeof INTEGER_TYPES;
export const INTEGER_NAMES = Object.keys(INTEGER_TYPES) as IntegerName[];

export const integerNamed = (name: string): IntegerType | undefined =>
  Object.hasOwn(INTEGER_TYPES, name) ? INTEGER_TYPES[name as IntegerName] : undefined;

export const nameOfInteger = ({ bits, signed }: IntegerType): IntegerName => `${signed ? '' : 'u'}int${bits}`;

/** As a cast in C converts it. */
export const castTo = ({ bits, signed }: IntegerType, value: bigint): bigint =>
  signed ? BigInt.asIntN(bits, value) : BigInt.asUintN(bits, value);

export const leastOf = ({ bits, signed }: IntegerType): bigint => (signed ? -1n << BigInt(bits - 1) : 0n);
export const mostOf = ({ bits, signed }: IntegerType): bigint => (1n << BigInt(bits - Number(signed))) - 1n;

/** The low 32 bits of a value of that type, widened from its own, and as a signed number. */
export const lowWordOf = ({ bits, signed }: IntegerType, low: number): number =>
  bits >= 32 ? low | 0 : signed ? (low << (32 - bits)) >> (32 - bits) : low & ((1 << bits) - 1);

/** The high 32 bits of the same. */
export const highWordOf = (type: IntegerType, low: number, high: number): number =>
  type.bits === 64 ? high | 0 : type.signed ? lowWordOf(type, low) >> 31 : 0;
