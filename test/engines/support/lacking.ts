import type { Program } from '../../../src/objects/program.ts';
import { faultAt } from '../../../src/semantics/effect.ts';
import { disassemble } from '../../../src/x86/disassemble.ts';
import { reachable } from '../../../src/x86/flow.ts';

/** The instructions that follow from the entries, and that the built-in engine declines. */
export const lackingIn = (program: Program, entries: number[]): string[] =>
  [...reachable(program, entries, Number.POSITIVE_INFINITY).values()]
    .filter((each) => faultAt(program, each) === 'unsupported')
    .map(({ address }) => disassemble(program, address));
