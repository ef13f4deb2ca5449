import { InputError } from '../errors.ts';
import type { Routine } from '../objects/routine.ts';
import { confinementAmong } from './build/confinement.ts';
import { DefineUse } from './build/defines.ts';
import type { Confinement } from './build/options.ts';
import type { CatalogueFile } from './catalogue/files.ts';
import { findInCatalogue, unknownTarget, wholeCatalogue } from './catalogue/lookup.ts';
import { loadCatalogueRoutine } from './catalogue/routines.ts';
import { pathsSpelt } from './file-names.ts';
import { blamed, emptyProject, nothingToCheck, type Project } from './find/project.ts';
import { type Assignment, assignmentOf, NO_ASSIGNMENT } from './marking/assignment.ts';
import { functionNamed, type LoadOptions } from './options.ts';
import { statOf } from './read-file.ts';
import { ruleFor } from './select/rules.ts';
import { choosingForTwins } from './twins/options.ts';

export type { LoadOptions };

/** What one target turned out to be. */
type Resolved = { entry: CatalogueFile } | { file: string } | { folder: string } | { error: InputError };

function resolveTarget(target: string, { abi, functions }: Pick<LoadOptions, 'abi' | 'functions'>): Resolved[] {
  try {
    const entries = findInCatalogue(target, abi);
    if (entries) return entries.map((entry) => ({ entry }));
    const stats = statOf(target);
    if (!stats) throw unknownTarget(target, functions);
    return [stats.isDirectory() ? { folder: target } : { file: target }];
  } catch (error) {
    if (error instanceof InputError) return [{ error }];
    throw error;
  }
}

/** No target means the whole catalogue. */
const resolveAll = (targets: readonly string[], options: Pick<LoadOptions, 'abi' | 'functions'>): Resolved[] =>
  targets.length > 0
    ? [...new Set(targets.flatMap(pathsSpelt))].flatMap((target) => resolveTarget(target, options))
    : wholeCatalogue(options.abi).map((entry) => ({ entry }));

const projectsOf = (resolved: Resolved[]): (string | undefined)[] => [
  ...(resolved.some((each) => !('folder' in each)) ? [undefined] : []),
  ...resolved.flatMap((each) => ('folder' in each ? each.folder : [])),
];

/** The folder of each project, in the order in which they are loaded. That of the other targets is undefined. */
export const projectsAmong = (targets: readonly string[]): (string | undefined)[] =>
  projectsOf(resolveAll(targets, { functions: [] }));

function refuseFileOptions(options: LoadOptions): void {
  const { symbols, syntax, arguments: places, result, clobbers } = options;
  const given = {
    symbol: symbols?.length,
    with: options.with?.length,
    require: options.require?.length,
    'may-call': options.mayCall,
    'assembly-only': options.assemblyOnly,
    syntax,
    arguments: places,
    result,
    clobbers,
    against: options.against,
  };
  const [option] = Object.entries(given).find(([, value]) => value) ?? [];
  if (option) throw new InputError(`--${option} is for your own files, and no target is a file`);
}

/** The projects that command-line targets mean. Each folder is one, and all other targets together are another. */
export class Targets {
  readonly count: number;
  private readonly named: Resolved[];
  private readonly projects: (string | undefined)[];
  private readonly folders: string[];
  private readonly options: LoadOptions & { assignment: Assignment };
  private readonly defineUse: DefineUse;
  private readonly confinementOf: ((own: string[]) => Confinement) | undefined;

  constructor(targets: readonly string[], given: LoadOptions) {
    const options = choosingForTwins(given);
    const { functions } = options;
    const rules = options.rules?.map((rule) =>
      rule.as ? { ...rule, as: functionNamed(rule.as, functions, `symbols: ${rule.pattern}: as`) } : rule,
    );
    const named = { ...options, rules, as: functionNamed(options.as, functions) };
    const resolved = resolveAll(targets, options);
    if (resolved.every((each) => 'entry' in each)) refuseFileOptions(options);
    this.named = resolved.filter((each) => !('folder' in each));
    this.projects = projectsOf(resolved);
    this.folders = this.projects.filter((folder) => folder !== undefined);
    this.options = { ...named, assignment: options.assignment ?? assignmentOf(named, this.folders) };
    this.confinementOf = this.options.assignment.isMarking ? confinementAmong(this.folders, options) : undefined;
    this.count = this.projects.length;
    this.defineUse = new DefineUse(options.defines);
    this.defineUse.record(options.optionalDefines ?? []);
  }

  /** Loads one project at a time, so that only one need be in memory. */
  async *load(): AsyncGenerator<Project> {
    let isSound = true;
    for (const [index, folder] of this.projects.entries()) {
      const project = await (folder === undefined ? this.loadNamed() : this.loadFolder(folder));
      isSound &&= project.errors.length === 0;
      // A define that seems unused may be meant for a file that did not build.
      if (index === this.count - 1 && isSound && project.routines.length > 0) this.checkDefines(project);
      yield { ...project, assignment: this.options.assignment };
    }
  }

  private optionsFor(own: string[]): LoadOptions {
    return { ...this.options, confinement: this.confinementOf?.(own) };
  }

  private checkDefines(last: Project): void {
    try {
      this.defineUse.check();
    } catch (error) {
      if (this.count === 1) throw error;
      last.errors.push(error as InputError);
    }
  }

  private async loadFolder(folder: string): Promise<Project> {
    const { ProjectLoader } = await import('./find/files.ts');
    try {
      return await new ProjectLoader(
        this.optionsFor([folder]),
        this.defineUse,
        folder,
        this.folders.length > 1,
      ).loadFolder(folder);
    } catch (error) {
      return { ...emptyProject(folder), errors: [blamed(error, folder)], isAbandoned: true };
    }
  }

  private async loadFiles(): Promise<Project> {
    const files = this.named.flatMap((each) => ('file' in each ? each.file : []));
    if (files.length === 0) return emptyProject();
    const { ProjectLoader } = await import('./find/files.ts');
    return new ProjectLoader(this.optionsFor(files), this.defineUse).loadNamed(files);
  }

  /** In the order of the targets, and each routine once. */
  private async loadNamed(): Promise<Project> {
    const { options } = this;
    const fromFiles = await this.loadFiles();
    const project: Project = { ...fromFiles, routines: [] };
    const seen = new Set<string>();
    for (const each of this.named) {
      if ('error' in each) project.errors.push(each.error);
      if ('file' in each) project.routines.push(...fromFiles.routines.filter(({ name }) => name === each.file));
      if (!('entry' in each) || seen.has(each.entry.file)) continue;
      const { file, routine, symbol } = each.entry;
      seen.add(file);
      const reason = ruleFor(options.rules, symbol).exclude ?? ruleFor(options.rules, routine).exclude;
      const as = options.as ?? options.ownFunction;
      if (reason) project.skipped.push({ routine, symbol, reason, isExcluded: true, looksLikeStringRoutine: true });
      else project.routines.push(await loadCatalogueRoutine(each.entry, { ...options, as }, this.defineUse));
    }
    return project;
  }
}

/** All the routines that targets mean, for a command that cannot go on without one of them. */
export async function loadTargets(targets: string[], options: LoadOptions): Promise<Routine[]> {
  const all: Routine[][] = [];
  for await (const project of new Targets(targets, { ...options, assignment: NO_ASSIGNMENT }).load()) {
    // A broken file elsewhere in a folder is no reason not to call a sound routine.
    const isUsable = project.routines.length > 0 && (project.folder !== undefined || project.errors.length === 0);
    if (!isUsable) throw project.errors[0] ?? nothingToCheck([project]);
    all.push(project.routines);
  }
  return all.flat();
}
