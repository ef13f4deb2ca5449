/** Which instructions a routine's coverage is measured against. */

import { isDataStatement } from '../../load/select/labels.ts';
import { FATAL } from '../../objects/link/resolve.ts';
import { contains, lineAt } from '../../objects/locate.ts';
import type { Program } from '../../objects/program.ts';
import type { Routine } from '../../objects/routine.ts';
import { decode } from '../../x86/decode.ts';
import { reachable, successors } from '../../x86/flow.ts';
import type { Range } from '../../x86/image.ts';
import { type Instruction, isIndirect } from '../../x86/instruction.ts';

const MOST_INSTRUCTIONS = 100_000;

const endsPath = ({ flow }: Instruction): boolean => flow === 'jump' || flow === 'return' || flow === 'indirect-jump';

/** Assemblers pad 32-bit code with `lea esi, [esi]` and `mov esi, esi` too. */
function isPadding({ mnemonic, flow, operands: [to, from] }: Instruction): boolean {
  if (mnemonic === 'nop' || flow === 'trap') return true;
  if (to?.kind !== 'gpr') return false;
  if (mnemonic === 'mov') return from.kind === 'gpr' && from.index === to.index;
  return (
    mnemonic === 'lea' &&
    from.kind === 'memory' &&
    from.base === to.index &&
    from.index === undefined &&
    from.displacement === 0n
  );
}

/** A call such as that of `__stack_chk_fail`, which no sound routine makes. A label named `exit` is just a label. */
function endsProgram({ gaps, symbols }: Program, { flow, target }: Instruction): boolean {
  if (flow !== 'call') return false;
  const candidates = [
    ...gaps.flatMap(({ symbol }) => symbol ?? []),
    ...symbols.filter(({ address, name }) => address === target && name.startsWith('__')),
  ];
  return candidates.some(({ address, name }) => address === target && FATAL.test(name));
}

/** Where the entries of a jump table may lead: the code that follows a jump or a return within the routine. */
function landingPlaces({ program, entry, ownCode }: Routine): number[] {
  const own = ownCode.find((range) => contains(range, entry));
  const symbolEnd = Math.max(
    entry,
    ...program.symbols.filter((each) => each.address === entry).map((each) => each.end),
  );
  const end = Math.min(own?.end ?? entry, symbolEnd > entry ? symbolEnd : Number.POSITIVE_INFINITY);
  const places: number[] = [];
  let isCutOff = false;
  for (let address = entry, count = 0; address < end && count < MOST_INSTRUCTIONS; count++) {
    const instruction = decode(program, address);
    if (instruction.mnemonic === 'invalid') break;
    if (isCutOff && !isPadding(instruction)) places.push(address);
    isCutOff = endsPath(instruction) || (isCutOff && isPadding(instruction));
    address = instruction.next;
  }
  return places;
}

/** The instructions that a routine may run, as far as can be seen from its code and from where it has been. */
export function instructionsOf(routine: Routine, visited: Iterable<number> = []): Instruction[] {
  const { program, entry } = routine;
  const follow = (each: Instruction) => (endsProgram(program, each) ? [] : successors(each));
  const direct = reachable(program, [entry], MOST_INSTRUCTIONS, follow);
  const landings = [...direct.values()].some(isIndirect) ? landingPlaces(routine) : [];
  const others = [...landings, ...visited].filter((address) => !direct.has(address));
  return [...(others.length > 0 ? reachable(program, [entry, ...others], MOST_INSTRUCTIONS, follow) : direct).values()];
}

/** The loop after a retpoline's call, which only the processor's guesses ever enter. */
function speculationTrap(program: Program, { flow, next: start }: Instruction): number[] {
  if (flow !== 'call' || !program.code.some((range) => contains(range, start))) return [];
  const addresses = [start];
  let instruction = decode(program, start);
  while (instruction.mnemonic === 'pause' || instruction.mnemonic === 'lfence') {
    addresses.push(instruction.next);
    instruction = decode(program, instruction.next);
  }
  return addresses.length > 1 && instruction.flow === 'jump' && instruction.target === start ? addresses : [];
}

/** The instructions in a stretch that nothing leads to, unless it is padding or a table. */
function deadCode(program: Program, { start, end }: Range, tables: readonly number[]): Instruction[] {
  const found: Instruction[] = [];
  const codeEnd = Math.min(end, ...tables.filter((table) => table >= start));
  for (let address = start; address < codeEnd && found.length < MOST_INSTRUCTIONS; ) {
    const line = lineAt(program, address);
    if (line && isDataStatement(line.text)) {
      address = line.end;
      continue;
    }
    const instruction = decode(program, address);
    if (instruction.mnemonic === 'invalid' || instruction.next > codeEnd) return [];
    const skipsPadding =
      instruction.flow === 'jump' &&
      instruction.target === end &&
      instruction.next < end &&
      isPadding(decode(program, instruction.next));
    if (!isPadding(instruction) && !skipsPadding) found.push(instruction);
    address = instruction.next;
  }
  return found;
}

/** The stretches of a function that lie between its live instructions, which are sorted. */
function gapsIn({ start, end }: Range, live: readonly Instruction[]): Range[] {
  const gaps: Range[] = [];
  let from = start;
  for (const { address, next } of [
    ...live.filter((each) => contains({ start, end }, each.address)),
    { address: end, next: end },
  ]) {
    if (address > from) gaps.push({ start: from, end: address });
    from = Math.max(from, next);
  }
  return gaps;
}

const byAddress = (a: Instruction, b: Instruction): number => a.address - b.address;

/** The user's instructions that the routine may run, in its own function and in those that it calls. */
export const liveInstructions = (routine: Routine, visited: Iterable<number> = []): Instruction[] =>
  instructionsOf(routine, visited)
    .filter(({ address }) => routine.ownCode.some((range) => contains(range, address)))
    .sort(byAddress);

/**
 * The live instructions, and the rest of each function that they enter, by its symbol's size. Code that no jump leads
 * to may yet be patched in, as Linux does at boot.
 */
export function countedInstructions(routine: Routine, visited: Iterable<number>): Instruction[] {
  const { program } = routine;
  const live = liveInstructions(routine, visited);
  const starts = new Set(live.map(({ address }) => address));
  const tables = live.flatMap(({ operands }) =>
    operands.flatMap((each) => (each.kind === 'memory' && each.base === undefined ? Number(each.displacement) : [])),
  );
  const dead = program.symbols
    .filter(({ address, size }) => size > 0 && starts.has(address))
    .flatMap(({ address, end }) => gapsIn({ start: address, end }, live))
    .flatMap((gap) => deadCode(program, gap, tables));
  const all = new Map(
    [...live, ...dead].filter((each) => !endsProgram(program, each)).map((each) => [each.address, each]),
  );
  for (const address of live.flatMap((each) => speculationTrap(program, each))) all.delete(address);
  return [...all.values()].sort(byAddress);
}
