import { stopAt } from '../../../src/cpu/builtin/blocks.ts';
import { disassemble } from '../../../src/cpu/disassemble.ts';
import { reachable } from '../../../src/cpu/flow.ts';
import type { Program } from '../../../src/link/program.ts';

/** The instructions that follow from the entries, and that the built-in engine declines. */
export const lackingIn = (program: Program, entries: number[]): string[] =>
  [...reachable(program, entries, Number.POSITIVE_INFINITY).values()]
    .filter((each) => stopAt(program, each) === 'unsupported')
    .map(({ address }) => disassemble(program, address));
