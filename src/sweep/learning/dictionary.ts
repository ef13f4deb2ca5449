/** The constants in some code, as the pieces of data that they may be compared with. */
import type { Routine } from '../../objects/routine.ts';
import type { Instruction } from '../../x86/instruction.ts';
import { instructionsOf } from '../coverage/coverage.ts';
import { distinct, type Piece, pieceOf } from './corpus.ts';

const MOST_OF_EACH = 96;
/** So many offsets and limits are tried in pairs, since a compiler tests a range as `x - low <= span`. */
const MOST_PAIRED = 12;

const immediatesOf = (instructions: readonly Instruction[], mnemonics: RegExp): bigint[] => [
  ...new Set(
    instructions
      .filter(({ mnemonic }) => mnemonics.test(mnemonic))
      .flatMap(({ operands, mnemonic }) =>
        operands.flatMap((each) => {
          if (each.kind === 'memory' && mnemonic === 'lea') return BigInt.asIntN(32, each.displacement);
          return each.kind === 'immediate' ? BigInt.asIntN(8 * each.size, each.value) : [];
        }),
      ),
  ),
];

/** The elements of the constants that it loads from its own image, such as vectors to compare with. */
function loadedBy(
  { program: { base, image } }: Routine,
  instructions: readonly Instruction[],
  element: number,
): bigint[] {
  return instructions
    .flatMap(({ operands }) => operands)
    .flatMap((each) => {
      if (each.kind !== 'memory' || each.base !== undefined || each.index !== undefined) return [];
      const start = Number(each.displacement) - base;
      const bytes = start >= 0 ? image.subarray(start, start + Math.min(each.size, 16)) : new Uint8Array(0);
      return Array.from({ length: Math.floor(bytes.length / element) }, (_, index) =>
        bytes
          .subarray(index * element, (index + 1) * element)
          .reduceRight((sum, byte) => (sum << 8n) | BigInt(byte), 0n),
      );
    });
}

/** A constant of several elements, such as "\r\n", in both orders. */
function wordsOf(value: bigint, element: number): Piece[] {
  const whole = pieceOf(value, 8);
  const padding = value < 0n ? 0xff : 0;
  const size = Math.ceil((whole.findLastIndex((byte) => byte !== padding) + 1) / element) * element;
  return size > element ? [whole.slice(0, size), whole.slice(0, size).reverse()] : [];
}

export const extremesOf = (element: number): Piece[] => {
  const sign = 1n << BigInt(8 * element - 1);
  return [-1n, sign, sign - 1n, 0n, 1n].map((value) => pieceOf(value, element));
};

export function dictionaryOf(routines: readonly Routine[], element: number): { values: Piece[]; words: Piece[] } {
  const found = routines.map((routine) => {
    const instructions = instructionsOf(routine);
    const compared = immediatesOf(instructions, /^cmp$/);
    const offsets = immediatesOf(instructions, /^(sub|add|lea)$/);
    const others = immediatesOf(instructions, /^(mov|xor|and|or|test)$/);
    const lows = offsets.map((each) => (each < 0n ? -each : each));
    const highs = lows.slice(0, MOST_PAIRED).flatMap((low) => compared.slice(0, MOST_PAIRED).map((span) => low + span));
    const values = [
      compared,
      loadedBy(routine, instructions, element),
      others,
      offsets.map((each) => -each),
      lows,
      highs,
    ];
    const some = (list: bigint[]): bigint[] => [...new Set(list)].slice(0, MOST_OF_EACH);
    return {
      values: values
        .flatMap(some)
        .flatMap((value) => [value, value + 1n, value - 1n].map((each) => pieceOf(each, element))),
      words: [compared, others].flatMap(some).flatMap((value) => wordsOf(value, element)),
    };
  });
  return {
    values: distinct([...extremesOf(element), ...found.flatMap(({ values }) => values)]),
    words: distinct(found.flatMap(({ words }) => words)),
  };
}
