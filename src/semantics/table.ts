import type { Instruction } from '../x86/instruction.ts';
import { arithmetic } from './instructions/arithmetic.ts';
import { bitManipulation } from './instructions/bit-manipulation.ts';
import { control } from './instructions/control.ts';
import { maskRegisters } from './instructions/mask-registers.ts';
import { moves } from './instructions/moves.ts';
import { multiplication } from './instructions/multiplication.ts';
import { processor } from './instructions/processor.ts';
import { savedState } from './instructions/saved-state.ts';
import { shifts } from './instructions/shifts.ts';
import { strings } from './instructions/strings.ts';
import { vectorArithmetic } from './instructions/vector-arithmetic.ts';
import { vectorBits } from './instructions/vector-bits.ts';
import { vectorComparisons } from './instructions/vector-comparisons.ts';
import { vectorCompression } from './instructions/vector-compression.ts';
import { vectorGathers } from './instructions/vector-gathers.ts';
import { vectorLogic } from './instructions/vector-logic.ts';
import { vectorMoves } from './instructions/vector-moves.ts';
import { vectorShifts } from './instructions/vector-shifts.ts';
import { vectorShuffles } from './instructions/vector-shuffles.ts';
import { vectorStrings } from './instructions/vector-strings.ts';
import { vectorWidths } from './instructions/vector-widths.ts';
import type { Spec, Specs } from './spec.ts';

/** Every instruction that has a meaning, under the heading that the manual lists it by. */
export const GROUPS: Record<string, Specs> = {
  'Moves and the stack': moves,
  'Arithmetic and logic': arithmetic,
  'Multiplication and division': multiplication,
  'Shifts and rotations': shifts,
  'Bit manipulation': bitManipulation,
  Control: control,
  'The processor and its caches': { ...processor, ...savedState },
  Strings: strings,
  'Vector moves': vectorMoves,
  'Vector gathers and scatters': vectorGathers,
  'Vector compression and expansion': vectorCompression,
  'Vector logic and blends': vectorLogic,
  'Vector arithmetic': vectorArithmetic,
  'Vector bit manipulation': vectorBits,
  'Vector comparisons': vectorComparisons,
  'Vector shifts': vectorShifts,
  'Vector shuffles': vectorShuffles,
  'Vector widening and narrowing': vectorWidths,
  'SSE4.2 string comparisons': vectorStrings,
  'Mask registers': maskRegisters,
};

const TABLE = new Map<string, Spec>(
  Object.values(GROUPS)
    .flatMap((group) => Object.entries(group))
    .map(([mnemonic, spec]) => [mnemonic, typeof spec === 'function' ? { meaning: spec } : spec]),
);

/** Nothing unless the table covers this very form of the instruction. */
export function specFor(instruction: Instruction): Spec | undefined {
  const { mnemonic, encoding, operands, flow } = instruction;
  const spec = TABLE.get(mnemonic);
  if (!spec || flow === 'trap' || encoding === 'other' || (encoding === 'evex' && !spec.evex)) return undefined;
  if (mnemonic !== 'nop' && operands.some((operand) => operand.kind === 'other')) return undefined;
  return spec.accepts?.(instruction) === false ? undefined : spec;
}

export const hasMeaning = (instruction: Instruction): boolean => specFor(instruction) !== undefined;
