import { InputError } from '../errors.ts';
import type { Routine } from '../objects/routine.ts';
import { DefineUse } from './build/defines.ts';
import type { CatalogueFile } from './catalogue/files.ts';
import { findInCatalogue, unknownTarget, wholeCatalogue } from './catalogue/lookup.ts';
import { loadCatalogueRoutine } from './catalogue/routines.ts';
import { blamed, emptyProject, nothingToCheck, type Project } from './find/project.ts';
import { functionNamed, type LoadOptions } from './options.ts';
import { statOf } from './read-file.ts';
import { ruleFor } from './select/rules.ts';

export type { LoadOptions };

/** What one target turned out to be. */
type Resolved = { entry: CatalogueFile } | { file: string } | { folder: string } | { error: InputError };

function resolveTarget(target: string, { abi, functions }: LoadOptions): Resolved[] {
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

function refuseFileOptions(options: LoadOptions): void {
  const { symbols, syntax, arguments: places, result, clobbers } = options;
  const given = {
    symbol: symbols?.length,
    with: options.with?.length,
    require: options.require?.length,
    syntax,
    arguments: places,
    result,
    clobbers,
  };
  const [option] = Object.entries(given).find(([, value]) => value) ?? [];
  if (option) throw new InputError(`--${option} is for your own files, and no target is a file`);
}

/** The projects that command-line targets mean. Each folder is one, and all other targets together are another. */
export class Targets {
  readonly count: number;
  private readonly named: Resolved[];
  private readonly folders: string[];
  private readonly options: LoadOptions;
  private readonly defineUse: DefineUse;

  /** No target means the whole catalogue. */
  constructor(targets: readonly string[], options: LoadOptions) {
    const { functions } = options;
    const rules = options.rules?.map((rule) =>
      rule.as ? { ...rule, as: functionNamed(rule.as, functions, `symbols: ${rule.pattern}: as`) } : rule,
    );
    this.options = { ...options, rules, as: functionNamed(options.as, functions) };
    const resolved: Resolved[] =
      targets.length > 0
        ? [...new Set(targets)].flatMap((target) => resolveTarget(target, options))
        : wholeCatalogue(options.abi).map((entry) => ({ entry }));
    if (resolved.every((each) => 'entry' in each)) refuseFileOptions(options);
    this.named = resolved.filter((each) => !('folder' in each));
    this.folders = resolved.flatMap((each) => ('folder' in each ? each.folder : []));
    this.count = this.folders.length + Number(this.named.length > 0);
    this.defineUse = new DefineUse(options.defines);
    this.defineUse.record(options.optionalDefines ?? []);
  }

  /** Loads one project at a time, so that only one need be in memory. */
  async *load(): AsyncGenerator<Project> {
    let isSound = true;
    const all = [...(this.named.length > 0 ? [undefined] : []), ...this.folders];
    for (const [index, folder] of all.entries()) {
      const project = await (folder === undefined ? this.loadNamed() : this.loadFolder(folder));
      isSound &&= project.errors.length === 0;
      // A define that seems unused may be meant for a file that did not build.
      if (index === all.length - 1 && isSound && project.routines.length > 0) this.checkDefines(project);
      yield project;
    }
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
      return await new ProjectLoader(this.options, this.defineUse, folder, this.folders.length > 1).loadFolder(folder);
    } catch (error) {
      return { ...emptyProject(folder), errors: [blamed(error, folder)], isAbandoned: true };
    }
  }

  private async loadFiles(): Promise<Project> {
    const files = this.named.flatMap((each) => ('file' in each ? each.file : []));
    if (files.length === 0) return emptyProject();
    const { ProjectLoader } = await import('./find/files.ts');
    return new ProjectLoader(this.options, this.defineUse).loadNamed(files);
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
  for await (const project of new Targets(targets, options).load()) {
    // A broken file elsewhere in a folder is no reason not to call a sound routine.
    const isUsable = project.routines.length > 0 && (project.folder !== undefined || project.errors.length === 0);
    if (!isUsable) throw project.errors[0] ?? nothingToCheck([project]);
    all.push(project.routines);
  }
  return all.flat();
}
