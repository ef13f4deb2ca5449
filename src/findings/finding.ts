import type { Kind } from '../harness/kinds.ts';
import type { Observation } from '../harness/observe.ts';
import type { WarningKind } from '../harness/remarks.ts';
import type { Site } from './site.ts';

/** A stretch of memory that a picture should point at. */
export interface Focus {
  address: number;
  size: number;
}

/** What went wrong in one call, in words. */
export interface Account {
  /** A few words: "reads past the end of the page". */
  title: string;
  message: string;
  /** What is sure to hold of every such finding. A rule in causes/ may find more to say. */
  cause?: string;
  /** The instruction to blame. */
  at: number;
  focus?: Focus;
}

export interface Finding<K = Kind> extends Site, Omit<Account, 'at'> {
  kind: K;
  /** A sentence or two on what the trace or an experiment shows, or else that nothing does. */
  cause: string;
  /** The addresses of the units that decide the outcome, for a picture to mark. */
  deciding: number[];
  observation: Observation;
  /** The arguments of a `fencepost` command that shows the same finding. */
  reproduce: string[];
  /** For a timing leak: the same for the call that parts from this one. */
  reproduceOther?: string[];
}

/** The harness judges one call. A proof may also find a timing leak, which shows only between two. */
export type AnyFinding = Finding<Kind | 'not-constant-time'>;

/** Why a verdict cannot be given. */
export interface Doubt extends Partial<Site> {
  message: string;
  /** The routine reached a symbol that nothing defines, which is the user's to fix. */
  unresolved?: boolean;
  reproduce?: string[];
}

export interface Warning extends Site {
  kind: WarningKind | 'undeclared-memory' | 'contract-rejects-most' | 'same-outcome';
  message: string;
}
