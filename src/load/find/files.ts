/** From the files of one project to its routines. A bad file is noted, and the rest go on. */

import { InputError, withCaveat } from '../../errors.ts';
import type { Bits } from '../../x86/registers.ts';
import { DATABASE_ADVICE } from '../build/database.ts';
import type { DefineUse } from '../build/defines.ts';
import { HEADER_FILE } from '../build/options.ts';
import { catalogueSupplier } from '../catalogue/routines.ts';
import { bitsOfInput, type Input, withCompanions } from '../inputs.ts';
import { whyNotAssembly } from '../marking/assembly-only.ts';
import { type Assignment, NO_ASSIGNMENT } from '../marking/assignment.ts';
import { allowedSupplier, holdsTwin, withCallsForbidden } from '../marking/calls.ts';
import { withoutDraftExporters } from '../marking/drafts.ts';
import { chooseRequired } from '../marking/judged.ts';
import { bitsOf, type LoadOptions } from '../options.ts';
import { RoutineLinker } from '../select/routines.ts';
import { exclusionOfFile, matchesSymbol } from '../select/rules.ts';
import type { Selection } from '../select/selection.ts';
import { exportersAmong, Siblings } from '../select/siblings.ts';
import { isLackOfTools } from '../tools/run.ts';
import { TwinFinder, withoutTwin } from '../twins/find.ts';
import { selectAcross } from './choose.ts';
import { contentsOf } from './folder.ts';
import { openHelpers } from './helpers.ts';
import { IncludeFinder, sourceText, withoutIncluded } from './includes.ts';
import { type Opened, Opener } from './opener.ts';
import { blamed, emptyProject, type Project } from './project.ts';
import { functionsIn, mayDefine, missingFrom } from './required.ts';
import { uncheckedAmong } from './unchecked.ts';

/** The marks of a boot sector or other code that is built as a flat image, and never as an object. */
const BOOT_CODE = /^[ \t]*(?:\[[ \t]*)?(org[ \t]|bits[ \t]+16|use16|\.code16|dw[ \t]+(0xaa55|0aa55h))/im;

const MAKEFILE = /(^|[/\\])(GNUm|[Mm])akefile$/;

const MISSING_HEADER = /\.h\w*'?(: No such file| file not found)/;

/** A header is checked unless it does not build, or only repeats what a source that includes it exports. */
function isNeeded({ file, input }: Opened, sources: Opened[]): boolean {
  const exported = input?.library.exportedNames() ?? [];
  const includers = sources.filter(({ includes }) => includes.files.includes(file));
  const isRepeated = (name: string) => includers.some((each) => each.input?.library.find(name));
  return input !== undefined && (exported.length === 0 || !exported.every(isRepeated));
}

export class ProjectLoader {
  private readonly project: Project;
  private readonly options: LoadOptions;
  private readonly assignment: Assignment;
  private readonly defineUse: DefineUse;
  private readonly opener: Opener;
  private readonly brokenFiles: string[] = [];
  private isAlone = false;
  private readonly twinFiles = new Map<string, Opened>();
  /** Those of them that this machine lacks the tools for. */
  private readonly untriedFiles: string[] = [];

  constructor(options: LoadOptions, defineUse: DefineUse, folder?: string, isOneOfSeveral = false) {
    this.project = emptyProject(folder);
    this.options = options;
    this.assignment = options.assignment ?? NO_ASSIGNMENT;
    this.defineUse = defineUse;
    this.opener = new Opener(options, defineUse, isOneOfSeveral);
  }

  async loadNamed(files: readonly string[]): Promise<Project> {
    const kept = files.filter((file) => !this.leaveOut(file, exclusionOfFile(this.options.rules, file)));
    this.isAlone = kept.length === 1;
    const opened = await this.opener.openAll(kept);
    await this.load(this.inputsOf(opened), []);
    return this.withUnchecked(kept, opened);
  }

  async loadFolder(folder: string): Promise<Project> {
    const { opener, options } = this;
    const { files, spare, aside, searched, compileCommands, all, leftOut, errors } = contentsOf(folder, options);
    Object.assign(this.project, { leftOut, errors });
    if (files.length === 0)
      this.note(new InputError('this folder has no assembly, string routines in C, or objects'), folder);
    opener.includeFinder = new IncludeFinder(all, options.abi && bitsOf(options.abi));
    opener.makefiles = all.filter((file) => MAKEFILE.test(file));
    opener.compileCommands = compileCommands;
    const everything = await opener.openAll(files);
    // A header is built alone only for the sake of its own routines, and many were never meant to be.
    const [headers, sources] = [true, false].map((kind) =>
      everything.filter(({ file }) => HEADER_FILE.test(file) === kind),
    );
    const opened = [
      ...withoutIncluded(sources, options.functions),
      ...headers.filter((each) => isNeeded(each, sources)),
    ];
    const isHelper = (each: Opened) => !opened.includes(each) && !(options.assemblyOnly && whyNotAssembly(each));
    const included = everything.flatMap((each) => (isHelper(each) && each.input) || []);
    const inputs = this.inputsOf(
      opened.filter(
        (each) => !this.leaveOut(each.file, this.isBootCode(each) ? 'boot code, with no string routine' : undefined),
      ),
    );
    this.defineUse.record(inputs.flatMap((input) => input.usedDefines));
    const helpers = [
      ...included,
      ...(await openHelpers(inputs, options.assemblyOnly ? [] : spare, opener, options.functions)),
    ];
    for (const input of [...inputs, ...helpers]) input.isAside = aside.includes(input.library.name);
    if (compileCommands === undefined && !options.confinement) this.adviseOnHeaders();
    await this.load(inputs, helpers);
    return this.withUnchecked(searched, everything);
  }

  private adviseOnHeaders(): void {
    const { errors } = this.project;
    const lacking = errors.filter(({ message }) => MISSING_HEADER.test(message));
    const last = errors.findLastIndex((each) => lacking.includes(each));
    if (lacking.length > 1) errors[last] = withCaveat(errors[last], DATABASE_ADVICE) as Error;
  }

  /** A submission is asked only for what is required, and the table of marks accounts for that. */
  private withUnchecked(files: readonly string[], opened: Opened[]): Project {
    const { project, options, assignment } = this;
    if (!(assignment.isMarking && assignment.required.length > 0) && options.against === undefined)
      project.skipped = project.skipped.concat(uncheckedAmong(files, opened, project, options));
    return project;
  }

  private isBootCode({ file, includes, input }: Opened): boolean {
    return (
      !input &&
      BOOT_CODE.test(sourceText(file)) &&
      functionsIn([file, ...includes.files], this.options.functions).length === 0
    );
  }

  /** Leaves a file out if there is a reason, and tells whether there was. */
  private leaveOut(file: string, reason: string | undefined): boolean {
    if (reason !== undefined) this.project.leftOut.push({ file, reason });
    return reason !== undefined;
  }

  private note(error: unknown, file: string | undefined): void {
    const { errors } = this.project;
    const failure = blamed(error, file);
    if (!errors.some(({ message }) => message === failure.message)) errors.push(failure);
  }

  private noteBroken(error: unknown, file: string | undefined): void {
    this.note(error, file);
    if (file === undefined) return;
    this.brokenFiles.push(file);
    if (isLackOfTools(blamed(error, file))) this.untriedFiles.push(file);
  }

  /** Many files may stumble in one header, and each must be named. */
  private naming(file: string, error: unknown): unknown {
    if (this.isAlone || !(error instanceof InputError)) return error;
    return error.place && error.place.file !== file
      ? new InputError(`${error.reason}, so ${file} did not build`, error.place)
      : error;
  }

  private inputsOf(all: Opened[]): Input[] {
    const opened = all.filter(
      (each) => !(this.assignment.assemblyOnly && this.leaveOut(each.file, whyNotAssembly(each))),
    );
    for (const { input, error, file } of opened) if (!input) this.noteBroken(this.naming(file, error), file);
    return opened.flatMap(({ input }) => input ?? []);
  }

  /** `helpers` are only linked with. */
  private async load(inputs: Input[], helpers: Input[]): Promise<Project> {
    const { project, options } = this;
    const targets = await this.linkersOf(inputs, helpers);
    // A submission must not supply the twin that it is judged by.
    const holders = this.assignment.isMarking && options.with?.length ? [] : targets;
    const twins = new TwinFinder(
      options,
      { targets: holders, open: (file, bits) => this.linkerOfTwin(file, bits) },
      this.defineUse,
    );
    const usual = selectAcross(targets, options, project.folder);
    const files = { folder: project.folder, inputs, broken: this.brokenFiles, untried: this.untriedFiles };
    const { choices, answers } = chooseRequired(usual, files, this.assignment, options);
    project.answers = answers;
    this.opener.checkAllowance(
      'routines',
      choices.reduce((sum, each) => sum + (each.selection?.entries.length ?? 0), 0),
    );
    for (const { linker, selection, error } of choices) {
      if (linker && selection) await this.link(linker, selection, twins);
      else this.noteBroken(error, linker?.file);
    }
    project.unbuilt.push(...functionsIn(this.brokenFiles, options.functions));
    project.missing = missingFrom(inputs, this.brokenFiles, project.leftOut, options);
    return project;
  }

  /** Gives what links an input with the project's other files. */
  private linkingAmong(all: Input[], mayUse = (_: Input) => true): (input: Input) => Promise<RoutineLinker> {
    const { options } = this;
    const exporters = exportersAmong(all);
    const meant = this.assignment.isMarking ? withoutDraftExporters(exporters, this.project.folder) : exporters;
    const supplier = allowedSupplier(catalogueSupplier({ defines: options.defines }), this.assignment);
    return async (input) => {
      const siblings = new Siblings(input, meant);
      const others = (await this.opener.withFilesFor(input.library.name, bitsOfInput(input))).filter(mayUse);
      return new RoutineLinker(await withCompanions([input, ...others], supplier, siblings), options, siblings);
    };
  }

  private async linkersOf(inputs: Input[], helpers: Input[]): Promise<RoutineLinker[]> {
    const linkerOf = this.linkingAmong(
      [...inputs, ...helpers],
      (given) => !(this.assignment.isMarking && holdsTwin(given, this.options.rules)),
    );
    const linkers: RoutineLinker[] = [];
    for (const input of inputs) {
      try {
        linkers.push(await linkerOf(input));
      } catch (error) {
        this.noteBroken(error, input.library.name);
      }
    }
    return linkers;
  }

  private async linkerOfTwin(file: string, bits: Bits): Promise<RoutineLinker> {
    const opened = this.twinFiles.get(`${bits} ${file}`) ?? (await this.opener.openGiven(file, bits));
    this.twinFiles.set(`${bits} ${file}`, opened);
    if (!opened.input) throw opened.error;
    // The code under test must have no part in its own reference.
    return this.linkingAmong([])(opened.input);
  }

  private async link(linker: RoutineLinker, selection: Selection, twins: TwinFinder): Promise<void> {
    const { entries, skipped, refusal } = withoutTwin(selection, this.options, linker.file);
    const { project } = this;
    project.skipped = project.skipped.concat(skipped);
    if (project.folder === undefined) project.refusal ??= refusal;
    if (skipped.length === 0) this.leaveOut(linker.file, refusal?.reason);
    const isOwn = (name: string): boolean =>
      this.assignment.required.some(({ symbol }) => matchesSymbol(name, symbol)) ||
      this.brokenFiles.some((file) => mayDefine(file, name));
    for (const entry of entries) {
      try {
        const routine = await twins.attach(linker.routineOf(entry, this.defineUse));
        project.routines.push(withCallsForbidden(routine, this.assignment, isOwn));
      } catch (error) {
        this.note(error, linker.file);
        project.unbuilt.push(entry.function);
      }
    }
  }
}
