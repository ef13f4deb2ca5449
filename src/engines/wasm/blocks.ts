import type { Program } from '../../objects/program.ts';
import { entryFor } from '../../semantics/table.ts';
import { overlapsGap } from '../../x86/decode.ts';
import { reachable, successors } from '../../x86/flow.ts';
import { type Instruction, isIndirect } from '../../x86/instruction.ts';
import { ALL_FLAGS, flagMask } from '../../x86/registers.ts';
import type { Stop } from '../machine.ts';

export interface Block {
  instructions: Instruction[];
  successors: Block[];
  /** The flags whose values matter on entry. */
  liveIn: number;
  /** The flags that matter because control may leave the unit from here. */
  liveOnExit: number;
}

/** The part of a program that becomes one function. */
export interface Graph {
  /** The first is empty, and leads to the entry point. */
  blocks: Block[];
  byAddress: Map<number, Block>;
  /** Every `ret` goes to this empty block, which leads to the instruction after each call. */
  returns: Block;
  /** Every indirect jump or call goes to this one, which leaves the function. */
  jumps: Block;
}

const TRAPS: Record<string, Stop> = {
  invalid: 'invalid',
  ud0: 'invalid',
  ud1: 'invalid',
  ud2: 'invalid',
  int3: 'breakpoint',
};

/** Why the machine stops at this instruction, if it does. */
export function stopAt(program: Program, instruction: Instruction): Stop | undefined {
  if (overlapsGap(program, instruction)) return 'unsupported';
  if (instruction.privileged) return 'privileged';
  return TRAPS[instruction.mnemonic] ?? (entryFor(instruction) ? undefined : 'unsupported');
}

const emptyBlock = (): Block => ({ instructions: [], successors: [], liveIn: 0, liveOnExit: 0 });

/** The flags that matter before an instruction, given those that matter after it. */
export function liveBefore(instruction: Instruction, liveAfter: number): number {
  const killed = entryFor(instruction)?.mayKeepFlags?.(instruction) ? 0 : instruction.flags.modified;
  return (liveAfter & ~killed) | instruction.flags.read;
}

export const liveOut = (block: Block): number =>
  block.successors.reduce((live, next) => live | next.liveIn, block.liveOnExit);

function solveLiveness(blocks: readonly Block[]): void {
  for (let changed = true; changed; ) {
    changed = false;
    for (const block of blocks.toReversed()) {
      const live = block.instructions.reduceRight((after, each) => liveBefore(each, after), liveOut(block));
      changed ||= live !== block.liveIn;
      block.liveIn = live;
    }
  }
}

const UNIT_LIMIT = 3000;

/**
 * A `step` is one instruction. A `routine` is taken to return to the harness, which reads no status flag.
 * A `continuation` starts where other translated code left off.
 */
export type Extent = 'step' | 'routine' | 'continuation';

export function buildGraph(program: Program, entry: number, extent: Extent): Graph {
  const follow = (instruction: Instruction): number[] => (stopAt(program, instruction) ? [] : successors(instruction));
  const found = reachable(program, [entry], extent === 'step' ? 1 : UNIT_LIMIT, follow);
  const leaders = new Set([entry]);
  const fallenInto = new Set<number>();
  for (const instruction of found.values()) {
    // Overlapping instructions can fall into the same one.
    if (instruction.flow === 'next' && !fallenInto.has(instruction.next)) fallenInto.add(instruction.next);
    else for (const address of follow(instruction)) leaders.add(address);
  }

  const byAddress = new Map([...leaders].filter((each) => found.has(each)).map((each) => [each, emptyBlock()]));
  const [start, returns, jumps] = [emptyBlock(), emptyBlock(), emptyBlock()];
  const link = (from: Block, address: number): void => {
    const to = extent === 'step' && from !== start ? undefined : byAddress.get(address);
    if (to) from.successors.push(to);
    else from.liveOnExit = ALL_FLAGS;
  };
  link(start, entry);
  jumps.liveOnExit = ALL_FLAGS;
  returns.liveOnExit = extent === 'routine' ? flagMask('df') : ALL_FLAGS;

  for (const [address, block] of byAddress) {
    let last = found.get(address) as Instruction;
    block.instructions.push(last);
    while (last.flow === 'next' && !stopAt(program, last) && found.has(last.next) && !leaders.has(last.next)) {
      last = found.get(last.next) as Instruction;
      block.instructions.push(last);
    }
    if (stopAt(program, last)) continue;
    if (last.flow === 'return') block.successors.push(returns);
    else if (isIndirect(last)) block.successors.push(jumps);
    else for (const next of last.flow === 'call' ? [last.target] : successors(last)) link(block, next);
    if (last.flow.endsWith('call')) link(returns, last.next);
  }

  // A set visits what is added to it, so this keeps just the blocks that control can get to.
  const blocks = new Set([start]);
  for (const block of blocks) for (const next of block.successors) blocks.add(next);
  solveLiveness([...blocks]);
  return { blocks: [...blocks], byAddress, returns, jumps };
}
