/** pcmpistri and its kin. Sets of elements are i32s, one bit an element. */
import type { Value } from '../../ir/nodes.ts';
import { i32, i64, LANES, select, v128, ZEROS } from '../../ir/values.ts';
import { RAX, RCX, RDX } from '../../x86/registers.ts';
import { lowOnes, signExtend } from '../bits.ts';
import { type Context, gpr } from '../context.ts';
import { greater, isZero, pick, spreadBits } from '../lanes.ts';
import type { Meaning, Specs } from '../spec.ts';
import { withAvx } from '../vector-specs.ts';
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
  elements: Value;
  /** The elements before the end. */
  valid: Value;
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
type Aggregation = (c: Context, mode: Mode, pattern: Text, text: Text) => Value;

/** Folds over the whole groups of `size` elements in the pattern. Each element comes as a vector of copies. */
function fold(
  c: Context,
  { lane, count }: Mode,
  pattern: Text,
  size: number,
  start: number,
  step: (sofar: Value, group: Value[], position: number) => Value,
): Value {
  let result = i32.const(start);
  for (let position = 0; position < count; position += size) {
    const group = Array.from({ length: size }, (_, member) =>
      pick(pattern.elements, ZEROS, lane, () => position + member),
    );
    const isWhole = i32.and(pattern.valid, i32.const(1 << (position + size - 1)));
    result = c.keep(select(isWhole, step(result, group, position), result));
  }
  return result;
}

const complement = (set: Value): Value => i32.xor(set, i32.const(-1));

/** The elements of the text, before its end, that equal those of a vector. */
const equalIn = (text: Text, { lane }: Mode, other: Value): Value =>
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
    i32.and(starts, i32.shr_u(i32.or(equalIn(text, mode, wanted), i32.const(-1 << mode.count)), i32.const(position))),
  );

const AGGREGATIONS = [equalAny, ranges, equalEach, equalOrdered];

/** Gives an operand's elements before its end. `register` is the one that would state its length. */
type Measure = (c: Context, mode: Mode, elements: Value, register: number) => Value;

const untilZero: Measure = (c, { lane, count }, elements) => {
  const ends = c.keep(i32.or(LANES[lane].bitmask(isZero(elements, lane)), i32.const(1 << count)));
  return i32.and(i32.sub(ends, i32.const(1)), complement(ends));
};

const stated =
  (size: number): Measure =>
  (c, { count }, _, register) => {
    const value = signExtend(c.read(gpr(register, size)), size);
    const magnitude = c.keep(select(i64.lt_s(value, i64.const(0)), i64.sub(i64.const(0), value), value));
    return i32.and(i32.wrap(lowOnes(magnitude)), i32.const((1 << count) - 1));
  };

type Output = (c: Context, mode: Mode, matches: Value) => void;

const index: Output = (c, { count, alternative }, matches) => {
  const position = alternative ? i32.sub(i32.const(31), i32.clz(matches)) : i32.ctz(matches);
  c.write(gpr(RCX, 4), i64.extend_u(select(matches, position, i32.const(count))));
};

const mask: Output = (c, { lane, alternative }, matches) => {
  const bits = i64.extend_u(matches);
  writeVector(c, xmm0, [alternative ? spreadBits(bits, lane, 0) : v128.from(bits)]);
};

const comparing =
  (measure: Measure, output: Output): Meaning =>
  (c) => {
    const mode = modeOf(c.immediate());
    const [pattern, text] = [RAX, RDX].map((register, operand): Text => {
      const [elements] = readVector(c, c.operands[operand], { aligned: false });
      return { elements, valid: c.keep(measure(c, mode, elements, register)) };
    });
    const every = i32.const((1 << mode.count) - 1);
    const found = i32.and(AGGREGATIONS[mode.aggregation](c, mode, pattern, text), every);
    const matches = c.keep(mode.negated ? i32.xor(found, mode.onlyValid ? text.valid : every) : found);
    const ends = ({ valid }: Text): Value => i32.ne(valid, every);
    c.setFlags({
      cf: i32.ne(matches, i32.const(0)),
      zf: ends(text),
      sf: ends(pattern),
      of: i32.and(matches, i32.const(1)),
    });
    output(c, mode, matches);
  };

/** The decoder adds 64 to the mnemonics of the forms that take their lengths from rax and rdx. */
export const vectorStrings: Specs = withAvx({
  pcmpistri: comparing(untilZero, index),
  pcmpistrm: comparing(untilZero, mask),
  pcmpestri: comparing(stated(4), index),
  pcmpestrm: comparing(stated(4), mask),
  pcmpestri64: comparing(stated(8), index),
  pcmpestrm64: comparing(stated(8), mask),
});
