/** A lesson is data. The player makes its runs and turns it into passages, for the terminal and the browser alike. */
import type { Placement } from '../arguments/placement.ts';
import type { Count } from '../compare/counts.ts';
import type { Measurement, Plan } from '../compare/measure.ts';
import type { CallReport } from '../findings/call-report.ts';
import type { ReadPolicy, Subject } from '../harness/subject.ts';
import type { Recording } from '../trace/recording.ts';
import type { Exercise } from './exercise.ts';

export interface RoutineOptions {
  reads?: ReadPolicy;
  /** Judge it by another function's contract, as `--as` does. */
  as?: string;
}

/** Holds what a lesson may name: an x86-64 catalogue routine, a pitfall, or an exercise's file such as `caller.s`. */
export interface Shelf {
  sourceOf(routine: string): string;
  load(routine: string, options: RoutineOptions): Promise<Subject>;
}

/** From the package's root. */
export const exercisePath = (file: string): string => `asm/exercises/${file}`;

export const isExerciseFile = (routine: string): boolean => routine.endsWith('.s');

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
  /** A routine's lines from one statement to the next of another, each given without its comment. */
  | { kind: 'source'; routine: string; from: string; to: string }
  /** What a command prints, where the page could not run it. An ellipsis stands for what is left out. */
  | { kind: 'transcript'; command: string[]; lines: string[] }
  /** Something to find out by stepping through a call. */
  | { kind: 'question'; text: string; call: LessonCall }
  | { kind: 'run'; call: LessonCall }
  /** The steps from one instruction to the next run of another, given as the source has them. */
  | { kind: 'trace'; call: LessonCall; from: string; to: string }
  | { kind: 'bits'; call: LessonCall; rows: BitRow[] }
  | { kind: 'calls'; columns: CallColumn[]; rows: CallRow[] }
  | { kind: 'compare'; routines: string[]; lengths: number[]; overlap?: number; count?: Count; chart?: boolean };

export type CallColumn = 'result' | 'expected' | 'destination' | 'instructions' | 'bytes read' | 'verdict';

/** Its starting code is the file in asm/exercises that has the lesson's name. */
export interface LessonExercise extends Exercise {
  function: string;
  /** The call that the stepper starts with. */
  opening: Pick<LessonCall, 'arguments' | 'placement'>;
}

export interface Lesson {
  /** As in `fencepost demo NAME`. */
  name: string;
  title: string;
  /** One short line, for a list. */
  summary: string;
  parts: Part[];
  exercise: LessonExercise;
}

export const exerciseFileOf = ({ name }: Lesson): string => `${name}.s`;

/** The first bytes of a register, once `step` instructions have run. */
export interface PlayedBitRow extends BitRow {
  bytes: number[];
  step: number;
}

/** `call` is the last of the row's calls. */
export interface PlayedCallRow {
  label: string;
  cells: string[];
  call: LessonCall;
}

/** A part with its runs made. */
export type Passage =
  | Extract<Part, { kind: 'text' | 'code' | 'transcript' | 'question' }>
  | { kind: 'run'; call: LessonCall; report: CallReport; recording: Recording }
  | { kind: 'trace'; call: LessonCall; report: CallReport; recording: Recording; start: number; end: number }
  | { kind: 'bits'; call: LessonCall; rows: PlayedBitRow[] }
  | { kind: 'calls'; columns: CallColumn[]; rows: PlayedCallRow[] }
  | { kind: 'compare'; measurements: Measurement[]; plan: Plan; count: Count; chart: boolean };
