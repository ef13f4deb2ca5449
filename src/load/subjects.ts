import type { Contract } from '../contracts/contract.ts';
import { withStandardContracts } from '../contracts/known.ts';
import { loadEngine } from '../engines/engines.ts';
import type { EngineName } from '../engines/machine.ts';
import { InputError } from '../errors.ts';
import { type Conditions, type ReadPolicy, type Subject, subjectOf } from '../harness/subject.ts';
import { loadContracts } from './contracts.ts';
import { safePath } from './open-options.ts';
import type { LoadOptions } from './options.ts';
import { loadTargets } from './targets.ts';

export interface JudgingOptions {
  engine?: EngineName;
  reads?: ReadPolicy;
  /** Multiplies the instruction budget. */
  budget?: number;
}

export interface SubjectOptions extends Omit<LoadOptions, 'functions'>, JudgingOptions {
  /** Modules that export contracts, and contracts given in code. */
  contractFiles?: string[];
  contracts?: Contract[];
}

export async function conditionsOf({
  engine = 'builtin',
  reads = 'page',
  budget = 1,
}: JudgingOptions): Promise<Conditions> {
  return { engineName: engine, engine: await loadEngine(engine), reads, budget };
}

/** The routines that targets mean, ready to call. If the user brings just one contract, it is the default. */
export async function loadSubjects(targets: string[], options: SubjectOptions): Promise<Subject[]> {
  const { contractFiles = [] } = options;
  for (const file of contractFiles) options.onRead?.(file);
  const own = [...(await loadContracts(contractFiles)).own, ...(options.contracts ?? [])];
  const contracts = withStandardContracts(own);
  const as = options.as ?? (own.length === 1 ? own[0].name : undefined);
  const routines = await loadTargets(targets, { ...options, as, functions: [...contracts.keys()] });
  const conditions = await conditionsOf(options);
  const naming = contractFiles.flatMap((file) => ['--contract', safePath(file)]);
  return routines.map((routine) =>
    subjectOf(
      { ...routine, replay: [...routine.replay, ...naming] },
      contracts.get(routine.function) as Contract,
      conditions,
    ),
  );
}

/** For a command that makes one call. */
export function onlySubject(subjects: Subject[], target: string): Subject {
  if (subjects.length === 1) return subjects[0];
  const isFile = subjects.every(({ routine }) => routine.name === subjects[0].routine.name);
  const names = [...new Set(subjects.map(({ routine }) => (isFile ? routine.symbol : routine.name)))];
  const shown = names.length > 12 ? `${names.slice(0, 12).join(', ')} and others` : names.join(', ');
  throw new InputError(
    `${isFile ? subjects[0].routine.name : target} has several routines; choose one${isFile ? ' with --symbol' : ''}: ${shown}`,
  );
}

export const loadSubject = async (target: string, options: SubjectOptions): Promise<Subject> =>
  onlySubject(await loadSubjects([target], options), target);
