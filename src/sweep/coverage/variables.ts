/** Finds the variable that a branch tests, by reading back through the instructions that run into it. */
import { contains, lastAtOrBefore } from '../../objects/locate.ts';
import type { Program } from '../../objects/program.ts';
import type { Instruction, MemoryOperand, Operand } from '../../x86/instruction.ts';

/** A variable whose start value steers a branch. */
export interface Variable {
  name: string;
  /** In decimal. */
  value: string;
  /** Whether `--define` can set it. It cannot set a field of a larger variable. */
  definable: boolean;
}

const FURTHEST = 64;
const READS_ONLY = /^(cmp|test|bt|push)$/;
const COPIES = /^(mov|movzx|movsx|movsxd|lea|pop)$/;

/** From the branch backward. */
type Path = readonly Instruction[];

const written = ({ mnemonic, operands: [first] }: Instruction): number | undefined =>
  first?.kind === 'gpr' && !READS_ONLY.test(mnemonic) ? first.index : undefined;

function valueAt({ image, base }: Program, address: number, size: number): bigint {
  return image
    .subarray(address - base, address - base + size)
    .reduceRight((sum, byte) => (sum << 8n) | BigInt(byte), 0n);
}

/** A register's value after the path, if it is an address that the code forms or takes from the linker's table. */
function constantIn(program: Program, register: number, path: Path): number | undefined {
  const index = path.findIndex((each) => written(each) === register);
  if (index < 0) return undefined;
  const { mnemonic, operands, address } = path[index];
  const [source, earlier] = [operands[1], path.slice(index + 1)];
  if (source?.kind === 'immediate') {
    // 32-bit code learns where it is from a call, and adds the distance to its data.
    if (mnemonic === 'add' && earlier[0]?.flow === 'call') return (address + Number(source.value)) % 2 ** 32;
    return mnemonic === 'mov' ? Number(source.value) : undefined;
  }
  const place = source?.kind === 'memory' ? addressOf(program, source, earlier) : undefined;
  if (place === undefined || mnemonic === 'lea') return place;
  return mnemonic === 'mov' ? Number(valueAt(program, place, source.size)) : undefined;
}

function addressOf(
  program: Program,
  { base, index, thread, displacement }: MemoryOperand,
  path: Path,
): number | undefined {
  const start = base === undefined ? 0 : constantIn(program, base, path);
  if (start === undefined || index !== undefined || thread) return undefined;
  return Number(BigInt.asUintN(program.bits, BigInt(start) + displacement));
}

function variableIn(program: Program, operand: Operand, path: Path): Variable | undefined {
  const address = operand.kind === 'memory' ? addressOf(program, operand, path) : undefined;
  if (address === undefined || !program.sections.some((each) => each.kind === 'data' && contains(each, address)))
    return undefined;
  const symbol = program.symbols[lastAtOrBefore(program.symbols, address, (each) => each.address)];
  if (!symbol || address >= symbol.end) return undefined;
  const offset = address - symbol.address;
  return {
    name: offset === 0 ? symbol.name : `${symbol.name}+${offset}`,
    value: `${valueAt(program, address, operand.size)}`,
    definable: offset === 0 && [0, 1, 2, 4, 8].includes(symbol.size),
  };
}

/** `ran` has the instructions that ran, by the address that follows each. */
export function variableBehind(
  program: Program,
  branch: Instruction,
  ran: ReadonlyMap<number, Instruction>,
): Variable | undefined {
  const path: Instruction[] = [];
  for (let each = ran.get(branch.address); each && path.length < FURTHEST; each = ran.get(each.address)) {
    if (!['next', 'branch', 'call'].includes(each.flow)) break;
    path.push(each);
  }
  let flags = branch.flags.read;
  const registers = new Set<number | undefined>();
  for (const [index, instruction] of path.entries()) {
    const { mnemonic, operands, flow } = instruction;
    if (flow === 'call') break;
    if (!(instruction.flags.modified & flags) && !registers.has(written(instruction))) continue;
    flags &= ~instruction.flags.modified;
    const sources = COPIES.test(mnemonic) ? operands.slice(1) : operands;
    const isCleared =
      /^(xor|sub)$/.test(mnemonic) &&
      sources.every((each) => each.kind === 'gpr' && each.index === written(instruction));
    registers.delete(written(instruction));
    for (const source of isCleared || mnemonic === 'lea' ? [] : sources) {
      const variable = variableIn(program, source, path.slice(index + 1));
      if (variable) return variable;
      if (source.kind === 'gpr') registers.add(source.index);
    }
  }
  return undefined;
}
