import type { Program } from '../../objects/program.ts';
import { effectOf, faultAt } from '../../semantics/effect.ts';
import { reachable, successors } from '../../x86/flow.ts';
import { type Instruction, isIndirect, popsFlags } from '../../x86/instruction.ts';
import { ALL_FLAGS, flagMask, RSP } from '../../x86/registers.ts';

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
  /** The addresses of the returns that do not work the status flags out, if they leave the function. */
  forgetfulReturns: Set<number>;
  /** Whether it holds a `popf`. */
  popsFlags: boolean;
  /** One more than the highest vector register that it names. */
  vectors: number;
}

const emptyBlock = (): Block => ({ instructions: [], successors: [], liveIn: 0, liveOnExit: 0 });

/** The flags that matter before an instruction, given those that matter after it. */
export const liveBefore = (program: Program, instruction: Instruction, liveAfter: number): number =>
  (liveAfter & ~effectOf(program, instruction).overwrittenFlags) | instruction.flags.read;

export const liveOut = (block: Block): number =>
  block.successors.reduce((live, next) => live | next.liveIn, block.liveOnExit);

function solveLiveness(program: Program, blocks: readonly Block[]): void {
  for (let changed = true; changed; ) {
    changed = false;
    for (const block of blocks.toReversed()) {
      const live = block.instructions.reduceRight((after, each) => liveBefore(program, each, after), liveOut(block));
      changed ||= live !== block.liveIn;
      block.liveIn = live;
    }
  }
}

/** A push, or a store to the top of the stack. A `ret` after one may be a jump in disguise, as in a retpoline. */
const writesStackTop = ({ mnemonic, operands: [to] }: Instruction): boolean =>
  mnemonic === 'push' || (to?.kind === 'memory' && to.base === RSP && to.displacement === 0n);

/** Some instructions use xmm0 without naming it, and a gather names a register within its memory operand. */
const vectorsNamed = ({ operands }: Instruction): number =>
  operands.reduce((most, each) => {
    const register = each.kind === 'memory' ? each.indices : each.kind === 'vector' ? each : undefined;
    return Math.max(most, (register?.index ?? 0) + 1);
  }, 1);

const UNIT_LIMIT = 3000;

/**
 * A `step` is one instruction. A `routine` is taken to return to the harness, which reads no status flag.
 * A `continuation` starts where other translated code left off.
 */
export type Extent = 'step' | 'routine' | 'continuation';

export function buildGraph(program: Program, entry: number, extent: Extent): Graph {
  const follow = (instruction: Instruction): number[] => (faultAt(program, instruction) ? [] : successors(instruction));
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
  returns.liveOnExit = flagMask('df');
  const forgetfulReturns = new Set<number>();

  for (const [address, block] of byAddress) {
    let last = found.get(address) as Instruction;
    block.instructions.push(last);
    while (last.flow === 'next' && !faultAt(program, last) && found.has(last.next) && !leaders.has(last.next)) {
      last = found.get(last.next) as Instruction;
      block.instructions.push(last);
    }
    if (faultAt(program, last)) continue;
    if (last.flow === 'return') {
      block.successors.push(returns);
      if (extent === 'routine' && !block.instructions.some(writesStackTop)) forgetfulReturns.add(last.address);
      else block.liveOnExit = ALL_FLAGS;
    } else if (isIndirect(last)) block.successors.push(jumps);
    else for (const next of last.flow === 'call' ? [last.target] : successors(last)) link(block, next);
    if (last.flow.endsWith('call')) link(returns, last.next);
  }

  // A set visits what is added to it, so this keeps just the blocks that control can get to.
  const blocks = new Set([start]);
  for (const block of blocks) for (const next of block.successors) blocks.add(next);
  solveLiveness(program, [...blocks]);
  const instructions = [...found.values()];
  const vectors = instructions.reduce((most, each) => Math.max(most, vectorsNamed(each)), 0);
  return {
    blocks: [...blocks],
    byAddress,
    returns,
    jumps,
    forgetfulReturns,
    popsFlags: instructions.some(popsFlags),
    vectors,
  };
}
