import { MAX_BUFFER_SIZE } from '../../harness/memory/addresses.ts';
import type { Program } from '../../objects/program.ts';
import type { Instruction } from '../../x86/instruction.ts';

/** The numbers that a routine works with, which are likely to be where its behaviour changes. */
export interface Constants {
  /** Possible thresholds of length, in rising order. */
  sizes: number[];
  /** Those that it compares with, however small: possible thresholds of distance. */
  bounds: number[];
  /** Possible values of data. */
  values: number[];
}

const MOST_SIZES = 48;
/** Most telling first. */
const USES = [/^cmp$/, /^(sub|add|lea|test|and)$/, /^(mov|shr|sar|bt|rorx)$/];

function numbersIn({ mnemonic, operands }: Instruction): number[] {
  return operands.flatMap((operand) => {
    if (operand.kind === 'memory' && mnemonic === 'lea')
      return Math.abs(Number(BigInt.asIntN(32, operand.displacement)));
    if (operand.kind !== 'immediate') return [];
    const value = Number(BigInt.asIntN(8 * operand.size, operand.value));
    return /^(shr|sar|bt|rorx)$/.test(mnemonic) ? 2 ** value : Math.abs(value);
  });
}

/** The values of the program's variables, such as glibc's thresholds. */
function variablesOf({ symbols, sections, base, image }: Program): number[] {
  const view = new DataView(image.buffer, image.byteOffset, image.length);
  return symbols
    .filter(
      ({ address, end }) =>
        end - address >= 4 &&
        sections.some((each) => each.kind !== 'code' && each.start <= address && address + 4 <= each.end),
    )
    .map(({ address }) => view.getUint32(address - base, true));
}

export function constantsOf(program: Program, instructions: readonly Instruction[]): Constants {
  const [compared, ...others] = USES.map((use) => instructions.filter((each) => use.test(each.mnemonic)));
  const found = [compared.flatMap(numbersIn), variablesOf(program), ...others.map((list) => list.flatMap(numbersIn))];
  const sizes = new Set(found.flat().filter((size) => size > 64 && size <= MAX_BUFFER_SIZE));
  const values = compared.flatMap(({ operands }) =>
    operands.flatMap((operand) => (operand.kind === 'immediate' ? Number(BigInt.asUintN(32, operand.value)) : [])),
  );
  return {
    sizes: [...sizes]
      .map((size) => size | 0)
      .slice(0, MOST_SIZES)
      .sort((a, b) => a - b),
    bounds: [...new Set([...found[0], ...found[1]])]
      .filter((size) => size > 1 && size <= MAX_BUFFER_SIZE)
      .map((size) => size | 0),
    values: [...new Set(values)],
  };
}
