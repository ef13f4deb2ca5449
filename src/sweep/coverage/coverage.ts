import { addressesIn, coverageKey } from '../../engines/machine.ts';
import { type Site, siteOf } from '../../findings/site.ts';
import type { Routine } from '../../objects/routine.ts';
import type { Instruction } from '../../x86/instruction.ts';
import { countedInstructions, liveInstructions } from './extent.ts';
import { type Variable, variableBehind } from './variables.ts';

export { instructionsOf } from './extent.ts';

export interface Unreached extends Site {
  /** What never happened: running these instructions, or one direction of this branch. */
  what: 'instructions' | 'taken' | 'not-taken';
  /** For instructions, how many in a row, and the line of the last. */
  count: number;
  lastLine: number | null;
  /** For a branch, the variable that it tests. */
  variable?: Variable;
}

export interface Coverage {
  instructions: { reached: number; total: number };
  directions: { reached: number; total: number };
  unreached: Unreached[];
}

function keysOf({ address, flow }: Instruction): number[] {
  const directions = flow === 'branch' ? (['taken', 'notTaken'] as const) : [];
  return (['executed', ...directions] as const).map((what) => coverageKey(address, what));
}

/** The instructions that these coverage keys are about. */

/** The coverage keys that a complete sweep would reach. */
export const goalsOf = (routine: Routine): number[] => liveInstructions(routine).flatMap(keysOf);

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
  const instructions = countedInstructions(routine, addressesIn(covered));
  const ran = new Map(instructions.filter((each) => covered.has(keysOf(each)[0])).map((each) => [each.next, each]));
  for (const instruction of instructions) {
    const [executed, ...directions] = keysOf(instruction);
    const missed = directions.filter((key) => !count(coverage.directions, key));
    const miss = (what: Unreached['what']): Unreached => {
      const site = siteOf(routine.program, instruction.address);
      return { ...site, what, count: 1, lastLine: site.line };
    };
    if (count(coverage.instructions, executed)) {
      const variable = missed.length > 0 ? variableBehind(routine.program, instruction, ran) : undefined;
      for (const key of missed)
        coverage.unreached.push({
          ...miss(key === directions[0] ? 'taken' : 'not-taken'),
          ...(variable && { variable }),
        });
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
