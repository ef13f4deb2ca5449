/** Finds the variable that a branch tests, by following the data through the instructions that run into it. */
import { type Datum, sliceOf } from '../../flow/datum.ts';
import { explore } from '../../flow/explore.ts';
import type { Register } from '../../ir/nodes.ts';
import { contains, lastAtOrBefore } from '../../objects/locate.ts';
import type { Program, ProgramSymbol } from '../../objects/program.ts';
import type { Instruction } from '../../x86/instruction.ts';
import { flagMask } from '../../x86/registers.ts';

/** A variable whose start value steers a branch. */
export interface Variable {
  name: string;
  /** In decimal. */
  value: string;
  /** Whether `--define` can set it. It cannot set a field of a larger variable. */
  definable: boolean;
}

const FURTHEST = 64;

function variableAt({ sections, symbols }: Program, address: number): ProgramSymbol | undefined {
  if (!sections.some((each) => each.kind === 'data' && contains(each, address))) return undefined;
  const symbol = symbols[lastAtOrBefore(symbols, address, (each) => each.address)];
  return symbol && address < symbol.end ? symbol : undefined;
}

/** The variable that was loaded last, of those that the data come from. */
function variableIn(program: Program, data: Datum[]): Variable | undefined {
  const loads = sliceOf(data).filter(({ loadedFrom }) => loadedFrom && variableAt(program, loadedFrom));
  const last = Math.max(...loads.map(({ step }) => step));
  const addresses = loads.flatMap(({ step, loadedFrom }) => (step === last && loadedFrom) || []).sort((a, b) => a - b);
  const symbol = variableAt(program, addresses[0]);
  if (!symbol) return undefined;
  const offset = addresses[0] - symbol.address;
  const definable = [0, 1, 2, 4, 8].includes(symbol.size);
  const value = addresses.reduceRight((sum, each) => (sum << 8n) | BigInt(program.image[each - program.base]), 0n);
  return {
    name: offset === 0 ? symbol.name : `${symbol.name}+${offset}`,
    value: `${value}`,
    definable: offset === 0 && definable,
  };
}

/** `ran` has the instructions that ran, by the address that follows each. */
export function variableBehind(
  program: Program,
  branch: Instruction,
  ran: ReadonlyMap<number, Instruction>,
): Variable | undefined {
  if (!program.symbols.some(({ address }) => variableAt(program, address))) return undefined;
  let start = branch.address;
  for (let count = 0; count < FURTHEST; count++) {
    const earlier = ran.get(start);
    if (earlier && ['next', 'branch', 'call'].includes(earlier.flow)) start = earlier.address;
  }
  const isVariable = (address: number) => variableAt(program, address) !== undefined;
  const follows = (each: Register) =>
    each.op === 'gpr' || (each.op === 'flag' && (branch.flags.read & flagMask(each.flag)) > 0);
  for (const { instruction, control = [] } of explore(program, start, { isVariable, follows, isStraight: true }))
    if (instruction.address === branch.address) return variableIn(program, control);
  return undefined;
}
