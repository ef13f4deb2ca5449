import { InputError } from '../../errors.ts';
import type { Routine } from '../../objects/routine.ts';
import { type Assignment, NO_ASSIGNMENT } from '../marking/assignment.ts';
import type { Skipped } from '../select/selection.ts';

/** A file or a folder that was passed over, with no look at its routines. */
export interface LeftOut {
  file: string;
  reason: string;
}

/** A symbol that `--require` names, and that nothing exports. */
export interface Missing {
  symbol: string;
  reason: string;
}

/** What stands for a required symbol in one project. */
export interface Answer {
  symbol: string;
  routines: { file: string; symbol: string }[];
  /** A file that seems to hold it has an error, or else needs a tool that this machine lacks. */
  obstacle: 'did not build' | 'not checked' | undefined;
}

/** One folder, or the files that were named together: what can be checked in it, and what cannot. */
export interface Project {
  /** Undefined for named files and catalogue routines. */
  folder: string | undefined;
  routines: Routine[];
  skipped: Skipped[];
  leftOut: LeftOut[];
  missing: Missing[];
  assignment: Assignment;
  answers: Answer[];
  /** An `InputError` is the user's to fix; any other is a fault in fencepost. */
  errors: Error[];
  /** The functions that the files which did not build seem to hold. */
  unbuilt: string[];
  /** It was past a limit, so that nothing is known of its routines. */
  isAbandoned?: boolean;
  /** Why a named file gave no routine, if one gave none. */
  refusal?: Error;
}

export const emptyProject = (folder?: string): Project => ({
  folder,
  routines: [],
  skipped: [],
  leftOut: [],
  missing: [],
  assignment: NO_ASSIGNMENT,
  answers: [],
  errors: [],
  unbuilt: [],
});

/** For projects that have no bad file, and yet no routine. A single file gives its own reason. */
export function nothingToCheck(projects: readonly Pick<Project, 'refusal' | 'skipped' | 'leftOut'>[]): Error {
  const [{ refusal, skipped, leftOut }] = projects;
  const files = new Set([...skipped.map((each) => each.routine), ...leftOut.map((each) => each.file)]);
  if (refusal && projects.length === 1 && files.size === 1) return refusal;
  return new InputError('nothing could be checked; name a routine and its function with --symbol NAME --as FUNCTION');
}

/** The error, with the file that was in hand if it names none. */
export function blamed(error: unknown, file: string | undefined): Error {
  if (!(error instanceof InputError))
    return Object.assign(new Error(`${file}: ${error}`), { stack: (error as Error)?.stack });
  return error.place || file === undefined ? error : new InputError(error.reason, { file });
}
