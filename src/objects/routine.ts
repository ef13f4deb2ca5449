import type { Declaration } from '../signature/declaration.ts';
import type { AbiName, PrivateConvention } from '../x86/conventions.ts';
import type { Range } from '../x86/image.ts';
import type { CpuLevel } from '../x86/levels.ts';
import type { Program } from './program.ts';

/** What is known of a routine whose function and convention were only inferred. */
export interface Guess {
  /** Nothing promises that it follows C in its result and its registers. */
  isLoose: boolean;
  /** By name, the sizes that its prototype declares narrower than `size_t`. */
  narrow?: Record<string, { type: string; most: number }>;
}

/** One entry point, with all that is needed to call it. Plain data, so that it can go to a worker. */
export interface Routine {
  /** `strlen/sse2`, `pitfalls/strlen-unaligned`, or the file's name as the user gave it. */
  name: string;
  symbol: string;
  /** The name of its contract. */
  function: string;
  abi: AbiName;
  convention?: PrivateConvention;
  /** It was compiled for more than the first x86-64, and so promises nothing on older processors. */
  assumesProcessor?: boolean;
  /** Unless the user has said what it is. */
  guess?: Guess;
  program: Program;
  entry: number;
  /** The plain routine that it must agree with, and the signature of both. */
  twin?: { routine: Routine; declaration: Declaration };
  /** The user's own inputs, for a sweep to cut and vary. */
  samples?: Uint8Array[];
  /** The user's code, which coverage is reported for: not the catalogue, or a library that is only linked with it. */
  ownCode: Range[];
  /** What was inferred or chosen on the user's behalf, one sentence each. */
  notes: string[];
  /** Why the user's configuration says that it is known to fail. */
  expectedFailure?: string;
  /** The target and options that load exactly this routine again: `['f.s', '--as', 'strlen', '--symbol', …]`. */
  replay: string[];
}

/** The routine on this processor, if one is given. Its constructors have yet to run there. */
export function atLevel(routine: Routine, cpu: CpuLevel | undefined): Routine {
  if (!cpu) return routine;
  const { program, replay } = routine;
  return { ...routine, program: { ...(program.started?.linked ?? program), cpu }, replay: [...replay, '--cpu', cpu] };
}
