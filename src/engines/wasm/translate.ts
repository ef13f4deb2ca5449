import type { Program } from '../../objects/program.ts';
import { Context } from '../../semantics/context.ts';
import type { Entry } from '../../semantics/entry.ts';
import { entryFor } from '../../semantics/table.ts';
import type { Instruction } from '../../x86/instruction.ts';
import { FLAGS, flagMask } from '../../x86/registers.ts';
import { coverageKey } from '../machine.ts';
import { STATE } from '../state.ts';
import { type Code, i32, i64, UNREACHABLE, ZERO } from './binary/code.ts';
import type { FunctionBuilder } from './binary/function.ts';
import { type Block, buildGraph, type Extent, type Graph, liveBefore, liveOut, stopAt } from './blocks.ts';
import { Frame } from './frame.ts';
import { Structurer } from './structure.ts';

/** Gives the heap offset of a byte whose setting stands for these coverage keys. */
export type Probe = (keys: number[]) => number;

export interface Translation {
  body: FunctionBuilder;
  /** The flags that it needs on entry. */
  needsFlags: number;
  /** One more than the highest vector register that it names. */
  vectors: number;
}

const addressOf = ({ instructions }: Block): number => instructions[0].address;

class Translator {
  private readonly program: Program;
  private readonly graph: Graph;
  private readonly probe: Probe | undefined;
  private readonly frame: Frame;
  private readonly f: FunctionBuilder;
  private readonly structurer: Structurer<Block>;

  constructor(program: Program, graph: Graph, probe: Probe | undefined) {
    this.program = program;
    this.graph = graph;
    this.probe = probe;
    this.frame = new Frame(program.bits);
    this.f = this.frame.f;
    this.structurer = new Structurer(this.f, (block, startsLoop) => this.block(block, startsLoop));
  }

  translate(): FunctionBuilder {
    this.frame.build(() => {
      this.structurer.emit(this.graph.blocks);
      this.f.emit(UNREACHABLE);
    });
    return this.f;
  }

  private block(block: Block, startsLoop: boolean): void {
    const { f, frame } = this;
    const { instructions } = block;
    if (this.dispatches(block)) {
      this.dispatch(block.successors.toSorted((a, b) => addressOf(a) - addressOf(b)));
      return;
    }
    if (instructions.length === 0) {
      this.structurer.jump(block.successors[0]);
      return;
    }
    // Every cycle passes the start of a loop, or a block that ends in a dispatch.
    if (startsLoop || this.dispatches(block.successors[0])) {
      const isEmpty = i32.lt_s(frame.fuel.get, ZERO);
      f.if(isEmpty, () => {
        f.emit(frame.fuel.set(i32.add(frame.fuel.get, frame.askHost('refuel'))));
        f.if(isEmpty, () => frame.abort('budget', instructions[0].address, 0));
      });
    }
    f.emit(frame.fuel.set(i32.sub(frame.fuel.get, i32.const(instructions.length))));
    this.cover(instructions.map((each) => coverageKey(each.address, 'executed')));

    const live = [liveOut(block)];
    for (const instruction of instructions.toReversed()) live.push(liveBefore(instruction, live.at(-1) as number));
    for (const [index, instruction] of instructions.entries()) {
      const remaining = instructions.length - 1 - index;
      const stop = stopAt(this.program, instruction);
      if (stop) frame.abort(stop, instruction.address, remaining);
      else {
        const condition = this.instruction(instruction, live[remaining], remaining);
        if (remaining === 0) this.depart(block, instruction, condition);
      }
      frame.releaseLocals();
    }
  }

  private instruction(instruction: Instruction, live: number, remaining: number): Code {
    const entry = entryFor(instruction) as Entry;
    const condition = entry.meaning(new Context(this.frame, instruction, live, remaining));
    if (!entry.mayKeepFlags?.(instruction)) {
      const among = (set: number) => FLAGS.filter((flag) => set & live & flagMask(flag));
      this.frame.unpackFlags(ZERO, among(instruction.flags.cleared));
      this.frame.unpackFlags(i32.const(-1), among(instruction.flags.set));
      const junk = this.frame.cell(STATE.undefinedFlags, 'i32');
      for (const flag of among(instruction.flags.undefined)) this.frame.unpackFlags(junk.get(), [flag]);
    }
    return condition ?? ZERO;
  }

  private depart(block: Block, last: Instruction, condition: Code): void {
    const go = (address: number): void => {
      const next = this.graph.byAddress.get(address);
      if (next && block.successors.includes(next)) {
        this.structurer.jump(next);
        return;
      }
      this.frame.markStop(last.address);
      this.f.emit(this.frame.target.set(i64.const(address)));
      this.f.branch(this.frame.leave);
    };
    if (last.flow === 'branch') {
      this.f.if(condition, () => {
        this.cover([coverageKey(last.address, 'taken')]);
        go(last.target);
      });
      this.cover([coverageKey(last.address, 'notTaken')]);
      go(last.next);
    } else if (last.flow === 'next') go(last.next);
    else if (last.flow === 'jump' || last.flow === 'call') go(last.target);
    else {
      this.frame.markStop(last.address);
      this.structurer.jump(last.flow === 'return' ? this.graph.returns : this.graph.jumps);
    }
  }

  private dispatches(block: Block): boolean {
    return block === this.graph.returns || block === this.graph.jumps;
  }

  /** Goes to the one of these sorted blocks that is the target, or else leaves. */
  private dispatch(blocks: Block[]): void {
    const { f, frame } = this;
    if (blocks.length > 2) {
      const upper = blocks.splice(blocks.length >> 1);
      f.if(i64.lt_u(frame.target.get, i64.const(addressOf(upper[0]))), () => this.dispatch(blocks));
      this.dispatch(upper);
      return;
    }
    for (const block of blocks)
      f.if(i64.eq(frame.target.get, i64.const(addressOf(block))), () => this.structurer.jump(block));
    f.branch(frame.leave);
  }

  private cover(keys: number[]): void {
    if (this.probe) this.f.emit(i32.store8(ZERO, i32.const(1), this.probe(keys)));
  }
}

/** Some instructions use xmm0 without naming it, and a gather names a register within its memory operand. */
const vectorsNamed = ({ operands }: Instruction): number =>
  Math.max(
    1,
    ...operands.map((each) =>
      each.kind === 'vector' ? each.index + 1 : each.kind === 'memory' && each.indices ? 32 : 0,
    ),
  );

/** Translates the code that can be seen to follow from `entry`. Control that goes further leaves the function. */
export function translate(program: Program, entry: number, extent: Extent, probe?: Probe): Translation {
  const graph = buildGraph(program, entry, extent);
  return {
    body: new Translator(program, graph, probe).translate(),
    needsFlags: graph.blocks[0].liveIn,
    vectors: graph.blocks
      .flatMap((block) => block.instructions)
      .reduce((most, each) => Math.max(most, vectorsNamed(each)), 0),
  };
}
