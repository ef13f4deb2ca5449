import type { Program } from '../../objects/program.ts';
import { withAlignmentChecks } from '../../semantics/alignment-check.ts';
import { effectOf, faultAt } from '../../semantics/effect.ts';
import type { Instruction } from '../../x86/instruction.ts';
import { coverageKey } from '../machine.ts';
import { type Bytecode, i32, i64, UNREACHABLE, ZERO } from './binary/code.ts';
import type { FunctionBuilder } from './binary/function.ts';
import { type Block, type Graph, liveBefore, liveOut } from './blocks.ts';
import { Frame } from './frame.ts';
import { lower } from './lower.ts';
import { Structurer } from './structure.ts';

/** Gives the heap offset of a byte whose setting stands for these coverage keys. */
export type Probe = (keys: number[]) => number;

const addressOf = ({ instructions }: Block): number => instructions[0].address;

class Translator {
  private readonly program: Program;
  private readonly graph: Graph;
  private readonly probe: Probe | undefined;
  private readonly frame: Frame;
  private readonly f: FunctionBuilder;
  private readonly structurer: Structurer<Block>;

  constructor(program: Program, graph: Graph, checksAlignment: boolean, probe: Probe | undefined) {
    this.program = program;
    this.graph = graph;
    this.probe = probe;
    this.frame = new Frame(program, checksAlignment);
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
    const { f, frame, program } = this;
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
    if (startsLoop || this.dispatches(block.successors[0]))
      frame.checkBudget({ instruction: instructions[0], refund: 0 });
    f.emit(frame.fuel.set(i64.sub(frame.fuel.get, i64.const(instructions.length))));
    this.cover(instructions.map((each) => coverageKey(each.address, 'executed')));

    const live = [liveOut(block)];
    for (const each of instructions.toReversed()) live.push(liveBefore(program, each, live.at(-1) as number));
    for (const [index, instruction] of instructions.entries()) {
      const position = { instruction, refund: instructions.length - 1 - index };
      const fault = faultAt(program, instruction);
      if (fault) frame.abort(fault, position);
      else {
        const effect = effectOf(program, instruction);
        const control = lower(
          frame,
          frame.checksAlignment ? withAlignmentChecks(effect) : effect,
          position,
          live[position.refund],
        );
        if (position.refund === 0) this.depart(block, instruction, control ?? ZERO);
      }
      frame.releaseLocals();
    }
  }

  private depart(block: Block, last: Instruction, control: Bytecode): void {
    const go = (address: number): void => {
      const next = this.graph.byAddress.get(address);
      if (next && block.successors.includes(next)) {
        this.structurer.jump(next);
        return;
      }
      this.frame.markStop(last);
      this.f.emit(this.frame.target.set(i64.const(address)));
      this.f.branch(this.frame.leave);
    };
    if (last.flow === 'branch') {
      this.f.if(control, () => {
        this.cover([coverageKey(last.address, 'taken')]);
        go(last.target);
      });
      this.cover([coverageKey(last.address, 'notTaken')]);
      go(last.next);
    } else if (last.flow === 'next') go(last.next);
    else if (last.flow === 'jump' || last.flow === 'call') go(last.target);
    else {
      this.frame.markStop(last);
      this.f.emit(this.frame.target.set(control));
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

/** Makes one function of a graph. Control that goes beyond the graph leaves the function. */
export const translate = (program: Program, graph: Graph, checksAlignment: boolean, probe?: Probe): FunctionBuilder =>
  new Translator(program, graph, checksAlignment, probe).translate();
