/** A routine's instructions, compiled for the symbolic machine when first reached, and which of them were. */
import { coverageKey } from '../../engines/machine.ts';
import { type Compiled, compile } from '../../engines/symbolic/compile.ts';
import { type Evaluator, evaluatorOf } from '../../engines/symbolic/values.ts';
import type { Effect } from '../../ir/nodes.ts';
import type { Program } from '../../objects/program.ts';
import { effectOf, prefetchedBy } from '../../semantics/effect.ts';
import { decode, isCode } from '../../x86/decode.ts';
import type { Instruction } from '../../x86/instruction.ts';

export interface CompiledInstruction extends Compiled {
  instruction: Instruction;
  effect: Effect;
  prefetched: Evaluator | undefined;
  /** Whether it may change the flags that `popf` alone can. */
  setsSystemFlags: boolean;
  taken: boolean;
  notTaken: boolean;
}

export class CompiledRoutine {
  private readonly program: Program;
  private readonly steps = new Map<number, CompiledInstruction>();

  constructor(program: Program) {
    this.program = program;
  }

  /** Undefined if there is no code there. */
  stepAt(address: number): CompiledInstruction | undefined {
    const known = this.steps.get(address);
    if (known || !isCode(this.program, address)) return known;
    const instruction = decode(this.program, address);
    const effect = effectOf(this.program, instruction);
    const setsSystemFlags = effect.statements.some(
      (each) => each.kind === 'set' && each.register.op === 'status' && each.register.name === 'systemFlags',
    );
    const hint = prefetchedBy(this.program, instruction);
    const prefetched = hint && evaluatorOf(hint);
    const step = {
      ...compile(effect),
      instruction,
      effect,
      prefetched,
      setsSystemFlags,
      taken: false,
      notTaken: false,
    };
    this.steps.set(address, step);
    return step;
  }

  /** As coverage keys. */
  covered(): number[] {
    return [...this.steps].flatMap(([address, step]) => [
      coverageKey(address, 'executed'),
      ...(['taken', 'notTaken'] as const).filter((way) => step[way]).map((way) => coverageKey(address, way)),
    ]);
  }
}
