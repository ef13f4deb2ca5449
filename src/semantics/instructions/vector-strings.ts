/** pcmpistri and its kin. Sets of elements are i32s, one bit an element. */
import { type Code, i32, i64, select } from '../../engines/wasm/binary/code.ts';
import { i8x16, LANES, lanesOf, v128 } from '../../engines/wasm/binary/simd.ts';
import { RAX, RCX, RDX } from '../../x86/registers.ts';
import { signExtend } from '../bits.ts';
import { type Context, gpr } from '../context.ts';
import type { Entries, Meaning } from '../entry.ts';
import { fromInteger, greater, isZero, spreadBits } from '../lanes.ts';
import { withAvx } from '../vector-entries.ts';
import { readVector, writeVector, xmm0 } from '../vectors.ts';

/** The fields of the immediate. */
interface Mode {
  lane: 1 | 2;
  count: number;
  signed: boolean;
  aggregation: number;
  negated: boolean;
  /** Negation spares the elements past the end of the text. */
  onlyValid: boolean;
  /** The last index rather than the first, or a mask of lanes rather than of bits. */
  alternative: boolean;
}

interface Text {
  elements: Code;
  length: Code;
  /** The elements before the end. */
  valid: Code;
}

function modeOf(control: number): Mode {
  const bit = (position: number): boolean => ((control >> position) & 1) === 1;
  const lane = bit(0) ? 2 : 1;
  const aggregation = (control >> 2) & 3;
  return {
    lane,
    count: 16 / lane,
    signed: bit(1),
    aggregation,
    negated: bit(4),
    onlyValid: bit(5),
    alternative: bit(6),
  };
}

/** Gives the elements of the text that match. Bits past the last element may hold anything. */
type Aggregation = (c: Context, mode: Mode, pattern: Text, text: Text) => Code;

/** Folds over the whole groups of `size` elements in the pattern. Each element comes as a vector of copies. */
function fold(
  c: Context,
  { lane }: Mode,
  pattern: Text,
  size: number,
  start: number,
  step: (sofar: Code, group: Code[], position: Code) => Code,
): Code {
  const [result, position] = [c.variable('i32', i32.const(start)), c.variable('i32', i32.const(0))];
  const following = i32.add(position.get, i32.const(size));
  const copies = (member: number): Code => {
    const first = i8x16.splat(i32.mul(position.get, i32.const(lane)));
    const offsets = lanesOf(1, (byte) => member * lane + (byte % lane));
    return v128.swizzle(pattern.elements, i8x16.add(first, offsets));
  };
  c.f.while(i32.le_u(following, pattern.length), () => {
    const group = Array.from({ length: size }, (_, member) => copies(member));
    c.f.emit(result.set(step(result.get, group, position.get)), position.set(following));
  });
  return result.get;
}

const complement = (set: Code): Code => i32.xor(set, i32.const(-1));

/** The elements of the text, before its end, that equal those of a vector. */
const equalIn = (text: Text, { lane }: Mode, other: Code): Code =>
  i32.and(LANES[lane].bitmask(LANES[lane].eq(text.elements, other)), text.valid);

const equalAny: Aggregation = (c, mode, pattern, text) =>
  fold(c, mode, pattern, 1, 0, (found, [wanted]) => i32.or(found, equalIn(text, mode, wanted)));

const ranges: Aggregation = (c, mode, pattern, { elements, valid }) =>
  fold(c, mode, pattern, 2, 0, (found, [low, high]) => {
    const { lane, signed } = mode;
    const outside = v128.or(greater(low, elements, lane, signed), greater(elements, high, lane, signed));
    return i32.or(found, i32.and(complement(LANES[lane].bitmask(outside)), valid));
  });

/** Past the ends of both, elements count as equal. */
const equalEach: Aggregation = (_, mode, pattern, text) =>
  i32.or(i32.and(equalIn(text, mode, pattern.elements), pattern.valid), complement(i32.or(pattern.valid, text.valid)));

/** Whatever of the pattern hangs over the end of the register counts as matching. */
const equalOrdered: Aggregation = (c, mode, pattern, text) =>
  fold(c, mode, pattern, 1, -1, (starts, [wanted], position) =>
    i32.and(starts, i32.shr_u(i32.or(equalIn(text, mode, wanted), i32.const(-1 << mode.count)), position)),
  );

const AGGREGATIONS = [equalAny, ranges, equalEach, equalOrdered];

/** How long an operand is. `register` is the one that would state it. */
type Measure = (c: Context, mode: Mode, elements: Code, register: number) => Code;

const untilZero: Measure = (_, { lane, count }, elements) =>
  i32.ctz(i32.or(LANES[lane].bitmask(isZero(elements, lane)), i32.const(1 << count)));

const stated =
  (size: number): Measure =>
  (c, { count }, _, register) => {
    const value = signExtend(c.read(gpr(register, size)), size);
    const magnitude = c.keep(select(i64.lt_s(value, i64.const(0)), i64.sub(i64.const(0), value), value));
    return select(i64.lt_u(magnitude, i64.const(count)), i32.wrap(magnitude), i32.const(count));
  };

type Output = (c: Context, mode: Mode, matches: Code) => void;

const index: Output = (c, { count, alternative }, matches) => {
  const position = alternative ? i32.sub(i32.const(31), i32.clz(matches)) : i32.ctz(matches);
  c.write(gpr(RCX, 4), i64.extend_u(select(matches, position, i32.const(count))));
};

const mask: Output = (c, { lane, alternative }, matches) => {
  const bits = i64.extend_u(matches);
  writeVector(c, xmm0, [alternative ? spreadBits(bits, lane, 0) : fromInteger(bits)]);
};

const comparing =
  (measure: Measure, output: Output): Meaning =>
  (c) => {
    const mode = modeOf(c.immediate());
    const [pattern, text] = [RAX, RDX].map((register, operand): Text => {
      const [elements] = readVector(c, c.operands[operand], { aligned: false });
      const length = c.keep(measure(c, mode, elements, register), 'i32');
      return { elements, length, valid: c.keep(complement(i32.shl(i32.const(-1), length)), 'i32') };
    });
    const every = i32.const((1 << mode.count) - 1);
    const found = i32.and(AGGREGATIONS[mode.aggregation](c, mode, pattern, text), every);
    const matches = c.keep(mode.negated ? i32.xor(found, mode.onlyValid ? text.valid : every) : found, 'i32');
    const ends = ({ length }: Text): Code => i32.lt_u(length, i32.const(mode.count));
    c.setFlags({
      cf: i32.ne(matches, i32.const(0)),
      zf: ends(text),
      sf: ends(pattern),
      of: i32.and(matches, i32.const(1)),
    });
    output(c, mode, matches);
  };

/** The decoder adds 64 to the mnemonics of the forms that take their lengths from rax and rdx. */
export const vectorStrings: Entries = withAvx({
  pcmpistri: comparing(untilZero, index),
  pcmpistrm: comparing(untilZero, mask),
  pcmpestri: comparing(stated(4), index),
  pcmpestrm: comparing(stated(4), mask),
  pcmpestri64: comparing(stated(8), index),
  pcmpestrm64: comparing(stated(8), mask),
});
