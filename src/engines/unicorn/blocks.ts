import type { Program } from '../../objects/program.ts';
import { faultAt } from '../../semantics/effect.ts';
import { decode, isCode, overlapsGap, withRawInstruction } from '../../x86/decode.ts';
import { iced } from '../../x86/iced.ts';
import { fencesStores, type Instruction, isRepeated, popsFlags, storesNonTemporally } from '../../x86/instruction.ts';
import { featuresLacking } from '../../x86/levels.ts';
import { coverageKey, type Stop } from '../machine.ts';
import { accessesOf, type ExpectedAccess } from './accesses.ts';
import { unicornMayRun } from './support.ts';
import { type FlagUse, flagUseOf } from './undefined-flags.ts';

/** Instructions that Unicorn runs in one go, with what decoding tells of them. */
export interface WatchedRun {
  /** Its length in bytes. */
  size: number;
  instructions: Instruction[];
  last: Instruction;
  accesses: ExpectedAccess[];
  flagUses: FlagUse[];
  /** Whether it ends in a repeated string instruction. Unicorn enters a block anew for each repeat. */
  repeats: boolean;
  /** Whether Unicorn must not be left to run it all. */
  needsStepping: boolean;
  /** What it makes of STATE.unfencedStore, if it has a non-temporal store or a fence. */
  unfencedStore: number | undefined;
  executed: boolean;
  taken: boolean;
  notTaken: boolean;
}

/** Unicorn rejects the second encoding of `test` with an immediate, but only after a load from the wrong address. */
const isTestAlias = (program: Program, { mnemonic, address }: Instruction): boolean =>
  mnemonic === 'test' && withRawInstruction(program, address, (raw) => iced().Code[raw.code].endsWith('r1'));

/** Why the machine stops at this instruction, if it does. */
function obstacle(program: Program, instruction: Instruction): Stop | undefined {
  // Which instructions trap is the same for both engines.
  const stop = faultAt(program, instruction);
  if (stop && stop !== 'unsupported') return stop;
  // What is left of those that the level lacks is `tzcnt` and `lzcnt`, which Unicorn would not run as `bsf` and `bsr`.
  const mayRun =
    unicornMayRun(instruction) &&
    !isTestAlias(program, instruction) &&
    featuresLacking(instruction, program.cpu).length === 0;
  return mayRun && !overlapsGap(program, instruction) ? undefined : 'unsupported';
}

/** The blocks that control has come to, and the coverage of each. */
export class Blocks {
  private readonly program: Program;
  private readonly whole = new Map<number, WatchedRun>();
  private readonly singles = new Map<number, WatchedRun>();
  private readonly obstacles = new Map<number, Stop | undefined>();
  private readonly all: WatchedRun[] = [];

  constructor(program: Program) {
    this.program = program;
  }

  /** Why nothing is run at this address, if so. */
  obstacleAt(address: number): Stop | undefined {
    if (this.obstacles.has(address)) return this.obstacles.get(address);
    if (!isCode(this.program, address)) return 'left';
    this.obstacles.set(address, obstacle(this.program, decode(this.program, address)));
    return this.obstacles.get(address);
  }

  /** The block that Unicorn has made of these bytes, unless they start outside the code. */
  at(address: number, size: number): WatchedRun | undefined {
    const known = this.whole.get(address);
    if (known?.size === size) return known;
    return isCode(this.program, address) ? this.add(this.whole, address, size) : undefined;
  }

  single(address: number): WatchedRun {
    return this.singles.get(address) ?? this.add(this.singles, address, decode(this.program, address).next - address);
  }

  takeCoverage(): Set<number> {
    const reached = new Set<number>();
    for (const block of this.all) {
      if (block.executed) for (const { address } of block.instructions) reached.add(coverageKey(address, 'executed'));
      if (block.taken) reached.add(coverageKey(block.last.address, 'taken'));
      if (block.notTaken) reached.add(coverageKey(block.last.address, 'notTaken'));
      block.executed = block.taken = block.notTaken = false;
    }
    return reached;
  }

  private add(index: Map<number, WatchedRun>, address: number, size: number): WatchedRun {
    let last = decode(this.program, address);
    const instructions = [last];
    while (last.next < address + size && !this.obstacleAt(last.address) && isCode(this.program, last.next)) {
      last = decode(this.program, last.next);
      instructions.push(last);
    }
    const runnable = instructions.filter((each) => !this.obstacleAt(each.address));
    const ordering = runnable.findLast((each) => storesNonTemporally(each) || fencesStores(each));
    const block: WatchedRun = {
      size,
      instructions,
      last,
      accesses: runnable.flatMap((each) => accessesOf(this.program, each)),
      flagUses: runnable.map((each) => flagUseOf(this.program, each)),
      repeats: isRepeated(last),
      needsStepping: runnable.at(-1)?.next !== address + size || popsFlags(last),
      unfencedStore: ordering && (fencesStores(ordering) ? 0 : ordering.address),
      executed: false,
      taken: false,
      notTaken: false,
    };
    index.set(address, block);
    this.all.push(block);
    return block;
  }
}
