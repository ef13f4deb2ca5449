/** All that the page shows follows from this, and a link holds nothing else. */
import type { Spelling } from '../arguments/format-case.ts';
import type { Syntax } from '../assembler/assemble.ts';
import type { ReadPolicy } from '../harness/subject.ts';
import type { Exercise } from '../lessons/exercise.ts';
import type { AbiName, PrivateConvention } from '../x86/conventions.ts';

/** The options that make a routine of a source text. What is left out is inferred, as for a file. */
export interface Settings extends PrivateConvention {
  as?: string;
  abi?: AbiName;
  syntax?: Syntax;
  symbol?: string;
  reads?: ReadPolicy;
}

export interface Code extends Settings {
  source: string;
}

/** Arguments as `fencepost run` takes them. They give way to the usual ones if the code is another function. */
export interface Call extends Spelling {
  function: string;
}

/** An exercise with all that a page needs to set it. */
export interface Assignment extends Exercise {
  /** Progress and drafts are kept under this. */
  id: string;
  /** The starting code. Its settings hold for every attempt, but for the syntax. */
  code: Code & { as: string };
}

export interface PageState {
  code: Code;
  call?: Call;
  /** How many instructions have run. Left out, the stepper chooses. */
  step?: number;
  /** A lesson's name, or CONTENTS. */
  lesson?: string;
  /** A teacher's, or the name of the lesson whose exercise it is. */
  exercise?: Assignment | string;
}

/** Stands in a lesson's place for the list of them all. */
export const CONTENTS = 'contents';

export const exerciseId = (exercise: Assignment | string): string =>
  typeof exercise === 'string' ? `lesson.${exercise}` : `link.${exercise.id}`;
