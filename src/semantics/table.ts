import type { Instruction } from '../x86/instruction.ts';
import type { Entries, Entry } from './entry.ts';
import { arithmetic } from './instructions/arithmetic.ts';
import { bitManipulation } from './instructions/bit-manipulation.ts';
import { control } from './instructions/control.ts';
import { maskRegisters } from './instructions/mask-registers.ts';
import { moves } from './instructions/moves.ts';
import { multiplication } from './instructions/multiplication.ts';
import { shifts } from './instructions/shifts.ts';
import { strings } from './instructions/strings.ts';
import { vectorArithmetic } from './instructions/vector-arithmetic.ts';
import { vectorComparisons } from './instructions/vector-comparisons.ts';
import { vectorGathers } from './instructions/vector-gathers.ts';
import { vectorLogic } from './instructions/vector-logic.ts';
import { vectorMoves } from './instructions/vector-moves.ts';
import { vectorShifts } from './instructions/vector-shifts.ts';
import { vectorShuffles } from './instructions/vector-shuffles.ts';
import { vectorStrings } from './instructions/vector-strings.ts';
import { vectorWidths } from './instructions/vector-widths.ts';

/** Every instruction that the engine runs, under the heading that the manual lists it by. */
export const GROUPS: Record<string, Entries> = {
  'Moves and the stack': moves,
  'Arithmetic and logic': arithmetic,
  'Multiplication and division': multiplication,
  'Shifts and rotations': shifts,
  'Bit manipulation': bitManipulation,
  Control: control,
  Strings: strings,
  'Vector moves': vectorMoves,
  'Vector gathers': vectorGathers,
  'Vector logic and blends': vectorLogic,
  'Vector arithmetic': vectorArithmetic,
  'Vector comparisons': vectorComparisons,
  'Vector shifts': vectorShifts,
  'Vector shuffles': vectorShuffles,
  'Vector widening and narrowing': vectorWidths,
  'SSE4.2 string comparisons': vectorStrings,
  'Mask registers': maskRegisters,
};

const TABLE = new Map<string, Entry>(
  Object.values(GROUPS)
    .flatMap((group) => Object.entries(group))
    .map(([mnemonic, entry]) => [mnemonic, typeof entry === 'function' ? { meaning: entry } : entry]),
);

/** The instruction's meaning, if the engine can run this very form. */
export function entryFor(instruction: Instruction): Entry | undefined {
  const { mnemonic, encoding, operands, flow } = instruction;
  const entry = TABLE.get(mnemonic);
  if (!entry || flow === 'trap' || encoding === 'other' || (encoding === 'evex' && !entry.evex)) return undefined;
  if (mnemonic !== 'nop' && operands.some((operand) => operand.kind === 'other')) return undefined;
  return entry.accepts?.(instruction) === false ? undefined : entry;
}
