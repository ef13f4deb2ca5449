/** A lesson is data. The player makes its runs and turns it into blocks, for the terminal and the browser alike. */
import type { Placement } from '../../arguments/placement.ts';
import type { Verdict } from '../../harness/kinds.ts';
import type { ReadPolicy, Subject } from '../../harness/subject.ts';
import type { Count } from '../compare/counts.ts';

export interface RoutineOptions {
  reads?: ReadPolicy;
  /** Judge it by another function's contract, as `--as` does. */
  as?: string;
}

/** Gives the x86-64 form of a catalogue routine or a pitfall. */
export type LoadRoutine = (routine: string, options: RoutineOptions) => Promise<Subject>;

/** What `fencepost run` would be given. The arguments name no file and no sample. */
export interface LessonCall extends RoutineOptions {
  routine: string;
  arguments: string[];
  placement?: Placement;
}

/** A row of a bit table: the register that an instruction writes, the first time that it runs. */
export interface BitRow {
  label: string;
  /** The instruction as the source has it, without its comment. */
  instruction: string;
}

/** A row of a table of calls. The counts of several calls are added up. */
export interface CallRow {
  /** Default: the last call, as C would write it. */
  label?: string;
  calls: LessonCall[];
}

export type Part =
  | { kind: 'text'; text: string }
  | { kind: 'code'; lines: string[] }
  | { kind: 'run'; call: LessonCall }
  /** The steps from one instruction to the next run of another, given as the source has them. */
  | { kind: 'trace'; call: LessonCall; from: string; to: string }
  | { kind: 'bits'; call: LessonCall; rows: BitRow[] }
  | { kind: 'calls'; columns: CallColumn[]; rows: CallRow[] }
  | { kind: 'compare'; routines: string[]; lengths: number[]; overlap?: number; count?: Count; chart?: boolean };

export type CallColumn = 'result' | 'expected' | 'destination' | 'instructions' | 'bytes read' | 'verdict';

export interface Exercise {
  text: string;
  /** Where to start. */
  call: LessonCall;
}

export interface Lesson {
  /** As in `fencepost demo NAME`. */
  name: string;
  title: string;
  /** One short line, for a list. */
  summary: string;
  parts: Part[];
  exercise: Exercise;
}

/** Lines are preformatted, at most 80 columns wide. A `command` is a whole command line. */
export type Passage =
  | { kind: 'paragraph'; text: string }
  | { kind: 'lines'; lines: string[] }
  | { kind: 'run'; call: LessonCall; command: string; verdict: Verdict; lines: string[] }
  | { kind: 'exercise'; text: string; call: LessonCall; command: string };
