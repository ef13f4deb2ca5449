import type { Contract } from '../contracts/contract.ts';
import { withStandardContracts } from '../contracts/known.ts';
import { loadEngine } from '../engines/engines.ts';
import type { EngineName } from '../engines/machine.ts';
import { InputError } from '../errors.ts';
import { subjectOf } from '../harness/start-up.ts';
import type { Conditions, ReadPolicy, Subject } from '../harness/subject.ts';
import { atLevel, type Routine } from '../objects/routine.ts';
import type { CpuLevel } from '../x86/levels.ts';
import { safePath } from './build/options.ts';
import { loadContracts } from './contracts.ts';
import { blamed, type Project } from './find/project.ts';
import type { LoadOptions } from './options.ts';
import { loadTargets, Targets } from './targets.ts';

export interface JudgingOptions {
  engine?: EngineName;
  reads?: ReadPolicy;
  /** Multiplies the instruction budget. */
  budget?: number;
  cpu?: CpuLevel;
}

export interface SubjectOptions extends Omit<LoadOptions, 'functions'>, JudgingOptions {
  /** Modules that export contracts, and contracts given in code. */
  contractFiles?: string[];
  contracts?: Contract[];
  /** Files and folders of real inputs. */
  samples?: string[];
  /** Replay commands spell every option out, and must not get others from a configuration file. */
  replaysWithoutConfig?: boolean;
}

export async function conditionsOf({
  engine = 'builtin',
  reads = 'page',
  budget = 1,
}: JudgingOptions): Promise<Conditions> {
  return { engineName: engine, engine: await loadEngine(engine), reads, budget };
}

/** Gives a routine the user's samples, if there are any. */
export async function samplerOf({
  samples: paths,
  onRead,
}: Pick<SubjectOptions, 'samples' | 'onRead'>): Promise<(routine: Routine) => Routine> {
  if (!paths?.length) return (routine) => routine;
  const { samples, note } = (await import('./samples.ts')).readSamples(paths, onRead);
  return (routine) => ({ ...routine, samples, notes: [...routine.notes, note] });
}

/** What loading needs to know of the user's contracts, and how a loaded routine then becomes ready to call. */
async function prepare(
  options: SubjectOptions,
): Promise<{ loading: LoadOptions; ready: (routine: Routine) => Subject }> {
  const { contractFiles = [], replaysWithoutConfig } = options;
  for (const file of contractFiles) options.onRead?.(file);
  const own = [...(await loadContracts(contractFiles)).own, ...(options.contracts ?? [])];
  const contracts = withStandardContracts(own);
  const conditions = await conditionsOf(options);
  const withSamples = await samplerOf(options);
  const words = [
    ...contractFiles.flatMap((file) => ['--contract', safePath(file)]),
    ...(replaysWithoutConfig ? ['--no-config'] : []),
  ];
  return {
    loading: {
      ...options,
      functions: [...contracts.keys()],
      known: contracts,
      ownFunction: own.length === 1 ? own[0].name : undefined,
    },
    ready: (routine) =>
      subjectOf(
        atLevel({ ...withSamples(routine), replay: [...routine.replay, ...words] }, options.cpu),
        contracts.get(routine.function) as Contract,
        conditions,
      ),
  };
}

/** The routines that targets mean, ready to call. If the user brings just one contract, it is the default. */
export async function loadSubjects(targets: string[], options: SubjectOptions): Promise<Subject[]> {
  const { loading, ready } = await prepare(options);
  return (
    await loadTargets(targets, { ...loading, as: loading.as ?? (loading.against ? undefined : loading.ownFunction) })
  ).map(ready);
}

/** A project whose routines are ready to call. */
export type LoadedProject = Omit<Project, 'routines'> & { subjects: Subject[] };

export interface Projects {
  count: number;
  each: AsyncIterable<LoadedProject> | Iterable<LoadedProject>;
}

/** Throws only for bad options. What is wrong with a target is among its project's errors. */
export async function loadProjects(targets: readonly string[], options: SubjectOptions): Promise<Projects> {
  const { loading, ready } = await prepare(options);
  const resolved = new Targets(targets, loading);
  async function* each(): AsyncGenerator<LoadedProject> {
    for await (const { routines, ...project } of resolved.load()) {
      const subjects = routines.flatMap((routine) => {
        try {
          return ready(routine);
        } catch (error) {
          project.errors.push(blamed(error, routine.name));
          return [];
        }
      });
      yield { ...project, subjects };
    }
  }
  return { count: resolved.count, each: each() };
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
