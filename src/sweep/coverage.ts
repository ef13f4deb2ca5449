import { coverageKey } from '../engines/machine.ts';
import { type Site, siteOf } from '../findings/site.ts';
import { contains } from '../objects/locate.ts';
import type { Routine } from '../objects/routine.ts';
import { decode } from '../x86/decode.ts';
import { reachable } from '../x86/flow.ts';
import { type Instruction, isIndirect } from '../x86/instruction.ts';

export interface Unreached extends Site {
  /** What never happened: running these instructions, or one direction of this branch. */
  what: 'instructions' | 'taken' | 'not-taken';
  /** For instructions, how many in a row, and the line of the last. */
  count: number;
  lastLine: number | null;
}

export interface Coverage {
  instructions: { reached: number; total: number };
  directions: { reached: number; total: number };
  unreached: Unreached[];
}

const MOST_INSTRUCTIONS = 100_000;
const isPadding = ({ mnemonic, flow }: Instruction): boolean => mnemonic === 'nop' || flow === 'trap';
const endsPath = ({ flow }: Instruction): boolean => flow === 'jump' || flow === 'return' || flow === 'indirect-jump';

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
  const direct = [...reachable(program, [entry], MOST_INSTRUCTIONS).values()];
  if (!direct.some(isIndirect)) return direct;
  return [...reachable(program, [entry, ...landingPlaces(routine), ...visited], MOST_INSTRUCTIONS).values()];
}

/** Code that the routine calls in other objects does not count: only part of it may be of use here. */
function ownInstructions(routine: Routine, visited: Iterable<number> = []): Instruction[] {
  return instructionsOf(routine, visited)
    .filter(({ address }) => routine.ownCode.some((range) => contains(range, address)))
    .sort((a, b) => a.address - b.address);
}

function keysOf({ address, flow }: Instruction): number[] {
  const directions = flow === 'branch' ? (['taken', 'notTaken'] as const) : [];
  return (['executed', ...directions] as const).map((what) => coverageKey(address, what));
}

/** The coverage keys that a complete sweep would reach. */
export const goalsOf = (routine: Routine): number[] => ownInstructions(routine).flatMap(keysOf);

export function coverageOf(routine: Routine, covered: ReadonlySet<number>): Coverage {
  const coverage: Coverage = {
    instructions: { reached: 0, total: 0 },
    directions: { reached: 0, total: 0 },
    unreached: [],
  };
  const count = (tally: Coverage['directions'], key: number): boolean => {
    tally.total++;
    tally.reached += Number(covered.has(key));
    return covered.has(key);
  };
  let run: { entry: Unreached; next: number } | undefined;
  for (const instruction of ownInstructions(
    routine,
    Array.from(covered, (key) => Math.floor(key / 4)),
  )) {
    const [executed, ...directions] = keysOf(instruction);
    const missed = directions.filter((key) => !count(coverage.directions, key));
    const miss = (what: Unreached['what']): Unreached => {
      const site = siteOf(routine.program, instruction.address);
      return { ...site, what, count: 1, lastLine: site.line };
    };
    if (count(coverage.instructions, executed)) {
      coverage.unreached.push(...missed.map((key) => miss(key === directions[0] ? 'taken' : 'not-taken')));
      continue;
    }
    const entry = miss('instructions');
    if (run?.next === instruction.address && run.entry.file === entry.file) {
      run.entry.count++;
      run.entry.lastLine = entry.line;
      run.next = instruction.next;
    } else {
      coverage.unreached.push(entry);
      run = { entry, next: instruction.next };
    }
  }
  return coverage;
}
