/** All that the page shows follows from this, and a link holds nothing else. */
import type { Placement } from '../arguments/placement.ts';
import type { Syntax } from '../assembler/assemble.ts';
import type { ReadPolicy } from '../harness/subject.ts';
import type { AbiName } from '../x86/conventions.ts';

/** A source text and the options that make a routine of it. What is left out is inferred, as for a file. */
export interface Code {
  source: string;
  as?: string;
  abi?: AbiName;
  syntax?: Syntax;
  symbol?: string;
  reads?: ReadPolicy;
}

/** Arguments as `fencepost run` takes them. They give way to the usual ones if the code is another function. */
export interface Call {
  function: string;
  values: string[];
  placement: Placement;
}

export interface PageState {
  code: Code;
  call?: Call;
  /** How many instructions have run. Left out, the stepper chooses. */
  step?: number;
  lesson?: string;
}
